func thrice(f) { ret [f(log = []) ?? 'threw' for i in range(3)][-1], log }

print(thrice(func (log) { try { ret 1 } finally { log.push('f') } })) # expect: (1, ['f'])
print(thrice(func (log) { x = 1; try { ret x } finally { x = 2 } })) # expect: (1, [])
print(thrice(func (log) { try { ret 1 } finally { ret 2 } })) # expect: (2, [])
print(thrice(func (log) { try { nope } finally { ret 'dropped' } })) # expect: ('dropped', [])
print(thrice(func (log) { try { ret 1 } finally { nope } })) # expect: ('threw', [])
print(thrice(func (log) { try { nope } catch { ret 1 } finally { log.push('f') } })) # expect: (1, ['f'])
print(thrice(func (log) { try { nope } catch { throw } finally { log.push('f') } })) # expect: ('threw', ['f'])

print(thrice(func (log) {
    for i in range(5) {
        try {
            try { if i == 0, cont; if i == 2, break; log.push('body') } finally { log.push(i) }
        } finally { log.push('outer') }
        log.push('after')
    }
})) # expect: (none, [0, 'outer', 'body', 1, 'outer', 'after', 2, 'outer'])

# An exit from the block itself replaces the one that was under way.
print(thrice(func (log) { for i in range(2) { try { ret i } finally { cont } }; ret 'end' })) # expect: ('end', [])
print(thrice(func (log) { while true { try { nope } finally { break } }; ret 'end' })) # expect: ('end', [])
print(thrice(func (log) {
    try { ret 'first' } finally { while true { try { ret 'second' } finally { break } } }
})) # expect: ('first', [])
print(thrice(func (log) {
    try { ret 'kept' } finally { try { nope } catch { log.push('c') } finally { log.push('f') } }
})) # expect: ('kept', ['c', 'f'])

# A loop inside the guarded code is left without running the block.
print(thrice(func (log) { try { for i in range(3) { break }; log.push('on') } finally { log.push('f') } })) # expect: (none, ['on', 'f'])

try { try { 1 / 0 } finally { nope } } catch as e { print(type(e), type(e.cause)) } # expect: NameError MathError
try { try { 1 / 0 } finally { print('f') } } catch as e { print(e.cause) }
# expect: f
# expect: none
try { try { 1 / 0 } catch { try {} finally { nope } } } catch as e { print(type(e.cause)) } # expect: MathError
func dropped() { try { nope } finally { ret } }
dropped(); try { 1 / 0 } catch as e { print(e.cause) } # expect: none
try { ret } finally { print('at the end of the file') } # expect: at the end of the file
