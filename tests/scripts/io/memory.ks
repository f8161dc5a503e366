import io

func attempt(f) {
    try { print(f()) } catch Error as e { print(type(e), e) }
}

s = io.StringIO('héllo\r\nwörld')
print(s.read(2), s.tell(), list(s), s.eof()) # expect: hé 2 ['llo', 'wörld'] true
s.seek(1)
s.write('e😀')
s.seek(-4, io.Seek.END)
print(s.read(1), s.get()[:5]) # expect: ö he😀lo
s.trunc(3)
s.printf('%i', 4)
s.write(bytes('é'))
s.flush()
s.seek(99)
print(s.get(), s.tell()) # expect: he😀4é 5
attempt(() -> s.write(bytes([255])))
# expect: ValError Cannot write bytes that are not UTF-8 to a StringIO
s.close()
attempt(() -> s.read()) # expect: IOError The stream is closed
print(s.get()) # expect: he😀4é

b = io.BytesIO(bytes([1, 2, 3]))
print(b.read(2).hex(), b.tell()) # expect: 0102 2
b.seek(5)
print(len(b.read()), b.eof()) # expect: 0 true
b.write('a')
print(b.get().hex()) # expect: 010203000061
b.seek(2 ** 62)
try { b.write('a') } catch MemoryError { print('too far') } # expect: too far
b.trunc()
print(len(b.get()), b.tell()) # expect: 0 0

attempt(() -> io.StringIO(1)) # expect: TypeError Expected 's' to be a str, but got 'int' object
print([io.Seek.SET, io.Seek.CUR, io.Seek.END].map(int) as list) # expect: [0, 1, 2]

type Echo extends io.BaseIO { func write(self, text) { print('got', text) } }
echo = Echo()
echo.printf('%i!', 1) # expect: got 1!
echo.flush()
echo.close()

type Tagged extends io.StringIO {}
tagged = Tagged('a\nb')
tagged.tag = 1
print(list(tagged), tagged.tag) # expect: ['a', 'b'] 1
