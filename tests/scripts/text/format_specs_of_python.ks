# The letters and flags that Python has, and fields inside a spec.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

print(f'[{42:5d}] {true:d} {-1234567:_d} {65535:#_X} {5:#06b} {233:c} {1234:n} {0.5:n}') # expect: [   42] 1 -1_234_567 0XFFFF 0b0101 é 1234 0.5
print(f'{0.256:.1%} {1:%} {-0.5:08.1%} {rational(1, 8):.1%} {123.4:,.0%}') # expect: 25.6% 100.000000% -0050.0% 12.5% 12,340%
print(f'[{7: d}] [{7:-3}] [{-7:=5}] [{7:*=+5}] {1234:0=9,} {-0.001:z.1f} {-0.0:z}') # expect: [ 7] [  7] [-   7] [+***7] 0,001,234 0.0 0.0
print(f'{1.5:.1E} {inf:F} {1e-9:G} {2.0:#.0f} {2.0:#.0e} {2.0:#g} {1 - 2i:.0E}') # expect: 1.5E+00 INF 1E-09 2. 2.e+00 2.00000 (1E+00-2E+00i)

x, w, p = 3.14159, 7, 2
print(f'[{x:{w}.{p}f}] [{"a":{"*"}^{w - 2}}] [{x:{"+.1e"}}] [{1:{w:02}}] {1:{<3}') # expect: [   3.14] [**a**] [+3.1e+00] [0000001] 1{{
func order(n) { ret f'[{n:{n += 1}}] {n}' }
func column(width) { ret n -> f'[{n:{width}}]' }
print(order(2), column(3)(1)) # expect: [  2] 3 [  1]

print(thrown(() -> f'{x:d}')) # expect: TypeError: Expected 'value' to be an int, but got 'float' object
print(thrown(() -> f'{x:{"q"}}')) # expect: ValError: Invalid format 'q': unexpected 'q'
print(thrown(() -> f'{"a":=5}')) # expect: ValError: The '=' of a format spec is only for numbers
print([thrown(() -> eval(it)).split(':')[0] for it in ["f'{x:{w}'", "f'{x:{w'", "f'{x:{", "f'{x:.2d}'"]] as set)
# expect: {'SyntaxError'}
