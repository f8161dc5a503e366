type A { 'The base.'; n = 3; func __init(self, x) { self.x = x }; func f(self) { ret self.x }; func plain() { ret 1 } }
type B extends A { func f(self) { ret A.f(self) + 1 } }
print(B(1).f(), B, B.__base, isinst(B(1), A), B(1).__attr, A.__doc, B.n, B.plain()) # expect: 2 B A true {'x': 1} The base. 3 1
print(type { func f(self) { ret 1 } }().f(), type extends A {}(4).x) # expect: 1 4

# A function on the type is bound, and one on the instance is not.
func call(o) { ret o.f() }
b = B(1); bound = b.f
for i in range(4), call(b)
b.f = () -> 'own'; print(call(b), bound(), call(B(5))) # expect: own 2 6
del b.f; del B.f; print(call(b)) # expect: 1
A.f = self -> 'patched'; print(call(b)) # expect: patched

type Other { func __new(tp, x) { ret x }; func __init(self, x) { print('not run') } }
type Once { made = none; func __new(tp) { ret tp.made = tp.made || object.__new(tp) }; func __init(self) { ret 5 } }
print(Other(7), Once() === Once()) # expect: 7 true

type Body { total = 0; for i in range(4) { total += i }; if total > 5, big = true; type Inner { n = 1 } }
print(Body.total, Body.big, Body.Inner.n) # expect: 6 true 1

type L extends list { func size(self) { ret len(self) } }
x = L([1]); x.push(2); x.tag = 0; print(x, x.size(), type(x)) # expect: [1, 2] 2 L
type Doubled extends list { func __getelem(self, i) { ret 2 * list.__getelem(self, i) } }
print([xs[0] for xs in [[1], [1], [1], Doubled([1])]]) # expect: [1, 1, 1, 2]
type E extends Error {}
try { throw E('m') } catch Error as e { print(repr(e), e.what) } # expect: E('m') m

func kind(f) { try { f() } catch as e { ret type(e) } }
print(kind(() -> int.x = 1), kind(() -> [].x = 1), kind(() -> type extends 5 {}), kind(() -> object[]), kind(A)) # expect: AttrError AttrError TypeError TemplateError ArgError
object().asdf # error: AttrError: 'object' object had no attribute 'asdf'
