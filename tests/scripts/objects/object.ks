func fails(f) { try { f() } catch as e { print(repr(e)) } }

type P { func __init(self, x) { self.x = x } }
p = P(1)
print(repr(p) == "<'P' @ 0x%X>" % id(p), str(p) == repr(p), hash(p) == id(p)) # expect: true true true
print(p == p, p == P(1), bool(p)) # expect: true false true

# `__attr` is the dict in which the attributes live.
view = p.__attr
view['y'] = 2
p.z = 3
print(p.y, view, view === p.__attr) # expect: 2 {'x': 1, 'y': 2, 'z': 3} true
del view['x']
print(hasattr(p, 'x'), (1).__attr) # expect: false {}

type Doubling {
    func __setattr(self, name, value) { object.__setattr(self, name, value * 2) }
    func __delattr(self, name) { print('deleting', name); object.__delattr(self, name) }
}
d = Doubling()
d.a = 4
print(d.a) # expect: 8
del d.a # expect: deleting a
print(d.__attr) # expect: {}

type Shown { func __repr(self) { ret 'shown' } }
print(Shown(), [Shown()]) # expect: shown [shown]

type Single {
    func __new(tp, *args) { ret tp.only ?? (tp.only = object.__new(tp)) }
}
print(Single() === Single()) # expect: true

print(none, undefined, ..., type(none)() === none) # expect: none undefined ... true
print(len({id(x) for x in [0, 0.0, false, none, undefined, 5e-324, p]})) # expect: 7

fails(() -> object.__new(list)) # expect: TypeError('\'object.__new\' cannot make a \'list\'; use \'list.__new\'')
fails(() -> object.__new(1)) # expect: TypeError('Expected \'tp\' to be a type, but got \'int\' object')
fails(() -> object.__setattr(p, 1, 2)) # expect: TypeError('Expected \'name\' to be a str, but got \'int\' object')
object(1) # error: ArgError
