print(int(), int(2.9), int(-2.9), int(true), int(1e20), int(rational(-7, 2)))
# expect: 0 2 -3 1 100000000000000000000 -4
print(int(' -12 '), int('+0x1f'), int('ff', 16), int('0xff', 16), int('0b1', 16), int('z', 36), int('1_000'), int('0o17', 0))
# expect: -12 31 255 255 177 35 1000 15
digits = '1234567890' * 700
print(str(int(digits)) == digits, int('9' * 5000) == 10 ** 5000 - 1)
# expect: true true
print(float(), float(3), float('1e3'), float(' -.5 '), float('0x.8'), float('11.1p4', 2), float('0.1', 3), float('-inf'), float('nan'))
# expect: 0.0 3.0 1000.0 -0.5 0.5 56.0 0.333333333333333 -inf nan
print([number(it) for it in ['7', '0x10', '1.5', '1e3', '2/6', '2i', true, 2.5]], number())
# expect: [7, 16, 1.5, 1000.0, 1/3, 2.0i, true, 2.5] 0
print(bin(5), oct(-8), hex(-255), hex(0), hex(2 ** 132), bin(true))
# expect: 0b101 -0o10 -0xff 0x0 0x1000000000000000000000000000000000 0b1
print([int(it) ?? 'no' for it in ['', '-', '--1', '0x', '0x-1', '1.5', '_1', '1__0', '1 2', 'é']] == ['no'] * 10)
# expect: true
print([float(it) ?? 'no' for it in ['', '.', '+-1', '1e', '0x.', '0x1p', '1_.5', '1.2.3']] == ['no'] * 8)
# expect: true

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> int('zz')))
# expect: ValError: Invalid format for int: 'zz'
print(thrown(() -> float('2', 2)))
# expect: ValError: Invalid format for base 2 float: '2'
print(thrown(() -> int('1', 37)))
# expect: ValError: Invalid base 37: it must be from 2 to 36
print(thrown(() -> int(12, 16)))
# expect: TypeError: Expected 'obj' to be a str, but got 'int' object
print(thrown(() -> int([])))
# expect: TypeError: Could not convert 'list' object to 'int'
print(thrown(() -> float(1i)))
# expect: TypeError: Could not convert 'complex' object to 'float'
print(thrown(() -> int(nan)))
# expect: ValError: Cannot convert 'nan' to int
print(thrown(() -> int(-inf)))
# expect: OverflowError: Cannot convert '-inf' to int
print(thrown(() -> hex(1.5)))
# expect: TypeError: Expected 'obj' to be an int, but got 'float' object
print(thrown(() -> abs('a')))
# expect: TypeError: 'str' object has no absolute value
