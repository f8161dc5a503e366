# An operation specializes itself for the operands that it meets. Whatever it met before, it must
# then agree with the method of its operand's type, which is never specialized.
values = [0, -3, 7, 2 ** 47 - 1, -(2 ** 47), 2 ** 63, -0.0, 2.5, nan, true]
func outcome(f, a, b) { try { ret repr(f(a, b)) } catch as e { ret repr(e) } }

for (sign, method) in [('+', number.__add), ('*', number.__mul), ('//', number.__floordiv), ('%', number.__mod), ('<', number.__lt)] {
    site = eval(f'(a, b) -> a {sign} b')
    for a in values, for b in values {
        assert outcome(site, a, b) == outcome(method, a, b), f'{a} {sign} {b}'
    }
}

# Attribute sites meet more shapes than they can remember.
func make(n) { o = object(); for i in range(n), setattr(o, f'pad{i}', i); o.x = n; ret o }
objects = [make(n) for n in range(12)]
func bump(o) { ret o.x += 1 }
for round in range(2), r = [bump(o) for o in objects]
print(r) # expect: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]
objects[0].__attr['x'] = 50; del objects[1].pad0
print(bump(objects[0]), bump(objects[1])) # expect: 51 4

type Plain {}
func store(o) { o.x = 1 }
for i in range(4), store(Plain())
Plain.__setattr = (self, name, value) -> print('intercepted')
store(Plain()) # expect: intercepted

type Made { func __init(self) { self.x = 1 } }
func made() { ret Made() }
for i in range(4), made()
Made.__init = self -> self.x = 2; print(made().x) # expect: 2
Made.__new = tp -> 'replaced'; print(made()) # expect: replaced
