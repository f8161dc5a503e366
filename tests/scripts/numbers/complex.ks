z = 1 + 2i
print(z, 2i, 1 - 0.5i, complex(), complex(3), complex(1, -0.0), complex(z, z))
# expect: (1.0+2.0i) 2.0i (1.0-0.5i) 0.0i (3.0+0.0i) (1.0-0.0i) (-1.0+3.0i)
print(z.re, z.real, z.im, z.imag, abs(z), ~z, z.conj(), -z)
# expect: 1.0 1.0 2.0 2.0 2.23606797749979 (1.0-2.0i) (1.0-2.0i) (-1.0-2.0i)
print(z * (3 + 4i), z - 1, z / (3 + 4i), z + rational(1, 2), (1e300 + 1e300i) / (1e300 + 1e300i))
# expect: (-5.0+10.0i) 2.0i (0.44+0.08i) (1.5+2.0i) (1.0+0.0i)
print(1i ** 2, z ** -1, 0i ** 0, 0i ** 2.5, (1i ** 1i).re, repr(0.1i + 0.2i))
# expect: (-1.0+0.0i) (0.2-0.4i) (1.0+0.0i) 0.0i 0.207879576350762 0.30000000000000004i
print([complex(it) for it in ['(1.0+2.0i)', '1e+2-1e-1i', '-i', '3', '1 + 2i', '1e+2i']])
# expect: [(1.0+2.0i), (100.0-0.1i), -1.0i, (3.0+0.0i), (1.0+2.0i), 100.0i]

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> z / 0))
# expect: MathError: Division by 0
print(thrown(() -> z % 2))
# expect: MathError: Cannot 'mod' complex numbers
print(thrown(() -> z // 2))
# expect: MathError: Cannot 'floordiv' complex numbers
print(thrown(() -> 0i ** -1))
# expect: MathError: Cannot raise 0 to negative power
print(thrown(() -> complex('1+')))
# expect: ValError: Invalid format for complex: '1+'
