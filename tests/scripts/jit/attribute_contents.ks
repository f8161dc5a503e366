# Native code relies on what an attribute has held, until anything at all gives it something else.

func trial(change) {
    type Node {
        func __init(self, size, next) {
            self.size = size
            self.next = next
        }
    }
    type Other {
        func __init(self) {
            self.next = none
            self.size = 100
        }
    }
    # Each trial has code of its own.
    weigh = eval("""func (node, turn, change, other) {
        total = 0
        while node != none {
            if turn == 11 && total == 1, change(node, other)
            total += node.size
            node = node.next
        }
        ret total
    }""")
    for turn in range(13) {
        try {
            total = weigh(Node(1, Node(2, Node(3, none))), turn, change if turn == 11 else none, Other())
        } catch Error as e {
            total = type(e).__name
        }
        if turn > 10, print(total)
    }
}

trial(func (node, other) { node.size = 0.5 })
# expect: 4.5
# expect: 6
trial(func (node, other) { node.size = 2**64 })
# expect: 18446744073709551620
# expect: 6
trial(func (node, other) { node.next = other })
# expect: 103
# expect: 6
trial(func (node, other) { setattr(node, 'next', 7) })
# expect: AttrError
# expect: 6
trial(func (node, other) { node.next.__attr['size'] = 0.25 })
# expect: 3.25
# expect: 6
trial(func (node, other) { del node.next.size })
# expect: AttrError
# expect: 6

# A store that native code makes is checked too.
type Box {
    func __init(self, item) { self.item = item }
}
func twice(box) { ret box.item + box.item }
func fill(box, item) { box.item = item }
box = Box(1)
for item in [1] * 12 + [0.5, 'a', [2], 2**49] {
    fill(box, item)
    if item != 1, print(twice(box))
    twice(box)
}
# expect: 1.0
# expect: aa
# expect: [2, 2]
# expect: 1125899906842624
