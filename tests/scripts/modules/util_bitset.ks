# util.Bitset
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

import util
B = util.Bitset
s = B([64, 1, 3, 1]); s.add(200, 0); s.rem(3, 999, -1)
print(s, len(s), 64 in s, 3 in s, -1 in s, 'a' in s, B(27), B([0, 70]) as int == 2 ** 70 + 1, B(2 ** 130), B() as int)
# expect: util.Bitset([0, 1, 64, 200]) 4 true false false false util.Bitset([0, 1, 3, 4]) true util.Bitset([130]) 0
print(s.pop(), s.pop(), s.add(0), s.pop(), copy(s))
# expect: 0 1 none 0 util.Bitset([64, 200])
a, b = B([1, 2, 100]), B([2, 3])
print(list(a | b), list(a & b), list(a - b), list(a ^ b))
# expect: [1, 2, 3, 100] [2] [1, 100] [1, 3, 100]
print(a & b == B([2]), a == b, b <= a | b, a < a, a >= B(), a > B([1]))
# expect: true false true false true true
primes = B(range(2, 30))
for p in primes, primes.rem(*range(p * p, 30, p))
print(list(primes))
# expect: [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]
print(failure(() -> B().pop()))
# expect: KeyError: Cannot pop from an empty Bitset
print(failure(() -> s.add(-1)))
# expect: ValError: A Bitset cannot hold -1, which is negative
print(failure(() -> B(-1)))
# expect: ValError: A Bitset cannot be made from -1, which is negative
try { s.add(10 ** 30) } catch MemoryError { print('too large') }
# expect: too large
