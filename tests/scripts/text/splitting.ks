# Taking strs apart and putting them together.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

print('a,,b,'.split(','), ''.split(','), 'a→b→→c'.split('→→')) # expect: ['a', '', 'b', ''] [''] ['a→b', 'c']
print(' a \t bé\u2003c\n'.split(), ' '.split(), ' a b c '.split(none, 1)) # expect: ['a', 'bé', 'c'] [] ['a', 'b c ']
print('a,b;;c'.split((',', ';;')), 'a,b,c'.split(',', 1), 'ab'.split(())) # expect: ['a', 'b', 'c'] ['a', 'b,c'] ['ab']
print('a\r\nb\n\nc\n'.lines(), ''.lines()) # expect: ['a', 'b', '', 'c'] []
print([' a '.trim(), ' a '.ltrim(), ' a '.rtrim(), ' \n'.trim(), 'éxaxé'.trim('xé')]) # expect: ['a', 'a ', ' a', '', 'a']
print(','.join([1, 2.5, none, 'a']), '-'.join('aé'), [''.join([])], '+'.join(range(3))) # expect: 1,2.5,none,a a-é [''] 0+1+2
items = []
type Emptier { func __str(self) { items.clear(); ret 'e' } }
items.push(Emptier(), 1, 2)
print(','.join(items)) # expect: e
print(thrown(() -> 'a'.split(''))) # expect: ValError: Cannot split by ''; list(text) gives the characters
print(thrown(() -> ','.join(1))) # expect: TypeError: 'int' object is not iterable
