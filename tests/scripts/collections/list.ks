# The methods and operators of list.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(list(), list('ab'), list(range(2)), list({1: 2}))
# expect: [] ['a', 'b'] [0, 1] [1]
x = [1]; x.push(2); x.push(); x.push(3, 4, 5)
print(x.pop(), x.pop(2), x.pop(0), x)
# expect: 5 [3, 4] [] [1, 2]
x.insert(0, 'a'); x.insert(-1, 'b'); x.insert(10 ** 30, 'c'); x.insert(-99, 'd')
print(x)
# expect: ['d', 'a', 1, 'b', 2, 'c']
x.remove(1.0); x.reverse(); x.extend(x); x.extend('z')
print(x, x.count('a'), x.index('a'), x.index('a', 4), x.index('a', -3, -1))
# expect: ['c', 2, 'b', 'a', 'd', 'c', 2, 'b', 'a', 'd', 'z'] 2 3 8 8
x.clear()
print(x, bool(x))
# expect: [] false
print([1] + (2,) + range(3, 4) + {4}, [1, 2] * 2, 2 * [0], [1] * -1, [1] * true, [] * 10 ** 30)
# expect: [1, 2, 3, 4] [1, 2, 1, 2] [0, 0] [] [1] []
print(2 in [1, 2], 2.0 in [1, 2], true in [1], 3 in [1, 2], [1] in [[1]], nan in [nan])
# expect: true true true false true true
print([1] == [1.0], [1] != [2], [1] == (1,), [1] < [1, 0], [2] > [1, 9], [] <= [], [[1]] >= [[2]])
# expect: true true false true true true false
x = [1]; x.push(x)
print(x, x == x)
# expect: [1, [...]] true
print(failure(() -> [].pop()))
# expect: IndexError: Cannot pop from an empty list
print(failure(() -> [1].pop(2)))
# expect: IndexError: Cannot pop 2 items from a list of 1
print(failure(() -> [1].pop(-1)))
# expect: ValError: Cannot pop -1 items
print(failure(() -> [1].index(2)))
# expect: ValError: 2 is not in the list
print(failure(() -> [1, 2].index(1, 2, 1)))
# expect: ValError: 1 is not in the list
print(failure(() -> [1].remove('a')))
# expect: ValError: 'a' is not in the list
print(failure(() -> [1][10 ** 30]))
# expect: IndexError: Index out of range
print(failure(() -> [1]['a']))
# expect: TypeError: Expected 'index' to be an int, but got 'str' object
print(failure(() -> [1] + 1))
# expect: TypeError: Binary operator '+' undefined for 'list' and 'int'
print(failure(() -> [1] * 1.5))
# expect: TypeError: Binary operator '*' undefined for 'list' and 'float'
print(failure(() -> list.pop(1)))
# expect: TypeError: Expected 'self' to be a list, but got 'int' object
print(failure(() -> list.__new(dict)))
# expect: TypeError: Expected a subtype of 'list', but got 'dict'
print(failure(() -> hash([])))
# expect: TypeError: 'list' object is not hashable
try { [0, 1] * 10 ** 30 } catch MemoryError { print('too large') }
# expect: too large
