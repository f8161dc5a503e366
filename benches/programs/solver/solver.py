"""A finite-domain constraint solver on a round of puzzles: many small methods, no one hot loop."""

from __future__ import annotations

import sys


class Variable:
    """An unknown, with the values that it may still take."""

    def __init__(self, model: Model, low: int, high: int) -> None:
        self.model = model
        self.low = low
        self.high = high
        self.size = high - low + 1
        self.allowed: list[bool] = []
        self.watchers: list[Constraint] = []
        for value in range(high + 1):
            self.allowed.append(value >= low)

    def is_fixed(self) -> bool:
        return self.size == 1

    def has(self, value: int) -> bool:
        return value >= self.low and value <= self.high and self.allowed[value]

    def remove(self, value: int) -> bool:
        """Like each method that narrows, says whether any value is left."""
        if not self.has(value):
            return True
        if self.is_fixed():
            return False
        self.model.trail.append(Removal(self, value))
        self.allowed[value] = False
        self.size -= 1
        while not self.allowed[self.low]:
            self.low += 1
        while not self.allowed[self.high]:
            self.high -= 1
        for watcher in self.watchers:
            self.model.schedule(watcher)
        return True

    def at_least(self, bound: int) -> bool:
        if bound > self.high:
            return False
        while self.low < bound:
            self.remove(self.low)
        return True

    def at_most(self, bound: int) -> bool:
        if bound < self.low:
            return False
        while self.high > bound:
            self.remove(self.high)
        return True

    def fix(self, value: int) -> bool:
        return self.at_least(value) and self.at_most(value)


class Removal:
    """What backtracking needs to put a value back."""

    def __init__(self, variable: Variable, value: int) -> None:
        self.variable = variable
        self.value = value
        self.low = variable.low
        self.high = variable.high

    def undo(self) -> None:
        variable = self.variable
        variable.allowed[self.value] = True
        variable.size += 1
        variable.low = self.low
        variable.high = self.high


class Retirement:
    """What backtracking needs to revive a constraint that could no longer fail."""

    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint

    def undo(self) -> None:
        self.constraint.active = True


class Constraint:
    """A subtype's `propagate` removes values that it rules out, and says whether it can hold."""

    def __init__(self, variables: list[Variable]) -> None:
        self.variables = variables
        self.active = True
        self.scheduled = False
        self.failures = 1

    def retire(self, model: Model) -> None:
        self.active = False
        model.trail.append(Retirement(self))


class Differ(Constraint):
    """a != b + offset"""

    def __init__(self, a: Variable, b: Variable, offset: int) -> None:
        super().__init__([a, b])
        self.a = a
        self.b = b
        self.offset = offset

    def propagate(self, model: Model) -> bool:
        if self.a.is_fixed():
            self.retire(model)
            return self.b.remove(self.a.low - self.offset)
        if self.b.is_fixed():
            self.retire(model)
            return self.a.remove(self.b.low + self.offset)
        return True


class Before(Constraint):
    """a + gap <= b"""

    def __init__(self, a: Variable, b: Variable, gap: int) -> None:
        super().__init__([a, b])
        self.a = a
        self.b = b
        self.gap = gap

    def propagate(self, model: Model) -> bool:
        if self.a.high + self.gap <= self.b.low:
            self.retire(model)
            return True
        return self.b.at_least(self.a.low + self.gap) and self.a.at_most(self.b.high - self.gap)


class Apart(Constraint):
    """abs(a - b) == distance"""

    def __init__(self, a: Variable, b: Variable, distance: int) -> None:
        super().__init__([a, b])
        self.a = a
        self.b = b
        self.distance = distance

    def prune(self, variable: Variable, other: Variable) -> bool:
        for value in range(variable.low, variable.high + 1):
            supported = other.has(value - self.distance) or other.has(value + self.distance)
            if not supported and not variable.remove(value):
                return False
        return True

    def propagate(self, _model: Model) -> bool:
        return self.prune(self.a, self.b) and self.prune(self.b, self.a)


class AllDifferent(Constraint):
    def exclude(self, fixed: Variable) -> bool:
        for other in self.variables:
            if other is not fixed and not other.remove(fixed.low):
                return False
        return True

    def propagate(self, model: Model) -> bool:
        undecided = 0
        for variable in self.variables:
            if not variable.is_fixed():
                undecided += 1
            elif not self.exclude(variable):
                return False
        if undecided == 0:
            self.retire(model)
        return True


