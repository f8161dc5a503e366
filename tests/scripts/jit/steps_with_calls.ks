# A step that has called script code cannot start over, so whatever happens late must be finished in place.
calls = 0
func noisy(x) {
    outer calls
    calls += 1
    ret x if calls < 150 else x / 2
}
func upto(n) { for k in range(n), yield noisy(k) }
type Down {
    func __init(self, n) { self.n = n }
    func __next(self) { if self.n == 0, throw OutOfIterException(); self.n -= 1; ret noisy(self.n) }
}

func last_of(make) {
    outer calls
    calls = 0
    ret eval('make -> [r for turn in range(60) for r in make()][-2:]')(make), calls
}
print(last_of(() -> enumerate(zip([7, 8, 9], upto(5), 'abc'))))
# expect: ([(1, (8, 0.5, 'b')), (2, (9, 1.0, 'c'))], 180)
print(last_of(() -> zip(Down(3), map(noisy, range(9))))) # expect: ([(0.5, 0.5), (0.0, 1.0)], 360)
print(last_of(() -> enumerate(filter(noisy, [0, 1, 2]).map(x -> [x]), 1)))
# expect: ([(1, [1]), (2, [2])], 180)
print(last_of(() -> map((a, b) -> a + noisy(b), {1: 2, 3: 4}.values(), upto(3))))
# expect: ([2.0, 4.25], 240)
print(last_of(() -> zip(range(9), filter(noisy, range(4)), range(9).take(2).map(noisy))))
# expect: ([(0, 1, 0.0), (1, 2, 0.5)], 360)

# A function that steps the iterator that is calling it.
func greedy(x) { ret next(pairs)[0] if x == 90 else x }
pairs = enumerate(map(greedy, range(93)))
print([pair for pair in pairs][-3:]) # expect: [(89, 89), (91, 90), (92, 92)]

# Only the end of a `__next` ends the loop.
func stops(x) { if x == 70, throw OutOfIterException('from a function'); ret x }
try { for x in map(stops, range(99)), seen = x } catch OutOfIterException as e { print(seen, e.what) }
# expect: 69 from a function

# A walk over a table passes its holes, and notices a new key.
table = {k: k for k in range(99)}
for k in range(99), if k % 3, del table[k]
print(sum([k + v for k, v in table.items()])) # expect: 3168
try { for k in table { if k == 90, table[-1] = 0 } } catch Error as e { print(k, e.what) }
# expect: 90 'dict' object changed size during iteration

# `next` has a frame in the report of an error that passes through it.
func risky() { for k in range(99), yield 1 // (80 - k) }
source = risky()
while true, next(source)
# error: MathError
