# What patterns may and may not say.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

print(`[[: alpha :]]+\;`.exact('aé;'), `[[:upper:][:digit:]]+`.exact('É٣'), `[[:^space:]]`.exact(' ')) # expect: true true false
print(`\<\>\_\``.exact('<>_`'), `\N[SNOWMAN]`.exact('☃'), `(?i)é\u0041`.exact('Éa')) # expect: true true true
print(`a{2}{x}`.exact('aa{x}'), `a{,2}`.exact('aaa'), `[][&-]+`.exact('[&]-')) # expect: true false true
print(thrown(() -> regex(r'(a)\1'))) # expect: SyntaxError: Invalid regex `(a)\1`: backreferences are not supported
print(thrown(() -> regex('a(?=b)'))) # expect: SyntaxError: Invalid regex `a(?=b)`: look-around is not supported
print(thrown(() -> regex('(a'))) # expect: SyntaxError: Invalid regex `(a`: unclosed group
print(thrown(() -> regex('[a'))) # expect: SyntaxError: Invalid regex `[a`: unclosed character class
print(thrown(() -> regex('[[:vowel:]]'))) # expect: SyntaxError: Invalid regex `[[:vowel:]]`: unknown character class [:vowel:]
print(thrown(() -> regex(r'\N[-]'))) # expect: SyntaxError: Invalid regex `\N[-]`: unknown character name '-'
print(thrown(() -> regex('a{999999999}'))) # expect: SyntaxError: Invalid regex `a{999999999}`: its automaton is larger than 64 MiB
print(thrown(() -> regex('(' * 5000 + ')' * 5000)).startswith('SyntaxError')) # expect: true
