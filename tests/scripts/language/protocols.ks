type Pair { func __add(L, R) { ret (type(L), type(R)) }; func __mul(L, R) { ret undefined } }
type Right { func __mul(L, R) { ret 'right' }; func __matmul(L, R) { ret '@' }; func __neg(self) { ret '-' }; func __sqig(self) { ret '~' } }
print(Pair() + 1, 1 + Pair(), Pair() * Right(), Pair() * 2 ?? 'neither') # expect: (Pair, int) (int, Pair) right neither
print(1 @ Right(), -Right(), ~Right()) # expect: @ - ~

type Version { func __init(self, n) { self.n = n }; func __cmp(L, R) { ret L.n - R.n } }
type Any { func __eq(L, R) { ret true } }
v = Version(1)
print(v < Version(2), v >= Version(2), v == v, v == Version(1), Any() != 1, 1 == Any()) # expect: true false true false false true

type Empty { func __len(self) { ret 0 } }
type Sure extends Empty { func __bool(self) { ret true } }
print([1 if x else 0 for x in [Empty(), Sure(), v, 0.0, '', (0,), none]]) # expect: [0, 1, 1, 0, 0, 1, 0]

type Echo {
    real = 'found'
    func __getelem(self, i, j) { ret i + j }
    func __call(self, x) { ret -x }
    func __getattr(self, name) { ret name }
    func __setattr(self, name, value) { print('set', name, value) }
    func __delelem(self, key) { print('del', key) }
    func __contains(self, x) { ret x > 0 }
}
e = Echo()
print(e[1, 2], e(3), e.zz, e.real, 1 in e, 0 !in e) # expect: 3 -3 zz found true true
e.a = 1 # expect: set a 1
del e[4] # expect: del 4

type Count { func __init(self) { self.n = 0 }; func __next(self) { if self.n == 2, throw OutOfIterException(); ret self.n += 1 } }
type Counts { func __iter(self) { ret Count() } }
print(list(Count()), [*Counts()], [n for n in Counts()]) # expect: [1, 2] [1, 2] [1, 2]

type Two { func __integral(self) { ret 2 } }
print(Two() + 1, 'abc'[Two()], int(Two()), '%i' % Two()) # expect: 3 c 2 2

# Operators look on the type only.
v.__add = (L, R) -> 'own'; print(v + 1 ?? 'no') # expect: no

# The end of a loop is only what its own iterator throws.
for x in [1], next(iter([])) # error: OutOfIterException
