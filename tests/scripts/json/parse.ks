# Reading JSON, and where its errors are.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

import json
print(json.parse(' {"b": [1, -2.5e1, null, true, false], "a": {}, "": []} ')) # expect: {'b': [1, -25.0, none, true, false], 'a': {}, '': []}
print(json.parse('[-0, 1E2, 9223372036854775808, {"k": 1, "\\u006b": 2}]')) # expect: [0, 100.0, 9223372036854775808, {'k': 2}]
print(json.parse('-' + '9' * 100) == 1 - 10 ** 100) # expect: true
print([json.parse(r'"é\u00e9\ud83d\ude00\n\/\""')]) # expect: ['éé😀\n/"']
for encoding in ('utf-8', 'utf-8-sig', 'utf-16', 'utf-16le', 'utf-16be') {
    assert json.parse('["é"]\r\n'.encode(encoding)) == ['é']
}
print(json.parse('\uFEFF1'), len(json.parse('[' * 1000 + ']' * 1000))) # expect: 1 1
for text in ('', '{"é": }', '[1,\n 2 3]', '[1,]', '{1: 2}', '01', '1.', '"a', '"\t"', r'"\x"', r'"\ud83d"', r'"\u12"', 'NaN') {
    print(thrown(() -> json.parse(text)))
}
# expect: ValError: Invalid JSON at line 1, column 1: expected a value, but found the end of the text
# expect: ValError: Invalid JSON at line 1, column 7: expected a value, but found '}'
# expect: ValError: Invalid JSON at line 2, column 4: expected ',' or ']', but found '3'
# expect: ValError: Invalid JSON at line 1, column 4: expected a value, but found ']'
# expect: ValError: Invalid JSON at line 1, column 2: expected a key in double quotes, but found '1'
# expect: ValError: Invalid JSON at line 1, column 2: expected the end of the text, but found '1'
# expect: ValError: Invalid JSON at line 1, column 3: expected a digit, but found the end of the text
# expect: ValError: Invalid JSON at line 1, column 1: the string is not closed
# expect: ValError: Invalid JSON at line 1, column 2: a control character in a string must be escaped
# expect: ValError: Invalid JSON at line 1, column 2: unknown escape
# expect: ValError: Invalid JSON at line 1, column 2: half of a surrogate pair is not a character
# expect: ValError: Invalid JSON at line 1, column 2: expected four hex digits after \u
# expect: ValError: Invalid JSON at line 1, column 1: expected a value, but found 'N'
print(thrown(() -> json.parse(b'"\xE9"'))) # expect: ValError: Cannot decode byte 0xE9 at offset 1 as utf-8
print(thrown(() -> json.parse('[' * 100000)).startswith('RecursionError')) # expect: true
