# Names and categories of characters.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

import ucd
print(ucd.name('a'), ucd.name('한'), ucd.name('\n', none)) # expect: LATIN SMALL LETTER A HANGUL SYLLABLE HAN none
print(ucd.lookup('SNOWMAN'), ucd.lookup('greek small letter pi')) # expect: ☃ π
print(' '.join([ucd.cat(ch) for ch in 'aA1 \n+😀\uFFFF'])) # expect: Ll Lu Nd Zs Cc Sm So Cn
info = ucd.info('ß')
print(info) # expect: <ucd.Info U+00DF LATIN SMALL LETTER SHARP S (Ll)>
print(info.char, info.code, info.cat, info.upper, info.lower, ucd.Info('日').width, ucd.info('\n').name) # expect: ß 223 Ll SS ß 2 none
print(thrown(() -> ucd.lookup('-'))) # expect: KeyError: Unknown character name '-'
print(thrown(() -> ucd.name('\n'))) # expect: ValError: The character U+000A has no name
print(thrown(() -> ucd.cat(''))) # expect: ValError: Expected one character, but got ''
