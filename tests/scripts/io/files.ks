import io
import os

f = open('t', 'w')
print(f, f.name, f.mode, isinst(f, io.BaseIO)) # expect: <io.FileIO (src='t', mode='w')> t w true
f.write('a\n')
f.write(12)
f.printf('\n%3i', 7)
f.flush()
f.close()
f.close()
print(list(open('t'))) # expect: ['a', '12', '  7']

# What was written is there to be read, closed or not.
open('t', 'a').write('!')
f = open(os.path('t'))
print(next(f), f.read(1), f.eof(), [f.read(), f.read()], f.eof())
# expect: a 1 false ['2\n  7!', ''] true
print(open('t').map(len) as list) # expect: [1, 2, 4]
print(list(open('t', 'rb'))[0] == bytes('a'), open('t', 'rb').read(2) == bytes('a\n'))
# expect: true true

f = open('t', 'w+')
f.write('héllo wörld')
print(f.tell()) # expect: 11
f.seek(1)
print(f.read(4), f.tell()) # expect: éllo 5
f.write('_')
f.seek(-4, io.Seek.END)
print(f.read(2)) # expect: ör
f.seek(-4, io.Seek.CUR)
print(f.read()) # expect: _wörld
f.trunc(2)
f.write('!')
f.seek(0)
print(f.read()) # expect: hé!
f.seek(99)
print(f.tell()) # expect: 3

f = open('t', 'rb+')
f.seek(0, io.Seek.END)
print(f.tell()) # expect: 4
f.trunc()
print(os.stat('t').size) # expect: 0

f = open('t', 'a')
f.write('éé')
print(f.tell()) # expect: 2

# Lines and characters that straddle the buffer, and positions far into a file.
line = 'é' * 4095
open('long', 'w').write((line + '\r\n') * 5 + 'x' * 70000)
print([len(it) for it in open('long')]) # expect: [4095, 4095, 4095, 4095, 4095, 70000]
f = open('long')
print(f.read(3 * 4096) == (line + '\n') * 3, f.tell()) # expect: true 12288
f.seek(4094)
print([f.read(3)]) # expect: ['é\né']

raw = io.RawIO('raw', 'w')
reader = open('raw')
raw.write('now')
print(reader.read()) # expect: now

type Shouting extends io.FileIO {
    func __init(self, path) { io.FileIO.__init(self, path, 'w'); self.writes = 0 }
    func write(self, text) { self.writes += 1; io.FileIO.write(self, text.upper()) }
}
f = Shouting('loud')
f.write('a')
f.printf('%s', 'b')
print(open('loud').read(), f.writes) # expect: AB 2
