# Cases and classes of characters follow Unicode.

print('straße'.upper(), 'ΟΔΟΣ'.lower(), 'a1'.upper()) # expect: STRASSE οδος A1
print(' \t\u00A0'.isspace(), 'aé'.isalpha(), '1٣'.isnum(), 'a1'.isalnum()) # expect: true true true true
print(' a'.isspace(), 'a1'.isalpha(), '1.5'.isnum(), 'a_'.isalnum()) # expect: false false false false
print(''.isspace(), ''.isalpha(), ''.isnum(), ''.isalnum(), ''.isident()) # expect: false false false false false
print('a é😀'.isprint(), ''.isprint(), 'a\n'.isprint(), '\u200B'.isprint()) # expect: true true false false
print('_π1'.isident(), '1a'.isident(), 'a b'.isident()) # expect: true false false
