# An object that was never allocated appears when it is needed, once, with its latest fields.
type Node { func __init(self, x) { self.x = x; self.next = none } }
func sometimes(kept) {
    total = 0
    for i in range(30) {
        node = Node(i)
        node.x += 1
        if i % 14 == 13, kept.push(node, node)
        node.x *= 2
        total += node.x
    }
    ret total
}
kept = []
print(sometimes(kept), [it.x for it in kept], kept[0] === kept[1], kept[1] === kept[2])
# expect: 930 [28, 28, 56, 56] true false

func cycle(x) { a, b = Node(1), Node(2); a.next = b; b.next = a; a.x += x; ret a.next.next === a, b.next.x }
for i in range(30), cycle(i)
print(cycle(0.5), cycle(2 ** 64))
# expect: (true, 1.5) (true, 18446744073709551617)

func tuples(x) { pair = (x, [x]); a, b = pair; b.push(a * 2); ret pair[1] }
for i in range(30), tuples(i)
print(tuples(3), tuples('a'))
# expect: [3, 6] ['a', 'aa']

# An iterator goes on from where native code left it.
func walk(xs) { total = 0; for i, (a, b) in enumerate(zip(xs, range(99))) { total += a * b + i }; ret total }
print(walk([1] * 30), walk([1] * 20 + [0.5] + [1] * 9))
# expect: 870 860.0