class Term:
    """A variable times a factor."""

    def __init__(self, factor: int, variable: Variable) -> None:
        self.factor = factor
        self.variable = variable

    def least(self) -> int:
        return min(self.factor * self.variable.low, self.factor * self.variable.high)

    def most(self) -> int:
        return max(self.factor * self.variable.low, self.factor * self.variable.high)

    def narrow(self, rise: int, fall: int) -> bool:
        """Keeps the term within `rise` of its least value and `fall` of its greatest."""
        variable = self.variable
        low = variable.low
        high = variable.high
        up = rise // abs(self.factor)
        down = fall // abs(self.factor)
        if self.factor > 0:
            return variable.at_most(low + up) and variable.at_least(high - down)
        return variable.at_least(high - up) and variable.at_most(low + down)


class Linear(Constraint):
    """The variables, each times its factor, add up to the total."""

    def __init__(self, factors: list[int], variables: list[Variable], total: int) -> None:
        super().__init__(variables)
        self.total = total
        self.terms: list[Term] = []
        for i in range(len(variables)):
            self.terms.append(Term(factors[i], variables[i]))

    def propagate(self, _model: Model) -> bool:
        least = 0
        most = 0
        for term in self.terms:
            least += term.least()
            most += term.most()
        if least > self.total or most < self.total:
            return False
        for term in self.terms:
            if not term.narrow(self.total - least, most - self.total):
                return False
        return True


class Task:
    def __init__(self, start: Variable, duration: int) -> None:
        self.start = start
        self.duration = duration

    def can_precede(self, other: Task) -> bool:
        return self.start.low + self.duration <= other.start.high

    def precede(self, other: Task) -> bool:
        pushed = other.start.at_least(self.start.low + self.duration)
        return pushed and self.start.at_most(other.start.high - self.duration)


class NoOverlap(Constraint):
    def __init__(self, a: Task, b: Task) -> None:
        super().__init__([a.start, b.start])
        self.a = a
        self.b = b

    def propagate(self, _model: Model) -> bool:
        if not self.a.can_precede(self.b):
            return self.b.precede(self.a)
        if not self.b.can_precede(self.a):
            return self.a.precede(self.b)
        return True


class Model:
    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.pending: list[Constraint] = []
        self.trail: list[Removal | Retirement] = []

    def add_variable(self, low: int, high: int) -> Variable:
        variable = Variable(self, low, high)
        self.variables.append(variable)
        return variable

    def add_variables(self, count: int, low: int, high: int) -> list[Variable]:
        added = []
        for _ in range(count):
            added.append(self.add_variable(low, high))
        return added

    def require(self, constraint: Constraint) -> None:
        for variable in constraint.variables:
            variable.watchers.append(constraint)
        self.schedule(constraint)

    def schedule(self, constraint: Constraint) -> None:
        if constraint.active and not constraint.scheduled:
            constraint.scheduled = True
            self.pending.append(constraint)

    def settle(self, consistent: bool) -> bool:
        """Propagates until nothing changes. After a failure it only empties the queue."""
        while len(self.pending) > 0:
            constraint = self.pending.pop()
            constraint.scheduled = False
            if consistent and constraint.active and not constraint.propagate(self):
                constraint.failures += 1
                consistent = False
        return consistent

    def backtrack(self, mark: int) -> None:
        while len(self.trail) > mark:
            self.trail.pop().undo()


class Heuristic:
    """Chooses the open variable of the least `cost`, which a subtype defines."""

    def choose(self, variables: list[Variable]) -> Variable | None:
        best = None
        best_cost = 0
        for variable in variables:
            if not variable.is_fixed():
                cost = self.cost(variable)
                if best is None or cost < best_cost:
                    best = variable
                    best_cost = cost
        return best


class FewestValues(Heuristic):
    def cost(self, variable: Variable) -> int:
        return variable.size


class Earliest(Heuristic):
    def cost(self, variable: Variable) -> int:
        return variable.low


class MostFailures(Heuristic):
    def cost(self, variable: Variable) -> int:
        failures = 1
        for watcher in variable.watchers:
            if watcher.active:
                failures += watcher.failures
        return 1000 * variable.size // failures


class Search:
    """Depth-first search, which totals what it finds over all the models that it is given."""

    def __init__(self, name: str, heuristic: Heuristic) -> None:
        self.name = name
        self.heuristic = heuristic
        self.wanted = 0
        self.solutions = 0
        self.choices = 0
        self.checksum = 0

    def record(self, model: Model) -> None:
        self.solutions += 1
        for variable in model.variables:
            self.checksum = (self.checksum * 31 + variable.low) % 1000003

    def explore(self, model: Model) -> None:
        variable = self.heuristic.choose(model.variables)
        if variable is None:
            self.record(model)
            return
        for value in range(variable.low, variable.high + 1):
            if self.solutions < self.wanted and variable.has(value):
                mark = len(model.trail)
                self.choices += 1
                if model.settle(variable.fix(value)):
                    self.explore(model)
                model.backtrack(mark)

    def solve(self, model: Model, wanted: int) -> None:
        self.wanted = self.solutions + wanted
        if model.settle(True):
            self.explore(model)

    def summary(self) -> str:
        return f"{self.name}: {self.solutions} solutions, {self.choices} choices, {self.checksum}"


