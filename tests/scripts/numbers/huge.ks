# Ints long enough for the fast algorithms, checked by identities and by their remainders.
import m
P = 1000000007
a, b = 3 ** 90000, 7 ** 50000 + 2

product = a * b
print(product % P == pow(3, 90000, P) * (pow(7, 50000, P) + 2) % P, -a * b == -product) # expect: true true
print(divmod(product + 5, b) == (a, 5), (product - 1) // a == b - 1, -(product + 5) % b == b - 5) # expect: true true true
print(m.isqrt(a * a - 1) == a - 1, (-3) ** 90001 == -3 * a) # expect: true true

nines = 10 ** 30000 - 1
print(str(nines) == '9' * 30000, repr(-nines - 2) == '-1' + '0' * 29999 + '1') # expect: true true
print(int(str(b)) == b, int('z' * 9000, 36) == 36 ** 9000 - 1, int(hex(-a)) == -a) # expect: true true true
print(f'{nines:,}' == ','.join(['999'] * 10000), '%i' % nines == str(nines)) # expect: true true
print(eval('9' * 30000) == nines, float('0.' + '1' * 9000, 3), float('0x0.' + '8' * 9000)) # expect: true 0.5 0.533333333333333
print(round(nines, -20000) == nines + 1) # expect: true
try { int('1' * 9000 + 'x') } catch ValError { print('invalid') } # expect: invalid

modulus = 7 ** 19000
print(pow(a, 3, modulus) == a ** 3 % modulus, pow(-a, 3, -modulus) == (-a) ** 3 % -modulus) # expect: true true
print(pow(a, -1, modulus) * a % modulus, pow(a, 0, -modulus) == 1 - modulus) # expect: 1 true

x, y, common = 3 ** 9000, 5 ** 6000, 7 ** 4000
g, s, t = m.egcd(x * common, -y * common)
print(g == common, s * x - t * y, m.lcm(x * common, y * common) == x * y * common) # expect: true 1 true
third = rational(x * common, y * common)
print(third.num == x, third.den == y, third + 1 / third == rational(x * x + y * y, x * y)) # expect: true true true
long = rational(1 << 600000, 3)
print(long < long + rational(1, 7), long == long * 1, long in {long * 1: 0}) # expect: true true true

factorial = 1
for i in range(1, 12001), factorial = factorial * i % P
print(m.fact(12000) % P == factorial, m.choose(12000, 6000) * m.fact(6000) ** 2 == m.fact(12000)) # expect: true true
