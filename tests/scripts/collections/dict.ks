# The methods and operators of dict.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(dict(), dict([(1, 2), 'ab']), dict({1: 2}), dict(zip('a', [1])), dict({1: 2}.items()))
# expect: {} {1: 2, 'a': 'b'} {1: 2} {'a': 1} {1: 2}
d = {'a': 1}
print(d.get('a'), d.get('b'), d.get('b', 0), d.setdefault('a', 9), d.setdefault('b', 2), d.setdefault('c'))
# expect: 1 none 0 1 2 none
print(d.pop('c'), d.pop('c', none), d.pop('c', 5), d)
# expect: none none 5 {'a': 1, 'b': 2}
d.update({'a': 3, 'z': 0}); d.update([('y', 1)]); d.update(d); del d['b']
print(d, {1: 1, 2: 2} | {3: 3, 1: 0})
# expect: {'a': 3, 'z': 0, 'y': 1} {1: 0, 2: 2, 3: 3}
print({1: 2, 3: 4} == {3: 4, 1.0: 2}, {1: 2} == {1: 3}, {1: 2} != {2: 2}, {} == [])
# expect: true false true false
d.clear(); d[1, 2] = 'grid'
print(d, d[1, 2])
# expect: {(1, 2): 'grid'} grid
del d[1, 2]; d[0] = d
print(d)
# expect: {0: {...}}
d = {1: 1, 2: 2}
for k in d, d[k] *= 10
print(d)
# expect: {1: 10, 2: 20}
print(failure(func { for k in d, del d[k] }))
# expect: Error: 'dict' object changed size during iteration
print(failure(func { for k, v in d.items(), d[k + 1] = v }))
# expect: Error: 'dict' object changed size during iteration
print(failure(() -> d.pop('no')))
# expect: KeyError: 'no'
print(failure(func { del d['no'] }))
# expect: KeyError: 'no'
print(failure(() -> d.get([])))
# expect: TypeError: 'list' object is not hashable
print(failure(() -> dict([(1, 2, 3)])))
# expect: SizeError: Expected 2 values to unpack, but got 3
print(failure(() -> d | 1))
# expect: TypeError: Binary operator '|' undefined for 'dict' and 'int'
