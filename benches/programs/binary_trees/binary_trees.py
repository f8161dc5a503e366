"""Builds and walks many short-lived trees beside one long-lived tree: allocation and collection."""

from __future__ import annotations

import sys


class Node:
    def __init__(self, left: Node | None, right: Node | None) -> None:
        self.left = left
        self.right = right

    def count(self) -> int:
        if self.left is None:
            return 1
        return 1 + self.left.count() + self.right.count()


def build(depth: int) -> Node:
    if depth == 0:
        return Node(None, None)
    return Node(build(depth - 1), build(depth - 1))


def main(deepest: int) -> None:
    print("stretch", build(deepest + 1).count())
    long_lived = build(deepest)
    for depth in range(4, deepest + 1, 4):
        trees = 2 ** (deepest - depth + 4)
        nodes = 0
        for _ in range(trees):
            nodes += build(depth).count()
        print(trees, "trees of depth", depth, nodes)
    print("long-lived", long_lived.count())


n = int(sys.argv[1]) if len(sys.argv) > 1 else 17
main(n)
