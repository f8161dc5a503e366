# Bytes are a sequence of bytes of length 1.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

b = bytes('aé')
print(b, len(b), b[0], b[-1], b[1:], b[::-2], ord(b[1]), b.hex()) # expect: b'\x61\xC3\xA9' 3 b'\x61' b'\xA9' b'\xC3\xA9' b'\xA9\x61' 195 61c3a9
print(bytes(), bytes(2), bytes([0, 255]), bytes(list(b)) == b) # expect: b'' b'\x00\x00' b'\x00\xFF' true
print(b'a' + b'b', 2 * b'a', b'\xC3' in b, 97 in b, b'b' in b) # expect: b'\x61\x62' b'\x61\x61' true true false
print(b'a' < b'b', b'ab' >= b'a', b'a' == 'a', hash(b'abc'), bool(b'')) # expect: true true false 193485963 false
type Packet { func __bytes(self) { ret b'p' } }
print(bytes(Packet())) # expect: b'\x70'
print(thrown(() -> bytes([256]))) # expect: ValError: A byte is from 0 to 255, not 256
print(thrown(() -> bytes(1.5))) # expect: TypeError: Could not convert 'float' object to 'bytes'
print(thrown(() -> b[3])) # expect: IndexError: Index out of range
print(thrown(() -> b * 2 ** 40).startswith('MemoryError')) # expect: true
