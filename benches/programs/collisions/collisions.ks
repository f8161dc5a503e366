# Finds drones that come close, by filing them in an AVL tree keyed by float vectors.

import os
import m

CELL = 8.0

type Vector {
    func __init(self, x, y) {
        self.x = x
        self.y = y
    }

    func plus(self, other) { ret Vector(self.x + other.x, self.y + other.y) }
    func minus(self, other) { ret Vector(self.x - other.x, self.y - other.y) }
    func times(self, factor) { ret Vector(self.x * factor, self.y * factor) }
    func length(self) { ret m.sqrt(self.x * self.x + self.y * self.y) }
    func snapped(self) { ret Vector(m.floor(self.x / CELL) * CELL, m.floor(self.y / CELL) * CELL) }

    func compare(self, other) {
        if self.x != other.x, ret -1 if self.x < other.x else 1
        if self.y != other.y, ret -1 if self.y < other.y else 1
        ret 0
    }
}

func height(node) { ret 0 if node == none else node.height }

type Node {
    func __init(self, key, value) {
        self.key = key
        self.value = value
        self.left = none
        self.right = none
        self.height = 1
    }

    func update(self) {
        self.height = 1 + max(height(self.left), height(self.right))
        ret self
    }

    func rotate_left(self) {
        top = self.right
        self.right = top.left
        top.left = self.update()
        ret top.update()
    }

    func rotate_right(self) {
        top = self.left
        self.left = top.right
        top.right = self.update()
        ret top.update()
    }

    func balanced(self) {
        lean = height(self.left) - height(self.right)
        if lean > 1 {
            if height(self.left.left) < height(self.left.right), self.left = self.left.rotate_left()
            ret self.rotate_right()
        }
        if lean < -1 {
            if height(self.right.right) < height(self.right.left) {
                self.right = self.right.rotate_right()
            }
            ret self.rotate_left()
        }
        ret self.update()
    }
}

func insert(node, key, value) {
    if node == none, ret Node(key, value)
    if key.compare(node.key) < 0, node.left = insert(node.left, key, value)
    else node.right = insert(node.right, key, value)
    ret node.balanced()
}

func find(node, key) {
    while node != none {
        order = key.compare(node.key)
        if order == 0, ret node.value
        node = node.left if order < 0 else node.right
    }
    ret none
}

type Drone {
    func __init(self, position, velocity) {
        self.position = position
        self.velocity = velocity
    }

    func fly(self) {
        self.velocity = self.velocity.minus(self.position.times(0.001))
        self.position = self.position.plus(self.velocity)
    }
}

func count_close(drones) {
    around = [Vector(dx * CELL, dy * CELL) for dx in range(-1, 2) for dy in range(-1, 2)]
    root = none
    count = 0
    for drone in drones {
        cell = drone.position.snapped()
        for offset in around {
            others = find(root, cell.plus(offset))
            if others == none, cont
            for other in others {
                if drone.position.minus(other.position).length() < CELL, count += 1
            }
        }
        mates = find(root, cell)
        if mates == none, root = insert(root, cell, [drone])
        else mates.push(drone)
    }
    ret count
}

func main(rounds) {
    drones = []
    for i in range(200) {
        position = Vector(i * 37 % 211 - 105.5, i * 91 % 199 - 99.5)
        drones.push(Drone(position, Vector(i % 13 * 0.5 - 3.1, i % 17 * 0.4 - 3.3)))
    }
    total = 0
    for frame in range(rounds) {
        for drone in drones, drone.fly()
        total += count_close(drones)
    }
    print(total)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 2400)
