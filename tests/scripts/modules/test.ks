from test import assert_eq, assert_ne, assert_near, assert_throws
func fails(f) { try { f() } catch as e { print(type(e), e) } }

assert_eq([1], [1.0])
assert_ne(1, '1')
assert_near(0.1 + 0.2, 0.3)
assert_near(inf, inf)
assert_near(1i, 1.05i, 0.1)
print(assert_throws(ValError, () -> 1 / 0)) # expect: Division by 0
print(type(assert_throws((KeyError, TypeError), hash, []))) # expect: TypeError

fails(() -> assert_eq('a', 1)) # expect: AssertError Assertion failed: 'a' == 1
fails(() -> assert_ne(1, 1, 'ids')) # expect: AssertError ids: 1 != 1
fails(() -> assert_near(1, 1.5, 0.25)) # expect: AssertError Assertion failed: 1 is not within 0.25 of 1.5
fails(() -> assert_near(nan, nan, 1)) # expect: AssertError Assertion failed: nan is not within 1 of nan
fails(() -> assert_throws(Error, () -> 7)) # expect: AssertError Expected Error, but the call returned 7
fails(() -> assert_throws(KeyError, () -> 1 / 0)) # expect: AssertError Expected KeyError, but the call threw MathError('Division by 0')
fails(() -> assert_throws(TypeError, 5)) # expect: TypeError Expected 'f' to be callable, but got 'int' object
try { assert_throws(Error, exit) } catch ExitException { print('exit passes') } # expect: exit passes
