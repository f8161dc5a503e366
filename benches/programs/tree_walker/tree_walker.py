"""Evaluates an expression tree of six node types many times: polymorphic method calls."""

import sys


class Node:
    def evaluate(self, variables: list[int]) -> int:
        raise NotImplementedError


class Constant(Node):
    def __init__(self, value: int) -> None:
        self.value = value

    def evaluate(self, variables: list[int]) -> int:
        return self.value


class Variable(Node):
    def __init__(self, slot: int) -> None:
        self.slot = slot

    def evaluate(self, variables: list[int]) -> int:
        return variables[self.slot]


class Binary(Node):
    def __init__(self, left: Node, right: Node) -> None:
        self.left = left
        self.right = right


class Sum(Binary):
    def evaluate(self, variables: list[int]) -> int:
        return self.left.evaluate(variables) + self.right.evaluate(variables)


class Product(Binary):
    def evaluate(self, variables: list[int]) -> int:
        return self.left.evaluate(variables) * self.right.evaluate(variables) % 1009


class Distance(Binary):
    def evaluate(self, variables: list[int]) -> int:
        return abs(self.left.evaluate(variables) - self.right.evaluate(variables))


class Larger(Binary):
    def evaluate(self, variables: list[int]) -> int:
        return max(self.left.evaluate(variables), self.right.evaluate(variables))


OPERATORS = [Sum, Product, Distance, Larger]


def build(depth: int, seed: int) -> Node:
    if depth == 0:
        return Constant(seed % 100) if seed % 5 < 2 else Variable(seed % 3)
    left = build(depth - 1, (seed * 31 + 7) % 10007)
    right = build(depth - 1, (seed * 57 + 3) % 10007)
    return OPERATORS[seed % 4](left, right)


def main(rounds: int) -> None:
    tree = build(9, 1)
    total = 0
    for i in range(rounds):
        total += tree.evaluate([i % 101, i % 37, i % 11])
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 30000
main(n)
