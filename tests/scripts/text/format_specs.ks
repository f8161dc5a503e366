# What each part of a format spec does.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

x, s = 1.2, 'ébcd'
print(f'|{x:8}|{x:~<5}|{s:_^8.2}|{s:6}|{s:→>6}|{s:r}|{none:5}|{7:3s}|') # expect: |     1.2|1.2~~|___éb___|ébcd  |→→ébcd|'ébcd'|none |7  |
print(f'{1 / 3:.4} {5:.2} {x:f} {x:.1e} {1e-7:g} {x:+} {-x:07.2f} {x:<05}') # expect: 0.3333 5.00 1.200000 1.2e+00 1e-07 +1.2 -001.20 1.200
print(f'{255:04x} {255:X} {-5:08b} {8:o} {2 ** 64:x}') # expect: 00ff FF -0000101 10 10000000000000000
print(f'{1234567:,} {-123:,} {-1234.5:,.2f} {10 ** 21:,} {1234:08,} {1234:09,}') # expect: 1,234,567 -123 -1,234.50 1,000,000,000,000,000,000,000 0,001,234 0,001,234
print(f'{rational(1, 3):.3} {rational(1, 3):5} {1 - 2i:.1f} {true:5} {-inf:06}') # expect: 0.333   1/3 (1.0-2.0i)  true   -inf
print(thrown(() -> f'{x:x}')) # expect: TypeError: Expected 'value' to be an int, but got 'float' object
print(thrown(() -> f'{s:.2f}')) # expect: TypeError: Expected 'value' to be a real number, but got 'str' object
print(thrown(() -> f'{s:é<99999999999999999999999}').startswith('MemoryError')) # expect: true
print(thrown(() -> f'{x:.99999999999999999999999}').startswith('MemoryError')) # expect: true
print(thrown(() -> f'{1:099999999999999999999999,}').startswith('MemoryError')) # expect: true
