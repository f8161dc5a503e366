# What keys(), values() and items() give.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

d = {'a': 1, 'b': [2]}
keys, values, items = d.keys(), d.values(), d.items()
d['c'] = 3
print(keys, values, items)
# expect: dict_keys(['a', 'b', 'c']) dict_values([1, [2], 3]) dict_items([('a', 1), ('b', [2]), ('c', 3)])
print(len(keys), keys[0], values[-1], items[1], keys[1:], keys[::-2], bool({}.keys()))
# expect: 3 a 3 ('b', [2]) ['b', 'c'] ['c', 'a'] false
print('a' in keys, [2] in values, ('a', 1) in items, ('a', 2) in items, 1 in items)
# expect: true true true false false
print(keys == ['a', 'b', 'c'], keys == {'c', 'b', 'a'}, items == dict(d).items(), keys == 1)
# expect: true true true false
print(keys & {'b', 'z'}, keys - {'a'}, keys | {1}, {'a'} <= keys, {1: 2}.items() ^ {(3, 4)})
# expect: {'b'} {'b', 'c'} {'a', 'b', 'c', 1} true {(1, 2), (3, 4)}
holed = {n: n for n in range(12)}
for n in [0, 3, 4, 9, 11], del holed[n]
view = holed.keys()
print([view[i] for i in range(len(view))], view[4], view[2], view.sum(), list(reversed(view)))
# expect: [1, 2, 5, 6, 7, 8, 10] 7 5 39 [10, 8, 7, 6, 5, 2, 1]
print(failure(() -> keys[3]))
# expect: IndexError: Index out of range
