# Every directive and flag of printf.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

print('|%i|%5i|%-5i|%+5i|%-+5i|%05i|%0*i|%05i|' % (123, 123, 123, 123, 123, 123, 5, 123, -42)) # expect: |123|  123|123  | +123|+123 |00123|00123|-0042|
print('|%*i|% d|%.3d|%-05d|%ld|' % (-4, 1, 2, -3, 4, 5)) # expect: |1   | 2|-003|4    |5|
print('%b %o %x %X %#06x %x %D' % (5, 8, 255, 255, 255, -255, true)) # expect: 101 10 ff FF 0x00ff -ff 1
print('%d %X %i %i' % (2 ** 70, 2 ** 70 - 1, 2.9, -2.9)) # expect: 1180591620717411303424 3FFFFFFFFFFFFFFFFF 2 -3
print('%f %f %.3f %.0f %.0f %+08.2f %.*f' % (0.1 + 0.2, 2, 1.5, 0.5, 1.5, 3.14159, 1, 2.75)) # expect: 0.3 2.0 1.500 0 2 +0003.14 2.8
print('%.1f %.2f %05f %.1f' % (10 ** 22 + 1, -0.001, inf, nan)) # expect: 10000000000000000000001.0 -0.00   inf nan
print('%e %.2E %.0e' % (1234.5, 0.00012, 5e100)) # expect: 1.234500e+03 1.20E-04 5e+100
print('%g %g %g %g %.3g %g' % (100000, 1e6, 0.0001, 0.00001234, 999.9, 0)) # expect: 100000 1e+06 0.0001 1.234e-05 1e+03 0
print('|%5s|%-3S|%.2s|%r|%v|%c%c|%%|' % ('éé', 1, 'éab', 'a', [1], 97, 'é')) # expect: |   éé|1  |éa|'a'|[1]|aé|%|
print('%s' % [1, 2], '%s' % ((1, 2),), sprintf('%s%d', 'x', 5), len('%.70000f' % 0.5)) # expect: [1, 2] (1, 2) x5 70002
type Whole { func __integral(self) { ret 7 } }
type Real { func __float(self) { ret 2.5 } }
print('%i %.1f %f %i' % (Whole(), Whole(), Real(), Real())) # expect: 7 7.0 2.5 2
print(thrown(() -> '%s %s' % 1)) # expect: ArgError: Missing arguments, the format needs more than the 1 given
print(thrown(() -> '%s' % (1, 2))) # expect: ArgError: Given extra arguments, the format uses 1, but given 2
print(thrown(() -> '%i' % '1')) # expect: TypeError: Expected '%i' to be a number, but got 'str' object
print(thrown(() -> '%q' % 1)) # expect: ValError: Unknown format '%q'; write '%%' for a percent sign
print(thrown(() -> '1%' % ())) # expect: ValError: The format ends inside a '%'; write '%%' for a percent sign
for format in ('%999999999999i', '%099999999999999999999999i', '%.999999999999f', '%.999999999999e') {
    assert thrown(() -> format % 1.5).startswith('MemoryError')
}
