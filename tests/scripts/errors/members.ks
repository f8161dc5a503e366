e = MathError('bad')
print(e, repr(e), e.what, e.cause) # expect: bad MathError('bad') bad none
print(repr(Error()), repr(KeyError(5))) # expect: Error('') KeyError('5')
e.what = 'changed'
print(e) # expect: changed

type Coded extends Error { func __init(self, code) { self.code = code } }
print(repr(Coded(3)), Coded(3).code) # expect: Coded('') 3
type Worded extends Error { func __init(self, n) { Error.__init(self, 'number ' + n) } }
print(Worded(3)) # expect: number 3

try { try { 1 / 0 } catch { throw Error('b') } } catch as e { print(repr(e.cause)) } # expect: MathError('Division by 0')

try { exit(3) } catch ExitException as e { print(e.code) } # expect: 3
try { exit() } catch ExitException as e { print(e.code, ExitException(none).code) } # expect: 0 0

print(OSError[2], OSError[2] === OSError[2], OSError[2]('x').errno, OSError('x').errno) # expect: OSError[2] true 2 none
try { open('/no/such/file') } catch OSError[13] { print('denied') } catch OSError[2] as e { print(e) }
# expect: Failed to open '/no/such/file' (No such file or directory)
Exception.__str(1) # error: TypeError: Expected 'self' to be an Exception
