# A module that failed is tried again.
for i in range(2) { try { import _throws } catch MathError { print(_throws ?? 'unbound') } }
# expect: running
# expect: unbound
# expect: running
# expect: unbound
f = open('broken.ks', 'w'); f.write('for }'); f.close()
try { import broken } catch SyntaxError as e { print('broken.ks' in e.what) } # expect: true
