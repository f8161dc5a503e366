# Looking for one str in another, and replacing it.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

s = 'éa-éa-éa'
print(s.find('a'), s.find('a', 2), s.find('a', -2), s.find('a', 2, 4), s.find('z')) # expect: 1 4 7 -1 -1
print(s.find('', 8), s.find('', 9), s.find('', 3, 2), s.find('éa', none, 10 ** 30)) # expect: 8 -1 -1 0
print(s.rfind('éa'), s.rfind('éa', 0, -1), s.rfind(''), s.index('-')) # expect: 6 3 8 2
print(s.count('éa'), s.count('-', 3), 'aaaa'.count('aa'), s.count('')) # expect: 3 1 2 9
print(s.startswith('é'), s.startswith(('x', 'éa')), s.startswith(()), s.startswith('a', 1)) # expect: true true false true
print(s.endswith('éa'), s.endswith(('x', 'y')), s.endswith('-', 0, 3)) # expect: true false true
print(s.replace('éa', 'x'), s.replace('-', '', 1), s.replace('z', 'y')) # expect: x-x-x éaéa-éa éa-éa-éa
print('aé'.replace('', '.'), 'aaa'.replace('aa', 'b'), 'aa'.replace('a', 'b', 0)) # expect: .a.é. ba aa
print(thrown(() -> s.index('z'))) # expect: ValError: Substring 'z' not found
print(thrown(() -> s.startswith(1))) # expect: TypeError: Expected 'prefix' to be a str or a tuple of strs, but got 'int' object
