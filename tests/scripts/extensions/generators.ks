func fibs() { a, b = 0, 1; while true { yield a; a, b = b, a + b } }
print(fibs().skip(1).filter(n -> n % 2).take(4) as list, next(fibs().skip(100))) # expect: [1, 1, 3, 5] 354224848179261915075

func lazy(n=2, *more) { print('started'); for i in range(n), yield i; ret; yield 'never' }
g = lazy(); print('made') # expect: made
print(next(g), list(g), list(g), next(g) ?? 'done')
# expect: started
# expect: 0 [1] [] done

func walk(tree) { if isinst(tree, list) { for branch in tree, for leaf in walk(branch), yield leaf } else yield tree }
print([*walk([1, [2, [3, []]], 4])]) # expect: [1, 2, 3, 4]
type Bag { func __iter(self) { yield 1, 2; yield none } }
print(list(Bag())) # expect: [(1, 2), none]

func shares() { n = 0; yield func { outer n; n += 5 }; yield n }
g = shares(); next(g)(); print(next(g)) # expect: 5

func guarded() { try { yield 1; ret } finally { yield 2; print('done') } }
a, b = guarded() # expect: done
print(a, b) # expect: 1 2

# A suspended clause keeps its exception to itself.
func handling() { try { 1 / 0 } catch { yield 1; nope } }
g = handling(); next(g)
try { [][0] } catch as e { print(e.cause) } # expect: none
try { next(g) } catch as e { print(type(e.cause), list(g)) } # expect: MathError []
func cleaning() { try { 1 / 0 } finally { yield 1 } }
g = cleaning(); next(g)
try { [][0] } catch as e { print(e.cause) } # expect: none
try { next(g) } catch as e { print(type(e), e.cause) } # expect: MathError none

# An error in the consumer is not thrown into the generator.
func catcher() { try { yield 1; yield 2 } catch { print('wrong') } }
g = catcher(); try { for x in g, nope } catch { print(next(g)) } # expect: 2

func itself() { yield next(running) }
running = itself(); print(next(running) ?? 'already running') # expect: already running
lazy2 = func (a) { yield a }
lazy2() # error: ArgError
