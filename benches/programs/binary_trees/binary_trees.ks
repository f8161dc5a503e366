# Builds and walks many short-lived trees beside one long-lived tree: allocation and collection.

import os

type Node {
    func __init(self, left, right) {
        self.left = left
        self.right = right
    }

    func count(self) {
        if self.left === none, ret 1
        ret 1 + self.left.count() + self.right.count()
    }
}

func build(depth) {
    if depth == 0, ret Node(none, none)
    ret Node(build(depth - 1), build(depth - 1))
}

func main(deepest) {
    print('stretch', build(deepest + 1).count())
    long_lived = build(deepest)
    for depth in range(4, deepest + 1, 4) {
        trees = 2 ** (deepest - depth + 4)
        nodes = 0
        for _ in range(trees), nodes += build(depth).count()
        print(trees, 'trees of depth', depth, nodes)
    }
    print('long-lived', long_lived.count())
}

n = int(os.argv[1]) if len(os.argv) > 1 else 17
main(n)
