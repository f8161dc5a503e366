# A part of a result overflows only if it must. The expected values are mpmath's.
import m
func near(z, re, im) { ret m.isclose(z.re, re, 0, 1e-12) && m.isclose(z.im, im, 0, 1e-12) }
big = complex(1.7e308, 1.7e308)

print(m.cosh(720 + 0i), m.sinh(-720 + 0i), m.sin(720i), m.expm1(720 + 0i), m.erf(30i)) # expect: (inf+0.0i) (-inf+0.0i) infi (inf+0.0i) infi
assert near(m.exp(complex(709.9, 0.8)), 1.4083243747866555e+308, 1.4500650771141882e+308)
assert near(m.cosh(complex(710.6, 0.8)), 1.4180085113617112e+308, 1.4600362375236074e+308)
assert near(m.sin(complex(0.8, -710.6)), 1.4600362375236074e+308, -1.4180085113617112e+308)
assert near(m.log(big), 710.0734104835083, 0.7853981633974483)
assert near(m.log(complex(5e-324, 5e-324)), -744.0934983311013, 0.7853981633974483)
assert near(m.log(complex(1, 1e-20)), 5e-41, 1e-20)
assert near(m.asin(big), 0.7853981633974483, 710.7665576640682)
assert near(m.acos(complex(-1.7e+308, 1.7e+308)), 2.356194490192345, -710.7665576640682)
assert near(m.acosh(complex(1.7e+308, -1.7e+308)), 710.7665576640682, -0.7853981633974483)
assert near(m.atanh(complex(1, 1e-200)), 230.60508288968455, 0.7853981633974483)
assert near(m.atanh(complex(1e+200, 1e+200)), 5e-201, 1.5707963267948966)
assert near(m.tanh(complex(30, 1.7e+308)), 1.0, -1.6753297082272446e-26)
assert near(m.cbrt(big), 6.006181028281278e+102, 1.6093513561230985e+102)
assert near(m.sgn(big), 0.7071067811865476, 0.7071067811865476)
assert near(m.erf(complex(0.5, 26.7)), 6.616894086488192e+307, 1.4750375473951072e+306)
print(near(m.hypot(5e200, 3e200i), 4e200, 0), m.isclose(big, 0), m.isclose(big, -big)) # expect: true false false

print(m.fsum([1e308, 1e308, -1e308]) == 1e308, m.fsum([1e308, 1e308, 5e-324, -1e308, -1e308]) == 5e-324) # expect: true true
print(m.fsum([1e308, 1e308]), m.fsum([1e308, 1e308, -inf]), m.fsum([inf, -inf]), m.fsum([1, nan])) # expect: inf -inf nan nan
# Half a step past the largest float is a tie, which the least float breaks.
print(m.fsum([float.MAX, 2.0 ** 970]), m.fsum([float.MAX, 2.0 ** 970, -5e-324]) == float.MAX) # expect: inf true
