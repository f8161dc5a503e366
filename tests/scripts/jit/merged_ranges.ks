# The range of a value that two paths give covers both, whichever path comes first.
func after(f) { for i in range(12), f(i % 2); ret f(0), f(1) }
print(after(x -> [(x & 1) && 0x7FFFFFFFFFFFFFFE]))
# expect: ([0], [9223372036854775806])
print(after(x -> [(x & 1) || 0x7FFFFFFFFFFFFFFE]))
# expect: ([9223372036854775806], [1])
print(after(x -> ((x & 1) && -7) % 5))
# expect: (0, 3)
print(after(x -> ((x & 1) || -7) // 5))
# expect: (-2, 0)
