# Which rule wins, and what its action does.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

import gram
rules = [('if', 0), (`[a-z]+`, 1), (`\d+`, int), (`\s*`, none), (`=|==`, 2), (`/\*.*?\*/`, none)]
print(gram.Lexer(rules, 'if iffy 12').all()) # expect: [gram.Token(0, 'if'), gram.Token(1, 'iffy'), 12]
print(gram.Lexer(rules, '/* a */ == /* b */').map(str) as list) # expect: ['==']
token = next(gram.Lexer(rules, 'x'))
print(token, token.kind, token.val, token == gram.Token(1, 'x'), len({token, gram.Token(1, 'x')})) # expect: x 1 x true 1
print(gram.Lexer([(`\bé\b`, 0), (`.`, 1)], 'é éé').map(it -> it.kind) as list) # expect: [0, 1, 1, 1]
nested = gram.Lexer([('-', text -> -next(nested)), (`\d`, int)], '-12')
print(nested.all()) # expect: [-1, 2]
type Digits extends gram.Lexer {
    func __init(self, text) { gram.Lexer.__init(self, [(`\d`, int)], text) }
}
print(list(Digits('12'))) # expect: [1, 2]
print(thrown(() -> gram.Lexer(rules, 'a\n b ?').all())) # expect: SyntaxError: No rule matches '?' at line 2, column 4
print(thrown(() -> gram.Lexer(['a'], ''))) # expect: TypeError: A rule is (pattern, action), not 'a'
