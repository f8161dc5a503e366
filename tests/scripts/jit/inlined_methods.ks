# An inlined method stops applying when it is replaced, overridden, shadowed or deleted.
type Base { func value(self) { ret 1 } }
type Derived extends Base { ... }
func run(it, change) {
    total = 0
    for i in range(30) { if i == 20, change(it); total += it.value() ?? 1000 }
    ret total
}
print(run(Derived(), it -> (Base.value = self -> 2)))
# expect: 40
print(run(Derived(), it -> (Derived.value = self -> 3)))
# expect: 70
print(run(Derived(), it -> (it.value = () -> 4)))
# expect: 100
print(run(Derived(), func (it) { del Derived.value; del Base.value }))
# expect: 10060

# A bound method keeps the function that it was bound to.
Base.value = self -> 5
func bound(it) {
    method, total = it.value, 0
    for i in range(30) { if i == 20, Base.value = self -> 6; total += method() }
    ret total
}
print(bound(Base()), bound(Base()))
# expect: 150 180