class Random:
    def __init__(self, seed: int) -> None:
        self.seed = seed

    def below(self, bound: int) -> int:
        self.seed = self.seed * 16807 % 2147483647
        return self.seed % bound


def queens(size: int) -> Model:
    model = Model()
    rows = model.add_variables(size, 0, size - 1)
    model.require(AllDifferent(rows))
    for i in range(size):
        for j in range(i + 1, size):
            model.require(Differ(rows[i], rows[j], j - i))
            model.require(Differ(rows[i], rows[j], i - j))
    return model


def send_more_money() -> Model:
    """SEND + MORE = MONEY, with the letters in the order S E N D M O R Y."""
    model = Model()
    letters = model.add_variables(8, 0, 9)
    model.require(AllDifferent(letters))
    model.require(Linear([1000, 91, -90, 1, -9000, -900, 10, -1], letters, 0))
    letters[0].remove(0)
    letters[4].remove(0)
    return model


def stride(cells: list[Variable], first: int, step: int, count: int) -> list[Variable]:
    picked = []
    for i in range(count):
        picked.append(cells[first + i * step])
    return picked


def magic_square() -> Model:
    model = Model()
    cells = model.add_variables(9, 1, 9)
    ones = [1, 1, 1]
    model.require(AllDifferent(cells))
    for i in range(3):
        model.require(Linear(ones, stride(cells, 3 * i, 1, 3), 15))
        model.require(Linear(ones, stride(cells, i, 3, 3), 15))
    model.require(Linear(ones, stride(cells, 0, 4, 3), 15))
    model.require(Linear(ones, stride(cells, 2, 2, 3), 15))
    return model


def futoshiki(size: int, random: Random) -> Model:
    """A Latin square in which some cells are less than the next."""
    model = Model()
    cells = model.add_variables(size * size, 1, size)
    for i in range(size):
        model.require(AllDifferent(stride(cells, size * i, 1, size)))
        model.require(AllDifferent(stride(cells, i, size, size)))
        cell = size * i + random.below(size - 1)
        model.require(Before(cells[cell], cells[cell + 1], 1))
    return model


def langford(count: int) -> Model:
    """Places two of each number in a row, with that many places between them."""
    model = Model()
    places = model.add_variables(2 * count, 1, 2 * count)
    model.require(AllDifferent(places))
    for i in range(count):
        model.require(Apart(places[i], places[count + i], i + 2))
        model.require(Before(places[i], places[count + i], 1))
    return model


def colouring(size: int, random: Random) -> Model:
    model = Model()
    regions = model.add_variables(size, 1, 4)
    for i in range(size):
        for j in range(i):
            if random.below(size) < 6:
                model.require(Differ(regions[i], regions[j], 0))
    return model


def job_shop(jobs: int, random: Random) -> Model:
    """Each job visits three machines in turn, and a machine does one task at a time."""
    model = Model()
    machines: list[list[Task]] = [[], [], []]
    for job in range(jobs):
        previous = None
        for step in range(3):
            task = Task(model.add_variable(0, 12 * jobs), 1 + random.below(4))
            if previous is not None:
                model.require(Before(previous.start, task.start, previous.duration))
            machine = machines[(job + step) % 3]
            for other in machine:
                model.require(NoOverlap(task, other))
            machine.append(task)
            previous = task
    return model


def main(rounds: int) -> None:
    random = Random(2026)
    boards = Search("boards", FewestValues())
    sums = Search("sums", FewestValues())
    orders = Search("orders", MostFailures())
    plans = Search("plans", Earliest())
    for turn in range(rounds):
        boards.solve(queens(6 + turn % 3), 4)
        boards.solve(futoshiki(5, random), 4)
        sums.solve(send_more_money(), 1)
        sums.solve(magic_square(), 4)
        orders.solve(langford(4 + turn % 2), 2)
        orders.solve(colouring(20, random), 4)
        plans.solve(job_shop(4, random), 4)
    for search in [boards, sums, orders, plans]:
        print(search.summary())


n = int(sys.argv[1]) if len(sys.argv) > 1 else 120
main(n)
