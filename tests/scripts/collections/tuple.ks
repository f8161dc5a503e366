# tuple and attrtuple.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(tuple(), tuple('a'), tuple([1, 2]), (1,) + (2,), (1, 2) * 2, 0 * (1,))
# expect: () ('a',) (1, 2) (1, 2) (1, 2, 1, 2) ()
print((1, 2).index(2), (1, 1).count(1), 1 in (1,), (1, 'a') < (1, 'b'), (1,) == (1.0,), () >= (1,))
# expect: 1 2 true true true false
print(hash((1, 2, 3)), hash(()), hash((1, (2,))) == hash((1.0, (2.0,))))
# expect: 4415556888914394581 0 true
t = ([],); t[0].push(t)
print(t)
# expect: ([(...)],)
print(failure(() -> hash(([],))))
# expect: TypeError: 'list' object is not hashable
print(failure(() -> (1,) + [2]))
# expect: TypeError: Binary operator '+' undefined for 'tuple' and 'list'
P = attrtuple.make('P', ['x', 'count'])
p = P((1, 'a'))
print(p, p.x, p.count, p[1], len(p), p == (1, 'a'), P(1, 'a') in {p}, isinst(p, attrtuple), deepcopy(p).x)
# expect: P(x=1, count='a') 1 a a 2 true true true 1
print(failure(func { p.x = 2 }))
# expect: AttrError: Cannot change attribute 'x' of 'P' object
print(failure(func { del p.x }))
# expect: AttrError: Cannot change attribute 'x' of 'P' object
print(failure(() -> p.y))
# expect: AttrError: 'P' object had no attribute 'y'
print(failure(() -> P([1])))
# expect: SizeError: Expected 2 items for 'P', but got 1
print(failure(() -> attrtuple.make('Q', ['a', 'a'])))
# expect: ValError: Field 'a' is given twice
print(failure(() -> attrtuple(())))
# expect: TypeError: 'attrtuple' has no fields; make a type with 'attrtuple.make'
