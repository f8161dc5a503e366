# In parentheses, a condition and a message are not a tuple.
func failure(f) { try { f(); ret 'passes' } catch AssertError as e { ret str(e) } }
a = false

print(failure(func { assert(a, 'one') }), failure(func { assert (a, 'two',) })) # expect: one two
print(failure(func {
    assert(
        1 > 2,
        'three',
    )
})) # expect: three
print(failure(func { assert(1 > 2,) })) # expect: Assertion failed: '1 > 2'
print(failure(func { assert(a,), 'four' }), failure(func { assert(a), 'five' })) # expect: four five
print(failure(func { assert(!a, 1 / 0) }), failure(func { assert (a, 1) == (false, 1) })) # expect: passes passes
