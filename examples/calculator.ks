# An exact calculator: a lexer from `gram`, a parser that builds tuples, and `match` to walk them.
#
#     ks examples/calculator.ks '1/3 + 1/6' '2 ^ 100'

import gram
import os

RULES = [(`\s+`, none), (`\d+`, 'number'), (`[-+*/^()]`, 'symbol')]
PRECEDENCE = {'+': 1, '-': 1, '*': 2, '/': 2, '^': 3}

type Parser {
    func __init(self, text) {
        # Backwards, so that `pop` gives the next one.
        self.words = [str(token) for token in gram.Lexer(RULES, text)] + ['the end']
        self.words.reverse()
    }

    func expect(self, wanted) {
        word = self.words.pop()
        if word != wanted, throw SyntaxError(f'Expected {wanted} but found {word}')
    }

    func operand(self) {
        word = self.words.pop()
        if word.isnum(), ret rational(word)
        if word == '-', ret ('-', rational(0), self.expression(PRECEDENCE['^']))
        if word != '(', throw SyntaxError(f'Expected a number but found {word}')
        inner = self.expression()
        self.expect(')')
        ret inner
    }

    # Takes operators for as long as they bind at least as tightly as `loosest`.
    func expression(self, loosest=1) {
        tree = self.operand()
        while (level = PRECEDENCE.get(self.words[-1], 0)) >= loosest {
            operator = self.words.pop()
            tree = (operator, tree, self.expression(level if operator == '^' else level + 1))
        }
        ret tree
    }
}

func parse(text) {
    parser = Parser(text)
    tree = parser.expression()
    parser.expect('the end')
    ret tree
}

func evaluate(tree) {
    ret match tree {
        ('+', a, b) => evaluate(a) + evaluate(b)
        ('-', a, b) => evaluate(a) - evaluate(b)
        ('*', a, b) => evaluate(a) * evaluate(b)
        ('/', a, b) => evaluate(a) / evaluate(b)
        ('^', a, b) => evaluate(a) ** simplest(evaluate(b))
        value => value
    }
}

func simplest(value) {
    ret value.num if isinst(value, rational) && value.den == 1 else value
}

for text in os.argv[1:] || ['1/3 + 1/6', '2 ^ 100', '-(2/3) ^ -2 * 8', '1 / (2 - 2)', '2 * (3'] {
    try {
        print(text, '=', text |> parse |> evaluate |> simplest)
    } catch (SyntaxError, MathError) as error {
        print(f'{text}: {error}')
    }
}
# expect: 1/3 + 1/6 = 1/2
# expect: 2 ^ 100 = 1267650600228229401496703205376
# expect: -(2/3) ^ -2 * 8 = -18
# expect: 1 / (2 - 2): Division by 0
# expect: 2 * (3: Expected ) but found the end
