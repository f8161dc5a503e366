import io
import os

func save(text, encoding='utf-8') { open('t', 'wb').write(text.encode(encoding)) }

save('a\r\rb\r')
print(list(open('t')), [open('t').read()], len(list(open('t', 'rb'))))
# expect: ['a', '', 'b'] ['a\n\nb\n'] 1
print(list(os.proc(['cat', 't']).stdout), [os.proc(['cat', 't']).stdout.read()])
# expect: ['a', '', 'b'] ['a\n\nb\n']
print(list(io.StringIO('a\rb'))) # expect: ['a\rb']

# One LF, however far away, makes every lone CR a character. The lengths straddle the buffers' edges.
for encoding in ['utf-8', 'utf-16le', 'utf-16be'], for length in [4093, 4095, 8189, 8191, 70000] {
    long = 'x' * length
    save(f'\uFEFFa\r{long}\r\nb\rc', encoding)
    assert list(open('t')) == [f'a\r{long}', 'b\rc'] && open('t').read(3) == 'a\rx'
    assert list(os.proc(['cat', 't']).stdout) == list(open('t'))
    f = open('t')
    f.seek(-3, io.Seek.END)
    assert f.read() == 'b\rc'
    save(f'\uFEFF{long}\r\n\r\n', encoding)
    assert list(open('t')) == [long, '']
    save(f'\uFEFF{long}\rĊ\u0D0A\r\r', encoding)
    assert list(open('t')) == [long, 'Ċ\u0D0A', '']
    assert list(os.proc(['cat', 't']).stdout) == list(open('t'))
}

# A stream follows what it writes itself.
f = open('t', 'w+')
f.write('a\rb')
f.seek(0)
print(list(f)) # expect: ['a', 'b']
f.write('\n')
f.seek(0)
print(list(f)) # expect: ['a\rb']
f.trunc(3)
f.seek(0)
print(list(f)) # expect: ['a', 'b']

# A reader that has what it asked for does not wait for an LF.
reader, writer = os.pipe()
writer.write('1%\r2%')
print([reader.read(5)]) # expect: ['1%\r2%']
