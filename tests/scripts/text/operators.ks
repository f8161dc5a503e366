# Conversion, joining, repeating, comparing and hashing of strs.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

print([str(), str(-12), str(0.1 + 0.2), str(none), str([''])]) # expect: ['', '-12', '0.3', 'none', '[\'\']']
print('a' + 1, 1.5 + 'a', 'a' + none, 'a' + [1], 2 * 'ab', 'é' * 2) # expect: a1 1.5a anone a[1] abab éé
print(['a' * 0, 'a' * -1, '' * 10 ** 30]) # expect: ['', '', '']
print('é' in 'héllo', '' in '', 'lo' !in 'hello') # expect: true true false
print('a' < 'b', 'Z' < 'a', 'é' > 'z', 'ab' <= 'a', str.__eq('a', 'a')) # expect: true true true false true
print(hash('abc'), hash(''), hash('a' * 20)) # expect: 193485963 5381 5968156533974683865
print(chr(0x61), ord('π'), ord(chr(0x10FFFF))) # expect: a 960 1114111
print(repr('a\'"\\\n\t\x00\x7F\u0085é\u200B\U0010FFFF')) # expect: 'a\'"\\\n\t\x00\x7F\u0085é\u200B\U0010FFFF'
every = ''.join(range(300).map(chr))
print(eval(repr(every)) == every) # expect: true
print(thrown(() -> 'a' * 2 ** 62).startswith('MemoryError')) # expect: true
print(thrown(() -> 'a' * 1.5)) # expect: TypeError: Binary operator '*' undefined for 'str' and 'float'
print(thrown(() -> 1 in 'a')) # expect: TypeError: Expected 'sub' to be a str, but got 'int' object
print(thrown(() -> chr(0xD800))) # expect: ValError: No character has the code point 55296
print(thrown(() -> chr(-1))) # expect: ValError: No character has the code point -1
print(thrown(() -> ord('ab'))) # expect: ValError: Expected one character, but got 'ab'
print(thrown(() -> str.upper(1))) # expect: TypeError: Expected 'self' to be a str, but got 'int' object
