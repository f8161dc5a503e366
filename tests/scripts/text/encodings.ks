# Encoding and decoding lose nothing, or throw.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

for name in ('utf-8', 'UTF_8_SIG', 'utf-16', 'utf-16be', 'utf-32le', 'latin-1', 'cp1252') {
    print('aé'.encode(name).hex(), 'aé'.encode(name).decode(name))
}
# expect: 61c3a9 aé
# expect: efbbbf61c3a9 aé
# expect: fffe6100e900 aé
# expect: 006100e9 aé
# expect: 61000000e9000000 aé
# expect: 61e9 aé
# expect: 61e9 aé
print(b'\xFE\xFF\xD8\x3D\xDE\x00'.decode('utf-16'), '日本'.encode('shift_jis').hex()) # expect: 😀 93fa967b
print(ord(b'\x80'.decode('latin1')), str(b'\x80', 'cp1252'), bytes('é', 'latin1')) # expect: 128 € b'\xE9'
print(thrown(() -> b'a\xE9b'.decode())) # expect: ValError: Cannot decode byte 0xE9 at offset 1 as utf-8
print(thrown(() -> b'a\x00b'.decode('utf-16'))) # expect: ValError: Cannot decode byte 0x62 at offset 2 as utf-16
print(thrown(() -> 'aé'.encode('ascii'))) # expect: ValError: Cannot encode 'é' (U+00E9) at index 1 as ascii
print(thrown(() -> '😀'.encode('koi8-r'))) # expect: ValError: Cannot encode '😀' (U+1F600) at index 0 as koi8-r
print(thrown(() -> 'a'.encode('klingon'))) # expect: ValError: Unknown encoding 'klingon'
