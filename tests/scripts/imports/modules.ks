'The docstring.'
print(__file, __doc) # expect: modules.ks The docstring.

import _counter # expect: loading _counter
import _counter
func inside() { import _counter; ret _counter.bump() }
print(inside(), _counter.bump(), _counter.count, __name) # expect: 1 2 2 __main

# A module's functions see its variables, whoever assigns them.
count = 'mine'
_counter.count = 10
print(_counter.bump(), count, _counter.after_ret ?? 'absent') # expect: 11 mine absent
print(_counter.print ?? 'builtins are not attributes') # expect: builtins are not attributes

from _counter import bump, count as copied
import _counter as alias
print(bump(), copied, alias === _counter) # expect: 12 11 true
func local() { from m import sqrt as root; ret root(4) }
print(local(), root ?? 'local') # expect: 2.0 local
import asdf # error: ImportError: Failed to import 'asdf'
