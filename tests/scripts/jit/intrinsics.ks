# A builtin that is compiled in place still handles all that the builtin does.
import m
func after(f, usual, *others) {
    for i in range(12), f(usual)
    print([f(x) ?? 'error' for x in others])
}
type Sized extends list { func __len(self) { ret 9 } }
after(x -> len(x), [1], 'żółw', {1: 2}, Sized(), 5)
# expect: [4, 1, 9, 'error']
after(x -> abs(x), -1, -(2 ** 49), -(2 ** 63), -0.0, 3 + 4i)
# expect: [562949953421312, 9223372036854775808, 0.0, 5.0]
after(x -> int(x), 1.5, -2.5, 1e19, nan, inf, '7')
# expect: [-3, 10000000000000000000, 'error', 'error', 7]
after(x -> float(x), 1, 2 ** 53 + 1, 10 ** 400, true)
# expect: [9.007199254740992e+15, 'error', 1.0]
after(x -> ord(x), 'a', '語', '', 'ab')
# expect: [35486, 'error', 'error']
after(x -> chr(x), 97, 233, -1, 0x110000)
# expect: ['é', 'error', 'error']
after(x -> (min(x, 1), max(x, 1)), 2, 1.0, true, nan, 'a')
# expect: [(1.0, 1.0), (true, true), (nan, nan), 'error']
after(x -> (min(x, 0.0), max(0.0, x)), 2.5, -0.0, nan)
# expect: [(-0.0, 0.0), (nan, 0.0)]
after(x -> isinst(x, int), 1, true, 2 ** 70, 1.0)
# expect: [true, true, false]
after(x -> divmod(7, x), 2, -2, 0, 2.0)
# expect: [(-4, -1), 'error', (3.0, 1.0)]
after(x -> pow(3, x, 7), 2, 0, 2 ** 64)
# expect: [1, 4]
after(x -> (x.bit_count(), x.bit_length()), 5, 0, -5, 2 ** 64)
# expect: [(0, 0), (2, 3), (1, 65)]
after(x -> [1][:x].pop(), 1, 0)
# expect: ['error']
after(x -> {1: 'one'}.get(x, 'other'), 1, 1.0, 2, [])
# expect: ['one', 'other', 'error']
after(x -> next(iter(range(x))), 1, 0)
# expect: ['error']
after(x -> (x.re, x.im), 1i, complex(nan, -0.0), 'a')
# expect: [(nan, -0.0), 'error']
after(x -> m.sqrt(x), 4.0, 9, -0.0, -1.0, -4 + 0i)
# expect: [3.0, -0.0, 'error', 2.0i]
after(x -> (m.floor(x), m.ceil(x), m.trunc(x)), 1.5, -0.5, 2.0 ** 63, nan)
# expect: [(-1, 0, 0), (9223372036854775808, 9223372036854775808, 9223372036854775808), 'error']
after(x -> m.log(x), 2.0, 1, -1.0, inf)
# expect: [0.0, 'error', inf]
