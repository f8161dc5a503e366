func exact(pattern, text) { try { ret regex(pattern).exact(text) } catch SyntaxError { ret 'bad' } }

print(exact('(?x) a+ # [ ( \\1 \\q {\n b # \\', 'aab'), exact('(?x) a [ #] \\  \\# b', 'a# #b')) # expect: true true
print(exact('(?x: a # [\n) #[b]', 'a #b'), exact('(?x) a (?-x) #[b]', 'a #b')) # expect: true true
print(exact('(?ix) (?-x:#[a]) # [\n B', '#ab'), exact('((?x) a )#[b]', 'a#b')) # expect: true true
print(exact('a(?#[ \\1)b', 'ab'), exact('a(?#b', 'a')) # expect: true bad

print(exact(r'\033\0\07\101\0101', '\x1b\x00\x07A\x081'), exact(r'[\1-\37\101]+\377', '\x01\x1fAÿ')) # expect: true true
print(exact(r'\08', '\x008'), exact(r'\400', ''), exact(r'(a)\11', ''), exact(r'[\8]', '8')) # expect: true bad bad bad
print(`a`.replace('a', r'\033\101') == '\x1bA', `(a)`.replace('a', r'\100\041\\041')) # expect: true a00!\041
