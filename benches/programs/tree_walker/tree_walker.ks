# Evaluates an expression tree of six node types many times: polymorphic method calls.

import os

type Constant {
    func __init(self, value) {
        self.value = value
    }

    func evaluate(self, variables) {
        ret self.value
    }
}

type Variable {
    func __init(self, slot) {
        self.slot = slot
    }

    func evaluate(self, variables) {
        ret variables[self.slot]
    }
}

type Binary {
    func __init(self, left, right) {
        self.left = left
        self.right = right
    }
}

type Sum extends Binary {
    func evaluate(self, variables) {
        ret self.left.evaluate(variables) + self.right.evaluate(variables)
    }
}

type Product extends Binary {
    func evaluate(self, variables) {
        ret self.left.evaluate(variables) * self.right.evaluate(variables) % 1009
    }
}

type Distance extends Binary {
    func evaluate(self, variables) {
        ret abs(self.left.evaluate(variables) - self.right.evaluate(variables))
    }
}

type Larger extends Binary {
    func evaluate(self, variables) {
        ret max(self.left.evaluate(variables), self.right.evaluate(variables))
    }
}

OPERATORS = [Sum, Product, Distance, Larger]

func build(depth, seed) {
    if depth == 0, ret Constant(seed % 100) if seed % 5 < 2 else Variable(seed % 3)
    left = build(depth - 1, (seed * 31 + 7) % 10007)
    right = build(depth - 1, (seed * 57 + 3) % 10007)
    ret OPERATORS[seed % 4](left, right)
}

func main(rounds) {
    tree = build(9, 1)
    total = 0
    for i in range(rounds), total += tree.evaluate([i % 101, i % 37, i % 11])
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 30000
main(n)
