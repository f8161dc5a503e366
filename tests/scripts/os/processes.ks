import io
import os

func attempt(f) {
    try { print(f()) } catch Error as e { print(type(e), e) }
}

print(os.exec('exit 3'), os.exec(['true'])) # expect: 3 0
print(list(os.proc(['echo', '$HOME; *', 1, os.path('a/b')]).stdout)) # expect: ['$HOME; * 1 a/b']
# QEMU cannot tell a parent why its child failed to start, so there the child exits with 127.
missing = "Failed to run './missing' (No such file or directory)"
try { print(os.exec(['./missing']) == 127) } catch OSError[2] as error { print(error.what == missing) }
# expect: true
attempt(() -> os.exec([])) # expect: ValError Expected 'cmd' to name a program, but it is empty

p = os.proc(['cat'])
p.stdin.write('ping\n')
print(next(p.stdout), p.isalive(), p.pid > 0) # expect: ping true true
print(p.join(), p.join(), p.isalive()) # expect: 0 0 false
p.kill()

# More output than a pipe holds does not stop the child from ending.
p = os.proc('head -c 200000 /dev/zero; echo oops >&2')
print(p.join(), len(p.stdout.read()), list(p.stderr)) # expect: 0 200000 ['oops']

p = os.proc(['sleep', '30'])
attempt(() -> p.signal(1000)) # expect: ValError Invalid signal number 1000
p.signal(15)
print(p.join()) # expect: -15
p = os.proc(['sleep', '30'])
p.kill()
print(p.join()) # expect: -9

open('t', 'w').write('unflushed')
print(os.proc(['cat', 't']).stdout.read()) # expect: unflushed

reader, writer = os.pipe()
copy = io.fdopen(os.dup(writer.fileno), 'w')
writer.write(bytes([0xFF, 0xFE]) + 'a\r\n'.encode('utf-16le'))
writer.close()
copy.write('b'.encode('utf-16le'))
copy.close()
print(list(reader)) # expect: ['a', 'b']

# Closing one stream closes the descriptor for all.
reader, writer = os.pipe()
alias = io.fdopen(writer, 'w')
alias.write('x')
writer.close()
print(reader.read()) # expect: x

reader, writer = os.pipe()
reader.close()
attempt(() -> writer.write('x')) # expect: OSError[32] Failed to write '<pipe>' (Broken pipe)
