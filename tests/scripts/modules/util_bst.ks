# util.BST
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

import util
t = util.BST({2: 'a', 1: 'b'}); t[1.5] = 'c'; t[2.0] = 'd'
print(t, len(t), t[1], 2 in t, 3 in t, nan in t, next(t), t.last())
# expect: util.BST({1: 'b', 1.5: 'c', 2: 'd'}) 3 b true false false 1 2
print(t.get(9), t.get(9, 0), t.setdefault(0, 'z'), t.setdefault(0), t.pop(1.5), t.pop(1.5, none))
# expect: none 0 z z c none
del t[0]
print(t.keys(), t.values(), t.items(), dict(t), t | {0: 0}, t == util.BST(t), t == util.BST())
# expect: [1, 2] ['b', 'd'] [(1, 'b'), (2, 'd')] {1: 'b', 2: 'd'} util.BST({0: 0, 1: 'b', 2: 'd'}) true false
print(failure(() -> t[7]))
# expect: KeyError: 7
print(failure(func { t['a'] = 1 }))
# expect: TypeError: Binary operator '<' undefined for 'int' and 'str'
print(failure(func { t[nan] = 1 }))
# expect: ValError: Cannot use 'nan' as a key: it has no place in the order
print(failure(func { for k in t, t[k + 10] = 0 }))
# expect: Error: 'util.BST' object changed size during iteration
type Eraser { func __lt(a, b) { t.clear(); ret true } }
print(failure(() -> t[Eraser()]))
# expect: Error: The mapping changed size while its keys were compared

model = {}
for n in range(300) {
    key = str(n * 31 % 53)
    if n % 3 == 0 { assert t.pop(key, none) == model.pop(key, none) } else { t[key] = model[key] = [n] }
}
print(t.items() == sorted(model.items()), deepcopy(t) == t, deepcopy(t)[t.last()] === t[t.last()])
# expect: true true false
