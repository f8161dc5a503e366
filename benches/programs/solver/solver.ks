# A finite-domain constraint solver on a round of puzzles: many small methods, no one hot loop.

import os

# An unknown, with the values that it may still take.
type Variable {
    func __init(self, model, low, high) {
        self.model = model
        self.low = low
        self.high = high
        self.size = high - low + 1
        self.allowed = []
        self.watchers = []
        for value in range(high + 1), self.allowed.push(value >= low)
    }

    func is_fixed(self) {
        ret self.size == 1
    }

    func has(self, value) {
        ret value >= self.low && value <= self.high && self.allowed[value]
    }

    # Like each method that narrows, says whether any value is left.
    func remove(self, value) {
        if !self.has(value), ret true
        if self.is_fixed(), ret false
        self.model.trail.push(Removal(self, value))
        self.allowed[value] = false
        self.size -= 1
        while !self.allowed[self.low], self.low += 1
        while !self.allowed[self.high], self.high -= 1
        for watcher in self.watchers, self.model.schedule(watcher)
        ret true
    }

    func at_least(self, bound) {
        if bound > self.high, ret false
        while self.low < bound, self.remove(self.low)
        ret true
    }

    func at_most(self, bound) {
        if bound < self.low, ret false
        while self.high > bound, self.remove(self.high)
        ret true
    }

    func fix(self, value) {
        ret self.at_least(value) && self.at_most(value)
    }
}

# What backtracking needs to put a value back.
type Removal {
    func __init(self, variable, value) {
        self.variable = variable
        self.value = value
        self.low = variable.low
        self.high = variable.high
    }

    func undo(self) {
        variable = self.variable
        variable.allowed[self.value] = true
        variable.size += 1
        variable.low = self.low
        variable.high = self.high
    }
}

# What backtracking needs to revive a constraint that could no longer fail.
type Retirement {
    func __init(self, constraint) {
        self.constraint = constraint
    }

    func undo(self) {
        self.constraint.active = true
    }
}

# A subtype's `propagate` removes values that it rules out, and says whether it can hold.
type Constraint {
    func __init(self, variables) {
        self.variables = variables
        self.active = true
        self.scheduled = false
        self.failures = 1
    }

    func retire(self, model) {
        self.active = false
        model.trail.push(Retirement(self))
    }
}

# a != b + offset
type Differ extends Constraint {
    func __init(self, a, b, offset) {
        Constraint.__init(self, [a, b])
        self.a = a
        self.b = b
        self.offset = offset
    }

    func propagate(self, model) {
        if self.a.is_fixed() {
            self.retire(model)
            ret self.b.remove(self.a.low - self.offset)
        }
        if self.b.is_fixed() {
            self.retire(model)
            ret self.a.remove(self.b.low + self.offset)
        }
        ret true
    }
}

# a + gap <= b
type Before extends Constraint {
    func __init(self, a, b, gap) {
        Constraint.__init(self, [a, b])
        self.a = a
        self.b = b
        self.gap = gap
    }

    func propagate(self, model) {
        if self.a.high + self.gap <= self.b.low {
            self.retire(model)
            ret true
        }
        ret self.b.at_least(self.a.low + self.gap) && self.a.at_most(self.b.high - self.gap)
    }
}

# abs(a - b) == distance
type Apart extends Constraint {
    func __init(self, a, b, distance) {
        Constraint.__init(self, [a, b])
        self.a = a
        self.b = b
        self.distance = distance
    }

    func prune(self, variable, other) {
        for value in range(variable.low, variable.high + 1) {
            supported = other.has(value - self.distance) || other.has(value + self.distance)
            if !supported && !variable.remove(value), ret false
        }
        ret true
    }

    func propagate(self, model) {
        ret self.prune(self.a, self.b) && self.prune(self.b, self.a)
    }
}

type AllDifferent extends Constraint {
    func exclude(self, fixed) {
        for other in self.variables {
            if other != fixed && !other.remove(fixed.low), ret false
        }
        ret true
    }

    func propagate(self, model) {
        undecided = 0
        for variable in self.variables {
            if !variable.is_fixed() {
                undecided += 1
            } elif !self.exclude(variable) {
                ret false
            }
        }
        if undecided == 0, self.retire(model)
        ret true
    }
}

