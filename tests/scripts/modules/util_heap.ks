# util.Heap
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

import util
h = util.Heap([3, 1]); h.push(2, 0.5)
print(h, h.peek(), len(h), 2 in h, list(h), h.pop(), h == util.Heap([1, 2, 3]))
# expect: util.Heap([1, 2, 3]) 0.5 4 true [0.5, 1, 2, 3] 0.5 true
items = [(n * 37 % 23, str(n)) for n in range(80)]
h = util.Heap(items)
twin = deepcopy(h)
print([h.pop() for n in items] == sorted(items), bool(h), len(twin))
# expect: true false 80
print(failure(() -> h.pop()))
# expect: IndexError: The heap is empty
print(failure(() -> h.peek()))
# expect: IndexError: The heap is empty
h.push(1, 2)
print(failure(() -> h.push('a')))
# expect: TypeError: Binary operator '<' undefined for 'str' and 'int'
print(h)
# expect: util.Heap([1, 2])
type Eraser { func __lt(a, b) { h.clear(); ret true } }
print(failure(() -> h.push(Eraser())))
# expect: Error: The heap changed size while its items were compared
