# Text to numbers and back, in code that was compiled for the plain cases.

func parse(cell) {
    ret (int(cell) ?? none, float(cell) ?? none, int(cell, 16) ?? none)
}
for i in range(12), parse(['12', 'x'][i % 2])
print(parse(' -12\n'), parse('1_0'), parse('0x1F')) # expect: (-12, -12.0, -18) (10, 10.0, 16) (31, 31.0, 31)
print(parse('1.5'), parse(''), parse('+-1'))        # expect: (none, 1.5, none) (none, none, none) (none, none, none)
print(parse('ff'), parse('é'), parse('9' * 20)[0])  # expect: (none, none, 255) (none, none, none) 99999999999999999999

func digits(text) {
    total = 0
    for c in text, total += int(c)
    ret total
}
for i in range(12), digits(str(i * 77))
print(digits('909'), digits('9:') ?? 'no', digits('/') ?? 'no') # expect: 18 no no

func show(a, b) {
    ret [f'{a}|{b:>4}', '%s|%4s' % (a, b), 'x' + a]
}
type Loud { func __str(self) { ret 'LOUD' } }
for i in range(12), show(i, 'ab')
print(show(-1 << 60, 'é'))  # expect: ['-1152921504606846976|   é', '-1152921504606846976|   é', 'x-1152921504606846976']
print(show(0.1 + 0.2, 7))   # expect: ['0.3|   7', '0.3|   7', 'x0.3']
print(show(Loud(), none))   # expect: ['LOUD|none', 'LOUD|none', 'xLOUD']

func hexadecimal(n) {
    ret '%x' % n
}
for i in range(12), hexadecimal(i)
print(hexadecimal(255.5), hexadecimal((255,)), hexadecimal('a') ?? 'no') # expect: ff ff no

# Matches that are read by turns each keep their groups.
func fields(pattern, first, second) {
    a, b = pattern.find(first), pattern.find(second)
    ret [a[1], b[1], a[2], b['unit'], a[0]]
}
measure = `([0-9]+)(?P<unit>[a-zµ]+)?`
for i in range(12), fields(measure, '1m', '2s')
print(fields(measure, 'é 10', '25µs')) # expect: ['10', '25', none, 'µs', '10']

# An error that is thrown on has its message and its frames.
func skip_early_errors(cells) {
    for i, cell in enumerate(cells) {
        try {
            int(cell[1:])
        } catch ValError {
            if i > 20, throw
        }
    }
}
skip_early_errors(['#1', '#é'] * 12) # error: ValError: Invalid format for int: 'é'
