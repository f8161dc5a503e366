# Searching, replacing and splitting with a regex.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

print(`ab+`.exact('abb'), `a|ab`.exact('ab'), `b`.exact('ab'), `b+`.matches('abc')) # expect: true true false true
print(`a+`, `a+`.pattern, `a` == regex('a'), {`a`: 1}[regex(`a`)]) # expect: regex('a+') a+ true 1
found = `(\d+)-(?<last>\d+)(x)?`.find('é 10-20')
print(found.start, found.end, found.text, found[0], found[1], found['last'], found[3]) # expect: 2 7 10-20 10-20 10 20 none
print(found, [found], found.groups()) # expect: 10-20 [<regex.Match '10-20' at 2>] ('10', '20', none)
print(`a`.find('b'), `a`.find('aéa', 1).start, `^a`.find('aa', 1), `a*`.find('a', 2)) # expect: none 2 none none
print(`\d+`.findall('1 22'), `(a)b`.findall('abab'), `x*`.findall('éx')) # expect: ['1', '22'] ['ab', 'ab'] ['', 'x', '']
print(`\s+`.replace('a  b c', '_'), `x*`.replace('abxd', '-'), `a`.replace('aa', '$0', 1)) # expect: a_b_c -a-b--d- $0a
print(`(\w)=(?<v>\w)`.replace('a=b', r'\g<v>\\\1\q'), `\d+`.replace('1 22', it -> int(it.text) * 2)) # expect: b\a\q 2 44
print(`,\s*`.split('a, b,,c'), `,`.split('a,b,c', 1), `,`.split('')) # expect: ['a', 'b', '', 'c'] ['a', 'b,c'] ['']
digit = `\d`
print(digit.replace('12', it -> digit.replace('34', it.text))) # expect: 1122
print(`(a*)*b`.matches('a' * 100000)) # expect: false
print(thrown(() -> found[4])) # expect: IndexError: Index out of range
print(thrown(() -> found['first'])) # expect: KeyError: 'first'
print(thrown(() -> `a`.replace('a', r'\1'))) # expect: ValError: The regex has no group '1' to replace with
print(thrown(() -> `a`.replace('a', it -> 1 / 0))) # expect: MathError: Division by 0
