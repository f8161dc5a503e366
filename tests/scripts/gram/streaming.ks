# A source is read only as far as is needed, and tokens may span its reads.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

import gram
type Drip {
    func __init(self, text) { self.text, self.at = text, 0 }
    func read(self, n) { self.at += 1; ret self.text[self.at - 1:self.at] }
}
rules = [('<=', 0), ('<', 1), (`^é+`, 2), (`é+`, 3), (`\n`, 4)]
source = Drip('éé\n<=<é\n<?')
lexer = gram.Lexer(rules, source)
print(next(lexer), source.at, next(lexer).kind, source.at) # expect: éé 3 4 3
print(lexer.take(5).map(it -> it.kind) as list) # expect: [0, 1, 3, 4, 1]
print(thrown(() -> next(lexer))) # expect: SyntaxError: No rule matches '?' at line 3, column 2
