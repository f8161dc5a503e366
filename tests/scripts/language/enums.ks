enum C { A, B, D = 7, E }
print(C.A, C.E as int, C('B'), C(7), C.B + 1, C.B == 1, C.B === C(1)) # expect: C.A 8 C.B C.D 2 true true
func local(base) { ret enum { X = base * 2, Y, } }
print(local(5).Y as int, local(-1).Y as int) # expect: 11 -1
K = enum.make('K', [('A', 0), ('B', 1)]); K.other = x -> 1 - x
print(K.A.other(), K.B.name, 'ab'[K.B], 1 if K.A else 0) # expect: 1 B b 0
print(A ?? 'not in scope') # expect: not in scope
