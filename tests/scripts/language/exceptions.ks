try { 1 / 0 } catch KeyError { print(1) } catch (TypeError, MathError) as e { print(e) } # expect: Division by 0
try { nope } catch as e { print(type(e)) } # expect: NameError
try { [][0] } catch KeyError -> e { print(type(e)) } # expect: IndexError
try { try { 1 / 0 } catch KeyError { print('inner') } } catch { print('outer') } # expect: outer
try { throw 'text' } catch as e { print(type(e)) } # expect: TypeError
try { assert 1 == 2 } catch as e { print(e) } # expect: Assertion failed: '1 == 2'

# A clause's types are evaluated only when it is reached, and its errors skip its siblings.
try { 1 / 0 } catch MathError { print('first') } catch nope { print('second') } # expect: first
try { try { 1 / 0 } catch MathError { nope } catch NameError { print('sibling') } } catch { print('outer') } # expect: outer
try { try { 1 / 0 } catch (MathError('an instance'),) {} } catch as e { print(type(e)) } # expect: TypeError

# A bare throw means the exception of its own clause.
func rethrow() {
    try { throw ValError('first') } catch as e {
        e = 'rebound'
        try { throw KeyError('second') } catch {}
        throw
    }
}
for i in range(3) { try { rethrow() } catch as e { last = e } }
print(repr(last), last.cause) # expect: ValError('first') none

# However a clause is left, its exception is no longer the cause of later ones.
func leave() { for i in range(2) { try { 1 / 0 } catch { if i, ret; cont } } }
leave(); 1 / 0 ?? 0
try { nope } catch as e { print(e.cause) } # expect: none
try { try { 1 / 0 } catch { leave(); nope } } catch as e { print(type(e.cause)) } # expect: MathError

func progress() { n = 0; try { n = 1; n = 2; nope; n = 3 } catch { ret n } }
for i in range(3), progress()
print(progress()) # expect: 2

try { sorted([2, 1], x -> x.nope) } catch AttrError { print('through a builtin') } # expect: through a builtin
try { try { exit(1) } catch { print('wrong') } } catch ExitException { print('passed') } # expect: passed
try { throw Error('x') } catch { throw } # error: Error: x
