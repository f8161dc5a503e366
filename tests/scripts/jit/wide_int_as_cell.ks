# An int that has been unboxed is not an address, though its boxed form is a cell.
type A { func get(self, a) { ret a } }
func add(o) { ret o + 1 }
func visit(o, is_int, uses, use) {
    if is_int, add(o)
    ret use(o) if uses else 0
}
USES = (o -> o(1), o -> o.get(1), o -> len(o), o -> o[0])
func run(use, other) {
    threw = 0
    for i in range(14) {
        visit([other][0], false, true, use)
        threw += visit([0x4000000000000000][0], true, i > 11, use) ?? 1
    }
    ret threw
}
print([run(use, other) for use, other in zip(USES, (A().get, A(), 'a', [1]))]) # expect: [2, 2, 2, 2]

for i in range(14) {
    visit([A().get][0], false, true, USES[0])
    visit([0x4000000000000000][0], true, i > 11, USES[0]) # error: TypeError
}
