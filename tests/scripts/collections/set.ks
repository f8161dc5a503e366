# The methods and operators of set.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(set(), set('aba'), set({1, 2}), {1, 1.0, true})
# expect: set() {'a', 'b'} {1, 2} {1}
a, b = {3, 1, 2}, {2, 3, 4}
print(a | b, a & b, a - b, a ^ b, set(range(20)) & {9, 2, 99})
# expect: {3, 1, 2, 4} {3, 2} {1} {1, 4} {2, 9}
print(a == {1, 2, 3}, a != b, {1} < a, a < a, a <= a, a >= {4}, a > {1}, a == [3, 1, 2])
# expect: true true true false true false true false
a.add(5); a.add(1); a.remove(1); a.discard(1); a.discard(2); a.update([6, 3]); a.update(a)
print(a.pop(), a)
# expect: 3 {5, 6}
print(failure(func { for n in a, a.add(n + 2) }))
# expect: Error: 'set' object changed size during iteration
a.clear()
print(failure(() -> a.pop()))
# expect: KeyError: Cannot pop from an empty set
print(failure(() -> a.remove(1)))
# expect: KeyError: 1
print(failure(() -> a.add([])))
# expect: TypeError: 'list' object is not hashable
print(failure(() -> a | [1]))
# expect: TypeError: Binary operator '|' undefined for 'set' and 'list'
