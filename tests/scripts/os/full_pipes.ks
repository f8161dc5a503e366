# No order of writing, reading and waiting leaves a child stuck on a full pipe.
import io
import os
import time

text = ('x' * 999 + '\n') * 300
func both() {
    p = os.proc('while read line; do echo $line; echo $line >&2; done')
    p.stdin.write(text)
    p.stdin.close()
    ret p
}

p = both()
print(p.stderr.read() == text, p.stdout.read() == text, p.join()) # expect: true true 0
p = both()
print(next(p.stdout) == text[:999], p.join(), len(list(p.stderr)), len(list(p.stdout)))
# expect: true 0 300 299

noisy = 'head -c 300000 /dev/zero >&2; echo done'
for wait in [p -> next(p.stdout), p -> p.stdout.eof(), p -> p.stdout.read(1), p -> list(p.stdout)] {
    p = os.proc(noisy)
    wait(p)
    assert len(p.stderr.read()) == 300000 && p.join() == 0
}
p = os.proc(noisy)
while p.isalive(), time.sleep(0.01)
print(len(p.stderr.read()), list(p.stdout)) # expect: 300000 ['done']

# A stream that the script has dropped stays open for the child.
output = os.proc('head -c 300000 /dev/zero >&2 && echo done').stdout
print(list(output)) # expect: ['done']

# Other streams on the same pipes see what was taken in meanwhile.
p = os.proc(['cat'])
copy = os.dup(p.stdout)
p.stdout.close()
io.fdopen(p.stdin, 'wb').write(bytes(text))
print(p.join(), io.fdopen(copy, 'rb').read() == bytes(text)) # expect: 0 true

# Threads may share the work.
p = os.proc('while read line; do echo $line; echo $line >&2; done')
got = []
readers = [os.thread(it -> got.push(it.read() == text), (it,)) for it in [p.stdout, p.stderr]]
for reader in readers, reader.start()
p.stdin.write(text)
p.stdin.close()
for reader in readers, reader.join()
print(got, p.join()) # expect: [true, true] 0

# The input ends once no other thread is left to write to it.
p = os.proc(['cat'])
os.thread(func { time.sleep(0.05); p.stdin.write(text) }).start()
print(p.join(), p.stdout.read() == text) # expect: 0 true
