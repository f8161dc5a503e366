func k() { ret 1 }
s = 0; for i in range(120) { if i == 100, k = () -> 2; s += k() }
print(s) # expect: 140

# The method changes under a frame that relies on it.
type A { func v(self) { ret 1 } }
func swap(i) { if i == 100, A.v = self -> 2 }
func run(a) { s = 0; for i in range(120) { swap(i); s += a.v() }; ret s }
print(run(A())) # expect: 140
