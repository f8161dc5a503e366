# A subtype of a builtin type has its base's fast paths only while it overrides nothing.
func last(f) {
    for i in range(30), result = f(i)
    ret result
}

type Stack extends list { func top(self) { ret self[-1] } }
stack = Stack([1, 2])
func peek(i) {
    if i == 27, Stack.__getelem = (self, at) -> 'own'
    if i == 28, Stack.__len = self -> 0
    if i == 29, stack.push = item -> 'held'
    ret (stack.push(i), stack.top(), len(stack), 'some' if stack else 'none')
}
print(last(peek), type(stack)) # expect: ('held', 'own', 0, 'none') Stack

Point = attrtuple.make('Point', ['x', 'y'])
func moved(i) {
    p = Point(i, 1)
    x, y = p
    q = Point(p.x + y, p[1] * (0.5 if i == 29 else 2))
    q.label = x
    ret q
}
q = last(moved)
print(q, q.y, q.label, q == (30, 0.5), isinst(q, Point)) # expect: Point(x=30, y=0.5) 0.5 29 true true

enum Coin { PENNY = 1, DIME = 10 }
print(last(i -> (Coin.PENNY if i < 29 else Coin.DIME).value), last(i -> Coin(10).name)) # expect: 10 DIME

# Attributes that do not fit the object's cell, added in native code.
type Node { func __init(self) { self.id = 0 } }
kept = [none]
func labelled(i) {
    n = Node()
    if i % 2, kept[0] = n
    n.a = i; n.b = [i]; n.c = 2; n.d = 3; n.e = 4; n.f = 5; n.g = i * (1.5 if i == 29 else 1)
    ret n
}
print(last(labelled).__attr)
# expect: {'id': 0, 'a': 29, 'b': [29], 'c': 2, 'd': 3, 'e': 4, 'f': 5, 'g': 43.5}
