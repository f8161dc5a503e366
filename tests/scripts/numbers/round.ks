print(round(2.5), round(-2.5), round(0.49999999999999994), round(7), round(rational(-1, 2)), round(1e20))
# expect: 3 -2 0 7 0 100000000000000000000
print(round(3.14159, 2), round(0.125, 2), round(-0.125, 2), round(2.675, 2), round(2.5, 0), round(-0.001, 1))
# expect: 3.14 0.13 -0.12 2.67 3.0 -0.0
print(round(1250, -2), round(-1250, -2), round(1250, 2), round(1250.0, -2), round(rational(2, 3), 2))
# expect: 1300 -1200 1250 1300.0 67/100
print(round(1.5, 10 ** 30), round(1.5, -(10 ** 30)), round(5, -(10 ** 30)), round(inf, 2), round(nan, 2))
# expect: 1.5 0.0 0 inf nan

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> round(1i)))
# expect: TypeError: Expected 'x' to be a real number, but got 'complex' object
print(thrown(() -> round(1.5, 1.5)))
# expect: TypeError: Expected 'digits' to be an int, but got 'float' object
