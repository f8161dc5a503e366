print(0b101, 0o17, 0d19, 0xfF, 0x.8, 0b11.1p4, 2., .5, 1.2e3) # expect: 5 15 19 255 0.5 56.0 2.0 0.5 1200.0
print(2i, 2.i, 0x7Bi, 1.5I) # expect: 2.0i 2.0i 123.0i 1.5i
print(140737488355328, -9223372036854775808, 0xffffffffffffffffff) # expect: 140737488355328 -9223372036854775808 4722366482869645213695
print(true, false, none, inf, -inf, nan, -0.0) # expect: true false none inf -inf nan -0.0
print('\x61\u0062\U00000063\N[GREEK SMALL LETTER PI]', "it's", '\'') # expect: abcπ it's '
print(repr("""a
"b" c""")) # expect: 'a\n"b" c'
print([,], (,), {,}, (), (1,), (1), [1, 2,], {1: 2,}) # expect: [] () {} () (1,) 1 [1, 2] {1: 2}
print([*'ab', 1], (*range(2),), {*[1, 1]}, [*[], *[]]) # expect: ['a', 'b', 1] (0, 1) {1} []

# Constants that are equal but of different types stay apart.
print([1, 1.0, true, 0, 0.0, -0.0, false], (1, 2), (1.0, 2)) # expect: [1, 1.0, true, 0, 0.0, -0.0, false] (1, 2) (1.0, 2)

# A literal makes a new container each time.
func fresh() { ret [1, 2], {'a': 1}, {1} }
for i in range(3) { xs, d, s = fresh(); xs.push(i); d[i] = i; s.add(i) }
print(fresh()) # expect: ([1, 2], {'a': 1}, {1})
