# Reading, replacing and deleting slices, and the type slice.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

x = list(range(6))
print(x[1:3], x[-2:], x[::2], x[::-2], x[4:1:-1], x[3:1], x[-99:99], x[::10 ** 30])
# expect: [1, 2] [4, 5] [0, 2, 4] [5, 3, 1] [4, 3, 2] [] [0, 1, 2, 3, 4, 5] [0]
print((1, 2, 3)[1:], (1, 2, 3)[::-1], ()[::-1], x[slice(2)])
# expect: (2, 3) (3, 2, 1) () [0, 1]
x[1:3] = 'a'; x[4:1] = (8, 9); x[-1] = 7
print(x)
# expect: [0, 'a', 3, 4, 8, 9, 7]
x = [1, 2]; x[1:1] = x
print(x)
# expect: [1, 1, 2, 2]
x[::-1] = x; x[::2] = [0, 0]
print(x)
# expect: [0, 2, 0, 1]
func without(s) { xs = list(range(7)); del xs[s]; ret xs }
print(without(-1), without(slice(1, 3)), without(slice(3, 1)))
# expect: [0, 1, 2, 3, 4, 5] [0, 3, 4, 5, 6] [0, 1, 2, 3, 4, 5, 6]
print(without(slice(1, none, 2)), without(slice(none, none, -3)), without(slice(4, 1, -1)))
# expect: [0, 2, 4, 6] [1, 2, 4, 5] [0, 1, 5, 6]
s = slice(1, 5)
print(s, slice(3), s.start, s.end, s.step, s == slice(1, 5, none), s in {slice(1, 5)})
# expect: slice(1, 5, none) slice(none, 3, none) 1 5 none true true
print(failure(() -> x[::0]))
# expect: ValError: The step of a slice cannot be 0
print(failure(() -> x[1.5:]))
# expect: TypeError: Expected 'start' to be an int, but got 'float' object
print(failure(func { x[::2] = [1] }))
# expect: SizeError: Expected 2 items for a slice with a step, but got 1
print(failure(func { x[9] = 1 }))
# expect: IndexError: Index out of range