# A variable times a factor.
type Term {
    func __init(self, factor, variable) {
        self.factor = factor
        self.variable = variable
    }

    func least(self) {
        ret min(self.factor * self.variable.low, self.factor * self.variable.high)
    }

    func most(self) {
        ret max(self.factor * self.variable.low, self.factor * self.variable.high)
    }

    # Keeps the term within `rise` of its least value and `fall` of its greatest.
    func narrow(self, rise, fall) {
        variable = self.variable
        low = variable.low
        high = variable.high
        up = rise // abs(self.factor)
        down = fall // abs(self.factor)
        if self.factor > 0 {
            ret variable.at_most(low + up) && variable.at_least(high - down)
        }
        ret variable.at_least(high - up) && variable.at_most(low + down)
    }
}

# The variables, each times its factor, add up to the total.
type Linear extends Constraint {
    func __init(self, factors, variables, total) {
        Constraint.__init(self, variables)
        self.total = total
        self.terms = []
        for i in range(len(variables)) {
            self.terms.push(Term(factors[i], variables[i]))
        }
    }

    func propagate(self, model) {
        least = 0
        most = 0
        for term in self.terms {
            least += term.least()
            most += term.most()
        }
        if least > self.total || most < self.total, ret false
        for term in self.terms {
            if !term.narrow(self.total - least, most - self.total), ret false
        }
        ret true
    }
}

type Task {
    func __init(self, start, duration) {
        self.start = start
        self.duration = duration
    }

    func can_precede(self, other) {
        ret self.start.low + self.duration <= other.start.high
    }

    func precede(self, other) {
        pushed = other.start.at_least(self.start.low + self.duration)
        ret pushed && self.start.at_most(other.start.high - self.duration)
    }
}

type NoOverlap extends Constraint {
    func __init(self, a, b) {
        Constraint.__init(self, [a.start, b.start])
        self.a = a
        self.b = b
    }

    func propagate(self, model) {
        if !self.a.can_precede(self.b), ret self.b.precede(self.a)
        if !self.b.can_precede(self.a), ret self.a.precede(self.b)
        ret true
    }
}

type Model {
    func __init(self) {
        self.variables = []
        self.pending = []
        self.trail = []
    }

    func add_variable(self, low, high) {
        variable = Variable(self, low, high)
        self.variables.push(variable)
        ret variable
    }

    func add_variables(self, count, low, high) {
        added = []
        for _ in range(count), added.push(self.add_variable(low, high))
        ret added
    }

    func require(self, constraint) {
        for variable in constraint.variables, variable.watchers.push(constraint)
        self.schedule(constraint)
    }

    func schedule(self, constraint) {
        if constraint.active && !constraint.scheduled {
            constraint.scheduled = true
            self.pending.push(constraint)
        }
    }

    # Propagates until nothing changes. After a failure it only empties the queue.
    func settle(self, consistent) {
        while len(self.pending) > 0 {
            constraint = self.pending.pop()
            constraint.scheduled = false
            if consistent && constraint.active && !constraint.propagate(self) {
                constraint.failures += 1
                consistent = false
            }
        }
        ret consistent
    }

    func backtrack(self, mark) {
        while len(self.trail) > mark, self.trail.pop().undo()
    }
}

# Chooses the open variable of the least `cost`, which a subtype defines.
type Heuristic {
    func choose(self, variables) {
        best = none
        best_cost = 0
        for variable in variables {
            if !variable.is_fixed() {
                cost = self.cost(variable)
                if best === none || cost < best_cost {
                    best = variable
                    best_cost = cost
                }
            }
        }
        ret best
    }
}

type FewestValues extends Heuristic {
    func cost(self, variable) {
        ret variable.size
    }
}

type Earliest extends Heuristic {
    func cost(self, variable) {
        ret variable.low
    }
}

type MostFailures extends Heuristic {
    func cost(self, variable) {
        failures = 1
        for watcher in variable.watchers {
            if watcher.active, failures += watcher.failures
        }
        ret 1000 * variable.size // failures
    }
}

# Depth-first search, which totals what it finds over all the models that it is given.
type Search {
    func __init(self, name, heuristic) {
        self.name = name
        self.heuristic = heuristic
        self.wanted = 0
        self.solutions = 0
        self.choices = 0
        self.checksum = 0
    }

    func record(self, model) {
        self.solutions += 1
        for variable in model.variables {
            self.checksum = (self.checksum * 31 + variable.low) % 1000003
        }
    }

    func explore(self, model) {
        variable = self.heuristic.choose(model.variables)
        if variable === none {
            self.record(model)
            ret
        }
        for value in range(variable.low, variable.high + 1) {
            if self.solutions < self.wanted && variable.has(value) {
                mark = len(model.trail)
                self.choices += 1
                if model.settle(variable.fix(value)), self.explore(model)
                model.backtrack(mark)
            }
        }
    }

    func solve(self, model, wanted) {
        self.wanted = self.solutions + wanted
        if model.settle(true), self.explore(model)
    }

    func summary(self) {
        ret f'{self.name}: {self.solutions} solutions, {self.choices} choices, {self.checksum}'
    }
}

