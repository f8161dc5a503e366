x = 'global'
func reads_then_binds() { r = [x]; x = 'local'; r.push(x); ret r }
func maybe(bind) { if bind, x = 'local'; ret x }
func in_a_loop() { r = []; for i in range(3) { r.push(x); x = i }; ret r }
func after_a_throw() { try { nope; x = 'local' } catch {}; ret x }
func short_circuit(c) { c && (x = 'local'); ret x }
func after_a_loop(xs) { for x in xs {}; ret x }
func after_a_fallback() { [nope, x = 'local'] ?? 0; ret x }
for i in range(3), maybe(true)
print(reads_then_binds(), maybe(true), maybe(false), in_a_loop()) # expect: ['global', 'local'] local global ['global', 0, 1]
print(after_a_throw(), short_circuit(0), after_a_loop([]), after_a_fallback(), x) # expect: global global global global global

n = 1; func bump() { n += 1; ret n }
print(bump(), bump(), n) # expect: 2 2 1

# A read passes over each enclosing variable that is not bound yet.
func outermost() {
    func middle() {
        inner = () -> x
        r = [inner()]; bind_outermost(); r.push(inner()); x = 'middle'; r.push(inner())
        ret r
    }
    func bind_outermost() { outer x; x = 'outermost' }
    ret middle()
    x = 'never'
}
print(outermost()) # expect: ['global', 'outermost', 'middle']

if true { in_a_block = 1 }; print(in_a_block) # expect: 1

func size() { ret len('ab') }
for i in range(4), size()
len = s -> 'mine'; print(size()) # expect: mine
del len; print(size()) # expect: 2

# The enclosing type comes last, after the builtins.
type T {
    x = x + '!'; only_here = 3
    func abs(self) { ret abs(-only_here), x }
}
print(T.x, T().abs(), only_here ?? 'hidden') # expect: global! (3, 'global') hidden

func unbound() { if false, y = 1; ret y }
unbound() # error: NameError: Unknown name: 'y'
