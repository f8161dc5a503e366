# The text types can be extended, and their methods give plain values.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

type Name extends str { func shout(self) { ret self.upper() + '!' } }
n = Name('éa')
n.tag = 1
print(n, repr(n), n.shout(), n.tag, len(n), n[0], list(n), n == 'éa', {'éa': 2}[n]) # expect: éa 'éa' ÉA! 1 2 é ['é', 'a'] true 2
print([type(x) for x in (n, str(n), n[:], n.trim(), n + '', n * 1, f'{n}')]) # expect: [Name, str, str, str, str, str, str]
type Blob extends bytes { }
b = Blob([1, 2])
print(type(b), b, type(bytes(b)), b == b'\x01\x02') # expect: Blob b'\x01\x02' bytes true
type Pattern extends regex { }
print(Pattern('a+'), Pattern('a+').exact('aa')) # expect: Pattern('a+') true
print(thrown(() -> str.__new(int, 1))) # expect: TypeError: Expected a subtype of 'str', but got 'int'
