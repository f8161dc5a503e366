# Indexes and slices count characters, whatever their size in bytes.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

s = 'héllo😀'
print(len(s), s[1], s[-1], s[1:3], s[::-1], s[::2], s[4:0:-2]) # expect: 6 é 😀 él 😀olléh hlo ol
print([s[9:], s[3:1], s[-99:2], s[1:3:-1], ''[::-1], s[::10 ** 30]]) # expect: ['', '', 'hé', '', '', 'h']
print('abcdef'[1::2], 'abcdef'[::-1], 'abcdef'[-2:], 'abc'[true]) # expect: bdf fedcba ef b
long = 'aé😀' * 100
print(long[200], long[150:154], long[250:100:-50], long.find('😀', 200)) # expect: 😀 aé😀a é😀a 200
print(list(s), next(iter(s))) # expect: ['h', 'é', 'l', 'l', 'o', '😀'] h
print(thrown(() -> s[6])) # expect: IndexError: Index out of range
print(thrown(() -> s[-(10 ** 30)])) # expect: IndexError: Index out of range
print(thrown(() -> s['a'])) # expect: TypeError: Expected 'index' to be an int, but got 'str' object
s[0] = 'x' # error: TypeError: 'str' object does not support assignment to elements
