# Results that other kscript implementations give too, so scripts may rely on them.
import m

print(hash(1), hash('abc'), hash((1, 2, 3))) # expect: 1 193485963 4415556888914394581
print(hash([1, 2, 3] as tuple) == hash((1, 2, 3)), hash(o = object()) == id(o)) # expect: true true
print(float.EPS, float.MIN, float.MAX, float.DIG) # expect: 2.22044604925031e-16 2.2250738585072e-308 1.79769313486232e+308 15
print([4 / 4, -3 / 4, -3 // 4, 0 ** 0, abs(-2.0), abs(2 + 1i)]) # expect: [1.0, -0.75, -1, 1, 2.0, 2.23606797749979]
print([a % b for a in (5, -5) for b in (3, -3)], m.sqrt(-4 + 0i)) # expect: [2, -1, 1, -2] 2.0i
print(0D19, 0B101, 0O17, 0XaB, 2.5E2, 0b1.01P3, 3I) # expect: 19 5 15 171 250.0 10.0 3.0i
print([x as bool for x in (0, 3, 0.0, 0i, '', 'a', (), [0])]) # expect: [false, true, false, false, false, true, false, true]
print(nan == nan, nan < 1, nan >= 1) # expect: false false false
print([type(1 + x) for x in (true, rational(1, 2), 0.5, 1i)]) # expect: [int, rational, float, complex]
print(issub(bool, number), issub(number, float), isinst(2, (str, number))) # expect: true false true
print(repr(repr('hi')), chr(0x7a), ord('z'), {3, 1, 3}) # expect: '\'hi\'' z 122 {3, 1}
printf('[%6i][%+6i][%-6i][%-+6i][%06i][%0*i]\n', 42, 42, 42, 42, 42, 4, 42) # expect: [    42][   +42][42    ][+42   ][000042][0042]
printf('%I %D %B %O %x %X %F %.*s %%\n', 1, 2, 5, 8, 171, 171, 0.5, 2, 'abc') # expect: 1 2 101 10 ab AB 0.5 ab %

# A key that is deleted loses its place, and one that is assigned again keeps it.
d = {'a': 1, 'b': 2, 'c': 3}
del d['a']; d['a'] = 4; d['b'] = 5
print(d) # expect: {'b': 5, 'c': 3, 'a': 4}

type Named extends object { func __str(self) { ret 'a name' } }
print(Named, Named(), `<'Named' @ 0x[0-9A-F]+>`.exact(repr(Named()))) # expect: Named a name true