type Random {
    func __init(self, seed) {
        self.seed = seed
    }

    func below(self, bound) {
        self.seed = self.seed * 16807 % 2147483647
        ret self.seed % bound
    }
}

func queens(size) {
    model = Model()
    rows = model.add_variables(size, 0, size - 1)
    model.require(AllDifferent(rows))
    for i in range(size) {
        for j in range(i + 1, size) {
            model.require(Differ(rows[i], rows[j], j - i))
            model.require(Differ(rows[i], rows[j], i - j))
        }
    }
    ret model
}

# SEND + MORE = MONEY, with the letters in the order S E N D M O R Y.
func send_more_money() {
    model = Model()
    letters = model.add_variables(8, 0, 9)
    model.require(AllDifferent(letters))
    model.require(Linear([1000, 91, -90, 1, -9000, -900, 10, -1], letters, 0))
    letters[0].remove(0)
    letters[4].remove(0)
    ret model
}

func stride(cells, first, step, count) {
    picked = []
    for i in range(count), picked.push(cells[first + i * step])
    ret picked
}

func magic_square() {
    model = Model()
    cells = model.add_variables(9, 1, 9)
    ones = [1, 1, 1]
    model.require(AllDifferent(cells))
    for i in range(3) {
        model.require(Linear(ones, stride(cells, 3 * i, 1, 3), 15))
        model.require(Linear(ones, stride(cells, i, 3, 3), 15))
    }
    model.require(Linear(ones, stride(cells, 0, 4, 3), 15))
    model.require(Linear(ones, stride(cells, 2, 2, 3), 15))
    ret model
}

# A Latin square in which some cells are less than the next.
func futoshiki(size, random) {
    model = Model()
    cells = model.add_variables(size * size, 1, size)
    for i in range(size) {
        model.require(AllDifferent(stride(cells, size * i, 1, size)))
        model.require(AllDifferent(stride(cells, i, size, size)))
        cell = size * i + random.below(size - 1)
        model.require(Before(cells[cell], cells[cell + 1], 1))
    }
    ret model
}

# Places two of each number in a row, with that many places between them.
func langford(count) {
    model = Model()
    places = model.add_variables(2 * count, 1, 2 * count)
    model.require(AllDifferent(places))
    for i in range(count) {
        model.require(Apart(places[i], places[count + i], i + 2))
        model.require(Before(places[i], places[count + i], 1))
    }
    ret model
}

func colouring(size, random) {
    model = Model()
    regions = model.add_variables(size, 1, 4)
    for i in range(size) {
        for j in range(i) {
            if random.below(size) < 6, model.require(Differ(regions[i], regions[j], 0))
        }
    }
    ret model
}

# Each job visits three machines in turn, and a machine does one task at a time.
func job_shop(jobs, random) {
    model = Model()
    machines = [[], [], []]
    for job in range(jobs) {
        previous = none
        for step in range(3) {
            task = Task(model.add_variable(0, 12 * jobs), 1 + random.below(4))
            if previous != none {
                model.require(Before(previous.start, task.start, previous.duration))
            }
            machine = machines[(job + step) % 3]
            for other in machine, model.require(NoOverlap(task, other))
            machine.push(task)
            previous = task
        }
    }
    ret model
}

func main(rounds) {
    random = Random(2026)
    boards = Search('boards', FewestValues())
    sums = Search('sums', FewestValues())
    orders = Search('orders', MostFailures())
    plans = Search('plans', Earliest())
    for turn in range(rounds) {
        boards.solve(queens(6 + turn % 3), 4)
        boards.solve(futoshiki(5, random), 4)
        sums.solve(send_more_money(), 1)
        sums.solve(magic_square(), 4)
        orders.solve(langford(4 + turn % 2), 2)
        orders.solve(colouring(20, random), 4)
        plans.solve(job_shop(4, random), 4)
    }
    for search in [boards, sums, orders, plans], print(search.summary())
}

n = int(os.argv[1]) if len(os.argv) > 1 else 120
main(n)
