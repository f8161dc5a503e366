# A comparison that every 64-bit int passes is folded, but the check that the int fits must stay.
LARGEST = 0x7FFFFFFFFFFFFFFF
func after(f, usual, other) { for i in range(12), f(usual); ret f(other) }
print(after(x -> x + 1 > LARGEST, 2 ** 60, LARGEST))
# expect: true
print(after(x -> x * x <= LARGEST, 2 ** 20, 2 ** 40))
# expect: false
print(after(x -> abs(x) <= LARGEST, 2 ** 60, -(2 ** 63)))
# expect: false
print(after(x -> (x * x) >> 62 < 2, 2 ** 20, 2 ** 40))
# expect: false
print(after(func (x) { square = x * x; ret square > LARGEST, square & 1 }, 2 ** 20, 2 ** 40))
# expect: (true, 0)
