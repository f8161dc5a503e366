func save(data) { open('t', 'wb').write(data) }

text = 'hé 😀\nĊ\u0A0D\n\nend'
for encoding in ['utf-8', 'utf-16le', 'utf-16be'], for ending in ['\n', '\r\n', '\r'] {
    save(('\uFEFF' + text.replace('\n', ending)).encode(encoding))
    assert open('t').read() == text
    assert list(open('t')) == text.split('\n')
    f = open('t')
    assert [f.read(1) for ch in text] == list(text) && f.eof() && f.tell() == len(text)
    f.seek(3)
    assert f.read(2) == '😀\n'
    f.seek(0)
    assert f.read(1) == 'h'
    open('t', 'a').write('é')
    assert open('t').read() == text + 'é'
}

for data in [[], [0xEF, 0xBB, 0xBF], [0xFF, 0xFE]] {
    save(bytes(data))
    assert open('t').read() == '' && list(open('t')) == [] && open('t').eof()
}

for encoding, sample in [('latin1', 'é\x80'), ('cp1252', '€é'), ('shift_jis', '日本a'), ('utf-16', 'é😀')] {
    f = open('t', 'w', encoding)
    f.write(sample)
    f.write('\n')
    f.close()
    assert open('t', 'rb').read() == (sample + '\n').encode(encoding)
    f = open('t', 'r', encoding)
    assert f.read(1) == sample[0] && list(f) == [sample[1:]]
}

try { open('t', 'w', 'ascii').write('é') } catch ValError { print('refused') } # expect: refused

# The lines before a bad byte are delivered.
save('good\ncafé\n'.encode('latin1'))
for line in open('t'), print(line)
# expect: good
# error: IOError: 't' is not valid UTF-8: byte 0xE9 at offset 8. Name its encoding with the 'encoding' argument
