import io

func attempt(f) {
    try { print(f()) } catch Error as e { print(type(e), e) }
}

attempt(() -> open('missing'))
# expect: OSError[2] Failed to open 'missing' (No such file or directory)
attempt(() -> open('.')) # expect: OSError[21] Failed to open '.' (Is a directory)
attempt(() -> open(1))
# expect: TypeError Expected 'src' to be a str or a path, but got 'int' object
attempt(() -> open('t', 'rw'))
# expect: ValError Invalid mode 'rw': use 'r', 'w' or 'a', then 'b' or '+'
attempt(() -> open('t', 'w', 'klingon')) # expect: ValError Unknown encoding 'klingon'
attempt(() -> open('t', 'wb', 'utf-8'))
# expect: ValError A stream in the binary mode 'wb' has no encoding

f = open('t', 'w')
attempt(() -> f.read()) # expect: IOError 't' is not open for reading
attempt(() -> open('t').write('x')) # expect: IOError 't' is not open for writing
attempt(() -> f.seek(-1)) # expect: ValError Cannot seek to -1, which is before the start
attempt(() -> f.seek(0, 7)) # expect: ValError Invalid 'whence' 7: use a member of io.Seek
attempt(() -> f.trunc(-1)) # expect: ValError Cannot truncate to the negative length -1
f.close()
attempt(() -> f.write('x')) # expect: IOError 't' is closed
attempt(() -> f.fileno) # expect: IOError 't' is closed

attempt(() -> io.BaseIO.read(1))
# expect: TypeError Expected 'self' to be a stream, but got 'int' object
attempt(() -> io.BaseIO().read()) # expect: IOError 'io.BaseIO' streams do not support this
attempt(() -> io.FileIO.__new(io.FileIO).read())
# expect: IOError The stream was never opened by 'io.FileIO.__init'
attempt(() -> io.fdopen(9999))
# expect: OSError[9] Failed to use descriptor 9999 (Bad file descriptor)

full = open('/dev/full', 'w')
full.write('x')
attempt(() -> full.close())
# expect: OSError[28] Failed to write '/dev/full' (No space left on device)

open('/dev/full', 'w').write('left for the exit')
# error: OSError[28]: Failed to write '/dev/full'
