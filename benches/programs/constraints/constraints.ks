# Plans and runs a network of two-way constraints: a class hierarchy and virtual calls.

import os

type Variable {
    func __init(self) {
        self.value = 0
        self.mark = 0
        self.constraints = []
    }
}

type Constraint {
    func __init(self, variables) {
        self.mark = 0
        for variable in variables, variable.constraints.push(self)
    }
}

type Binary extends Constraint {
    func __init(self, left, right) {
        Constraint.__init(self, [left, right])
        self.left = left
        self.right = right
        self.is_forward = true
    }

    func choose(self, mark) {
        self.is_forward = self.left.mark == mark
        ret self.output().mark != mark
    }

    func output(self) { ret self.right if self.is_forward else self.left }

    func execute(self) {
        if self.is_forward, self.right.value = self.forward(self.left.value)
        else self.left.value = self.backward(self.right.value)
    }
}

type Equal extends Binary {
    func forward(self, value) { ret value }
    func backward(self, value) { ret value }
}

type Offset extends Binary {
    func __init(self, left, right, gap) {
        Binary.__init(self, left, right)
        self.gap = gap
    }

    func forward(self, value) { ret value + self.gap }
    func backward(self, value) { ret value - self.gap }
}

type Mirror extends Binary {
    func __init(self, left, right, axis) {
        Binary.__init(self, left, right)
        self.axis = axis
    }

    func forward(self, value) { ret 2 * self.axis.value - value }
    func backward(self, value) { ret self.forward(value) }
}

type Distance extends Constraint {
    func __init(self, a, b, result) {
        Constraint.__init(self, [a, b])
        self.a = a
        self.b = b
        self.result = result
    }

    func choose(self, mark) { ret self.a.mark == mark && self.b.mark == mark }
    func output(self) { ret self.result }
    func execute(self) { self.result.value = abs(self.a.value - self.b.value) }
}

type Planner {
    func __init(self) { self.mark = 0 }

    func plan(self, edited) {
        self.mark += 1
        edited.mark = self.mark
        steps = []
        pending = [edited]
        while pending {
            for constraint in pending.pop().constraints {
                if constraint.mark != self.mark && constraint.choose(self.mark) {
                    constraint.mark = self.mark
                    constraint.output().mark = self.mark
                    pending.push(constraint.output())
                    steps.push(constraint)
                }
            }
        }
        ret steps
    }
}

func main(rounds) {
    check = 0
    for turn in range(rounds) {
        axis = Variable()
        axis.value = turn % 50
        chain = [Variable() for i in range(60)]
        gauges = []
        for i in range(1, len(chain)) {
            if i % 5 == 0, Mirror(chain[i - 1], chain[i], axis)
            elif i % 2 == 0, Offset(chain[i - 1], chain[i], i)
            else Equal(chain[i - 1], chain[i])
            if i % 6 == 0 {
                gauges.push(Variable())
                Distance(chain[i - 6], chain[i], gauges[-1])
            }
        }
        planner = Planner()
        for edit in range(5) {
            edited = chain[(turn + edit * 13) % len(chain)]
            steps = planner.plan(edited)
            for value in range(10) {
                edited.value = value * 3 + edit
                for step in steps, step.execute()
            }
            for gauge in gauges, check = (check * 31 + gauge.value) % 1000003
        }
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 15000)
