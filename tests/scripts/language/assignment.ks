x = 1; print(x++, x, ++x, --x, x--, x) # expect: 1 2 3 2 2 1
x = y = 3; print(x += 1, y) # expect: 4 3
a = [1]; b = a; a += [2]; print(a, b) # expect: [1, 2] [1]

func all_of(n) { ret [n += 3, n -= 1, n *= 6, n //= 2, n %= 7, n **= 3, n <<= 2, n >>= 1, n &= 15, n |= 4, n ^= 1, n /= 2] }
print(all_of(1)) # expect: [4, 3, 18, 9, 2, 8, 32, 16, 0, 4, 5, 2.5]

o = object(); o.n = o.m = 1; d = {'k': 1}
print(o.n++, ++o.n, o.m += 5, d['k']--, --d['k'], d['j'] = 4, d) # expect: 1 3 6 1 -1 4 {'k': -1, 'j': 4}

type Grid {
    func __init(self) { self.cells = {} }
    func __getelem(self, i, j) { ret self.cells.get((i, j), 0) }
    func __setelem(self, i, j, v) { self.cells[(i, j)] = v; ret 'ignored' }
}
g = Grid(); print(g[1, 2] = 5, g[1, 2] += 2, g[0, 0]++, g.cells) # expect: 5 7 0 {(1, 2): 7, (0, 0): 1}

func f(a, b=0) { ret (a, b) }
print(f(b=5), b) # expect: (5, 0) 5

func grow() { s = 'a'; t = s; s += 'b'; u = s; s += 'c'; u += 'd'; ret s, t, u }
print(grow()) # expect: ('abc', 'a', 'abd')
never += 1 # error: NameError: Unknown name: 'never'
