x = 20
print(eval('x + 1'), eval('y = 2; y * 2'), y, eval('')) # expect: 21 4 2 none
func inside() { ret eval('x') }
print(inside()) # expect: 20

scope = {'a': 1, 'gone': 0, 7: 'not a name'}
print(eval('b = a + 1; del gone; abs(-b)', 'sum', scope), scope) # expect: 2 {'a': 1, 7: 'not a name', 'b': 2}
print(eval('x', none, {}) ?? 'hidden') # expect: hidden
eval('c = 3; 1 / 0', none, scope) ?? print(scope['c']) # expect: 3
print(eval('n -> n + a', none, scope)(1)) # expect: 2

try { eval('1 +', 'formula') } catch SyntaxError as e { print("in 'formula'" in e.what) } # expect: true
eval('1', none, []) # error: TypeError: Expected 'locals' to be a dict
