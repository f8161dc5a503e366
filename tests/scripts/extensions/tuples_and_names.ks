a, b = 1, 2; a, b = b, a; print(a, b) # expect: 2 1
first, *rest = 1, 2, 3; pair = first, rest; print(pair) # expect: (1, [2, 3])
for k, v in {'x': a}.items(), print(k, v) # expect: x 2
for i, (k, v) in enumerate([(5, 6)]) { print(i, k, v) } # expect: 0 5 6
print([k * v for k, v in [(2, 3)]]) # expect: [6]
print(1_000, 0xff_ff, 1_0.5, r'\d', b'a\x00') # expect: 1000 65535 10.5 \d b'\x61\x00'

func f((x, (y, *z)), w=0) { ret () -> [x, y, z, w] }
print(f([1, 'ab'])(), (((k, v),) -> k)((7, 8)), f([1]) ?? 'too few') # expect: [1, 'a', ['b'], 0] 7 too few

# The new words are still names.
match = 1; from = 2; del = 3; outer = 4; yield = 5
print(match + from + del + outer + yield) # expect: 15
func names(match, yield) { yield += 1; ret match(yield) }
print(names(str, 1)) # expect: 2

assert true, print('not evaluated')
assert false, 'why' # error: AssertError: why
