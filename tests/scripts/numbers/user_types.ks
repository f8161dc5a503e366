type Three { func __integral(self) { ret 3 } }
type Half { func __float(self) { ret 0.5 } }
type Unit { func __complex(self) { ret 1i } }
print(Three() + 1, Three() * Three(), 1 << Three(), -Three(), ~Three(), hex(Three()), abs(Three()))
# expect: 4 9 8 -3 -4 0x3 3
print(Half() + 1, Half() < Three(), Half() == 0.5, int(Half()), round(Half()), number(Half()), rational(Half()))
# expect: 1.5 true true 0 1 0.5 1/2
print(Unit() * Unit(), 1 + Unit(), complex(Unit()), complex(Half(), Three()))
# expect: (-1.0+0.0i) (1.0+1.0i) 1.0i (0.5+3.0i)

# Having `__int` makes an object convertible, and no more.
type Box { func __int(self) { ret 9 } }
print(int(Box()), Box() + 1 ?? 'no')
# expect: 9 no

type Count extends int { func twice(self) { ret self * 2 } }
type Meters extends float {}
type Point extends complex {}
type Share extends rational {}
type Flag extends bool {}
numbers = [Count('21'), Count(2 ** 130), Meters(1.5), Point(1, 2), Share(1, 2), Flag('x')]
for it in numbers, it.tag = 1
print([type(it) for it in numbers], [type(+it) for it in numbers])
# expect: [Count, Count, Meters, Point, Share, Flag] [int, int, float, complex, rational, int]
print(numbers[0].twice(), numbers[1] >> 129, numbers[2:], [it * 2 for it in numbers[2:]])
# expect: 42 2 [1.5, (1.0+2.0i), 1/2, true] [3.0, (2.0+4.0i), 1, 2]

type Pair extends number {
    func __init(self, a, b) { self.sum = a + b }
    func __integral(self) { ret self.sum }
}
print(Pair(1, 2) * 2, Pair(1, 2) == 3, hash(Pair(1, 2)), bool(Pair(1, -1)))
# expect: 6 true 3 false

type Liar { func __float(self) { ret 'a' } }
type Thrower { func __integral(self) { throw KeyError('no') } }

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> 1 + Liar()))
# expect: TypeError: '__float' returned 'str' object, not a float
print(thrown(() -> 1 + Thrower()))
# expect: KeyError: no
print(thrown(() -> int.__new(str, 1)))
# expect: TypeError: Expected a subtype of 'int', but got 'str'
print(thrown(() -> number.__new(float)))
# expect: TypeError: 'number.__new' cannot make a 'float' object
