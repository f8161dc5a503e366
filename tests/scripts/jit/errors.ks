n = 0; for i in range(200) { try { n += 10 // (i % 10) * 0 } catch MathError { n += 1 } }
print(n) # expect: 20

func at(xs, i) { ret xs[i] }
func through(xs, i) { ret at(xs, i) + 1 }
xs = [1, 2, 3]; for i in range(20), through(xs, i % 3)
print(through(xs, -1)) # expect: 4
through(xs, 3) # error: IndexError
