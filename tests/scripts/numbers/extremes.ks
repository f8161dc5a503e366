# Arithmetic near the ends of the range of floats.
import m
func near(z, re, im) { ret m.isclose(z.re, re, 0, 1e-12) && m.isclose(z.im, im, 0, 1e-12) }

print(int(1e16 // 3), int(-1e16 // 3), divmod(1e16, 3)[1]) # expect: 3333333333333333 -3333333333333334 1.0
print(1 // 0.1, -5e-324 // 1e300, -1 // inf, inf // 2, 1e308 // 1e-308) # expect: 9.0 -1.0 -1.0 nan inf

big, tiny = complex(1e308, 1e308), complex(5e-324, 5e-324)
print(big / big, tiny / tiny, big / tiny, 1 / complex(inf, inf) == 0) # expect: (1.0+0.0i) (1.0+0.0i) (inf+0.0i) true
z = complex(1.4e154, 0.5e154)
print(near(z * z, 1.71e308, 1.4e308), z ** 2 == z * z, big * big.conj()) # expect: true true (inf+0.0i)
print(complex(inf, 0) * 2, complex(inf, 1) / 2, (complex(inf, 0) * 0).re) # expect: (inf+0.0i) (inf+0.5i) nan
print((1e200 + 0i) ** 3, (1e200 + 0i) ** -2 == 0, (1e-200 + 0i) ** -2) # expect: (inf+0.0i) true (inf+0.0i)
print((-10 + 0i) ** 401, (10i) ** 401, (10 + 0i) ** 400.5) # expect: (-inf+0.0i) infi (inf+0.0i)
print(near(complex(1.7e308, 1.7e308) ** 0.5, 1.4325088230154573e154, 5.933645827121221e153)) # expect: true
