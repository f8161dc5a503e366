import io
import os

print(1, 'a', [2.5, 'b'], none) # expect: 1 a [2.5, 'b'] none
printf('%i-%s', 1, 'x')
os.stdout.write('|')
print('end') # expect: 1-x|end

# A `__str` may print while its own line is being built.
type Loud { func __str(self) { print('inner'); ret 'loud' } }
print('a', Loud())
# expect: inner
# expect: a loud

original = os.stdout
captured = os.stdout = io.StringIO()
print('é', 2)
printf('%i', 3)
os.stdout = original
print([captured.get()]) # expect: ['é 2\n3']

type Collector { func write(self, text) { texts.push(text) } }
texts = []
os.stdout = Collector()
print('x', 'y')
os.stdout = original
print(texts) # expect: ['x y\n']

print(os.stdin.fileno, os.stdout.fileno, os.stderr.fileno) # expect: 0 1 2
same = io.fdopen(1, 'wb')
same.write(bytes('in '))
same.close()
print('order') # expect: in order

os.stdout = 5
print('nowhere') # error: AttrError
