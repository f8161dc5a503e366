func f(a, b=1) { 'Adds.'; ret a + b }
print(f, f.__name, f.__sig, f.__doc, f.__call(2)) # expect: <func 'f(a, b=1)'> f f(a, b=1) Adds. 3
print(hash, hash.__name, (x -> x).__name, (x -> x).__doc) # expect: <func 'hash(obj)'> hash <lambda> none
f.calls = 0
print(f.__attr) # expect: {'calls': 0}

type A { func g(self) {}; func h(self) {} }
a = A()
print(a.g, a.g.__name, a.g.__fullname) # expect: <func 'A.g(self)' of 'A' object> g A.g
print(a.g.__self === a, a.g.__func === A.g, f.__self) # expect: true true none
print(a.g == a.g, a.g == A().g, a.g == a.h, a.g == A.g, f == f, f != hash) # expect: true false false false true true
print({a.g: 1, f: 2, hash: 3}[a.g], a.g in [a.h, a.g]) # expect: 1 true

type Twice extends func { func __call(self, x) { ret 2 * x } }
print(Twice()(4), isinst(Twice(), func)) # expect: 8 true
print(callable(f), callable(A), callable(a.g), callable(Twice()), callable(a)) # expect: true true true true false
type(f)() # error: TypeError: A func is made by defining it
