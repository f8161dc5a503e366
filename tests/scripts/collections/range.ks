# range, for ints of any size.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(range(5), range(0, 5), range(1, 5), range(1, 5, 2), range(true))
# expect: range(5) range(5) range(1, 5) range(1, 5, 2) range(1)
print(len(range(0, 5, 2)), len(range(5, 0, -2)), len(range(5, 0)), len(range(0, 6, 2)), bool(range(0)))
# expect: 3 3 0 3 false
r = range(10, 0, -3)
print(r.start, r.end, r.step, r[0], r[-1], list(r[1:]), list(r[::-1]), list(r[9:]), list(reversed(r)))
# expect: 10 0 -3 10 1 [7, 4, 1] [1, 4, 7, 10] [] [1, 4, 7, 10]
print(10 in r, 1 in r, 0 in r, 5 in r, 13 in r, 4.0 in r, 4.5 in r, inf in r, 'a' in r, 4 + 0i in r)
# expect: true true false false false true false false false true
print(range(0) == range(5, 1), range(1, 2) == range(1, 3, 5), range(3) == range(4), range(3) == [0, 1, 2], range(0, 3) in {range(3)})
# expect: true true false false true
big = range(2 ** 70, 2 ** 70 + 5, 2)
print([n - 2 ** 70 for n in big], [n - 2 ** 70 for n in reversed(big)], big[1] - 2 ** 70, 2 ** 70 + 3 in big)
# expect: [0, 2, 4] [4, 2, 0] 2 false
print(len(range(10 ** 40)) == 10 ** 40, range(10 ** 40)[-2:][0] == 10 ** 40 - 2)
# expect: true true
print(list(range(2 ** 49 - 1, 2 ** 49 + 1)))
# expect: [562949953421311, 562949953421312]
print(failure(() -> r[4]))
# expect: IndexError: Index out of range
print(failure(() -> r[-5]))
# expect: IndexError: Index out of range
print(failure(() -> range(1, 2, 0)))
# expect: ValError: The step of a range cannot be 0
print(failure(() -> range(1.5)))
# expect: TypeError: Expected 'end' to be an int, but got 'float' object
