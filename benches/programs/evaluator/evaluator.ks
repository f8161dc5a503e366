# Scans, parses, simplifies and runs scripts in a small language: many types, no one hot loop.

import os

type Token {
    func __init(self, kind, text) {
        self.kind = kind
        self.text = text
    }
}

func is_digit(letter) {
    ret letter >= '0' && letter <= '9'
}

func is_letter(letter) {
    ret letter >= 'a' && letter <= 'z'
}

KEYWORDS = {'let': true, 'fn': true, 'if': true, 'else': true, 'while': true}

type Scanner {
    func __init(self, source) {
        self.source = source
        self.position = 0
    }

    func peek(self) {
        if self.position < len(self.source), ret self.source[self.position]
        ret ''
    }

    func token_from(self, start, kind) {
        ret Token(kind, self.source[start:self.position])
    }

    func scan_number(self) {
        start = self.position
        while is_digit(self.peek()), self.position += 1
        ret self.token_from(start, 'number')
    }

    func scan_word(self) {
        start = self.position
        while is_letter(self.peek()), self.position += 1
        token = self.token_from(start, 'name')
        if KEYWORDS.get(token.text, none) != none, token.kind = token.text
        ret token
    }

    func scan_text(self) {
        self.position += 1
        start = self.position
        while self.peek() != '|' {
            if self.peek() == '', throw ValError('a text has no end')
            self.position += 1
        }
        token = self.token_from(start, 'text')
        self.position += 1
        ret token
    }

    func scan(self) {
        while self.peek() == ' ', self.position += 1
        letter = self.peek()
        if is_digit(letter), ret self.scan_number()
        if is_letter(letter), ret self.scan_word()
        if letter == '|', ret self.scan_text()
        self.position += 1
        if letter == '=' && self.peek() == '=' {
            self.position += 1
            ret Token('==', '==')
        }
        ret Token(letter, letter)
    }
}

type Value {
    func is_true(self) {
        ret true
    }

    func as_integer(self) {
        throw ValError(f'{self.show()} is not a number')
    }

    func call(self, values) {
        throw ValError(f'{self.show()} is not a function')
    }

    func show(self) {
        ret 'a function'
    }
}

type Integer extends Value {
    func __init(self, amount) {
        self.amount = amount
    }

    func is_true(self) {
        ret self.amount != 0
    }

    func as_integer(self) {
        ret self.amount
    }

    func plus(self, other) {
        ret Integer(self.amount + other.as_integer())
    }

    func show(self) {
        ret f'{self.amount}'
    }
}

NO = Integer(0)
YES = Integer(1)

func truth(condition) {
    if condition, ret YES
    ret NO
}

type Phrase extends Value {
    func __init(self, text) {
        self.text = text
    }

    func plus(self, other) {
        ret Phrase(f'{self.text}{other.show()}')
    }

    func count(self) {
        ret len(self.text)
    }

    func show(self) {
        ret self.text
    }
}

type Sequence extends Value {
    func __init(self, items) {
        self.items = items
    }

    func plus(self, other) {
        items = []
        for item in self.items, items.push(item)
        items.push(other)
        ret Sequence(items)
    }

    func count(self) {
        ret len(self.items)
    }

    func call(self, values) {
        ret self.items[values[0].as_integer()]
    }

    func show(self) {
        parts = []
        for item in self.items, parts.push(item.show())
        inside = ' '.join(parts)
        ret f'[{inside}]'
    }
}

type Closure extends Value {
    func __init(self, definition, scope) {
        self.definition = definition
        self.scope = scope
    }

    func call(self, values) {
        parameters = self.definition.parameters
        if len(values) != len(parameters) {
            throw ValError('wrong number of arguments')
        }
        scope = Scope(self.scope)
        for i in range(len(values)), scope.define(parameters[i], values[i])
        ret self.definition.body.evaluate(scope)
    }
}

type CountFunction extends Value {
    func call(self, values) {
        ret Integer(values[0].count())
    }
}

type LargestFunction extends Value {
    func call(self, values) {
        largest = 0
        for value in values, largest = max(largest, value.as_integer())
        ret Integer(largest)
    }
}

type Scope {
    func __init(self, parent) {
        self.parent = parent
        self.bindings = {}
    }

    func define(self, name, value) {
        self.bindings[name] = value
    }

    func enclosing(self, name) {
        if self.parent === none, throw ValError(f'{name} is not defined')
        ret self.parent
    }

    func look_up(self, name) {
        value = self.bindings.get(name, none)
        if value === none, ret self.enclosing(name).look_up(name)
        ret value
    }

    func assign(self, name, value) {
        if self.bindings.get(name, none) === none {
            self.enclosing(name).assign(name, value)
        } else {
            self.define(name, value)
        }
    }
}

type Syntax {
    func is_constant(self) {
        ret false
    }

    func simplify(self) {
        ret self
    }

    func assigned_name(self) {
        throw ValError('only a name can be assigned')
    }
}

func simplify_all(nodes) {
    simplified = []
    for node in nodes, simplified.push(node.simplify())
    ret simplified
}

func evaluate_all(nodes, scope) {
    values = []
    for node in nodes, values.push(node.evaluate(scope))
    ret values
}

type Literal extends Syntax {
    func __init(self, value) {
        self.value = value
    }

    func is_constant(self) {
        ret true
    }

    func evaluate(self, scope) {
        ret self.value
    }
}

type Name extends Syntax {
    func __init(self, name) {
        self.name = name
    }

    func assigned_name(self) {
        ret self.name
    }

    func evaluate(self, scope) {
        ret scope.look_up(self.name)
    }
}

type Listing extends Syntax {
    func __init(self, items) {
        self.items = items
    }

    func simplify(self) {
        ret Listing(simplify_all(self.items))
    }

    func evaluate(self, scope) {
        ret Sequence(evaluate_all(self.items, scope))
    }
}

type Operation extends Syntax {
    func __init(self, operator, left, right) {
        self.operator = operator
        self.left = left
        self.right = right
    }

    func simplify(self) {
        node = Operation(self.operator, self.left.simplify(), self.right.simplify())
        if node.left.is_constant() && node.right.is_constant() {
            ret Literal(node.evaluate(none))
        }
        ret node
    }

    func calculate(self, a, b) {
        if self.operator == '<', ret truth(a < b)
        if self.operator == '==', ret truth(a == b)
        if self.operator == '-', ret Integer(a - b)
        if self.operator == '*', ret Integer(a * b)
        if self.operator == '/', ret Integer(a // b)
        ret Integer(a % b)
    }

    func evaluate(self, scope) {
        left = self.left.evaluate(scope)
        right = self.right.evaluate(scope)
        if self.operator == '+', ret left.plus(right)
        ret self.calculate(left.as_integer(), right.as_integer())
    }
}

type Binding extends Syntax {
    func __init(self, name, value, is_new) {
        self.name = name
        self.value = value
        self.is_new = is_new
    }

    func simplify(self) {
        ret Binding(self.name, self.value.simplify(), self.is_new)
    }

    func evaluate(self, scope) {
        value = self.value.evaluate(scope)
        if self.is_new {
            scope.define(self.name, value)
        } else {
            scope.assign(self.name, value)
        }
        ret value
    }
}

type Block extends Syntax {
    func __init(self, steps) {
        self.steps = steps
    }

    func simplify(self) {
        if len(self.steps) == 1, ret self.steps[0].simplify()
        ret Block(simplify_all(self.steps))
    }

    func evaluate(self, scope) {
        last = NO
        for step in self.steps, last = step.evaluate(scope)
        ret last
    }
}

type Choice extends Syntax {
    func __init(self, condition, yes, no) {
        self.condition = condition
        self.yes = yes
        self.no = no
    }

    func branch(self, condition) {
        if condition.is_true(), ret self.yes
        ret self.no
    }

    func simplify(self) {
        condition = self.condition.simplify()
        if condition.is_constant() {
            ret self.branch(condition.evaluate(none)).simplify()
        }
        ret Choice(condition, self.yes.simplify(), self.no.simplify())
    }

    func evaluate(self, scope) {
        ret self.branch(self.condition.evaluate(scope)).evaluate(scope)
    }
}

type Loop extends Syntax {
    func __init(self, condition, body) {
        self.condition = condition
        self.body = body
    }

    func simplify(self) {
        ret Loop(self.condition.simplify(), self.body.simplify())
    }

    func evaluate(self, scope) {
        while self.condition.evaluate(scope).is_true(), self.body.evaluate(scope)
        ret NO
    }
}

type Lambda extends Syntax {
    func __init(self, parameters, body) {
        self.parameters = parameters
        self.body = body
    }

    func simplify(self) {
        ret Lambda(self.parameters, self.body.simplify())
    }

    func evaluate(self, scope) {
        ret Closure(self, scope)
    }
}

type Call extends Syntax {
    func __init(self, callee, operands) {
        self.callee = callee
        self.operands = operands
    }

    func simplify(self) {
        ret Call(self.callee.simplify(), simplify_all(self.operands))
    }

    func evaluate(self, scope) {
        ret self.callee.evaluate(scope).call(evaluate_all(self.operands, scope))
    }
}

PRECEDENCE = {'<': 1, '==': 1, '+': 2, '-': 2, '*': 3, '/': 3, '%': 3}

type Parser {
    func __init(self, source) {
        self.scanner = Scanner(source)
        self.token = self.scanner.scan()
    }

    func advance(self) {
        text = self.token.text
        self.token = self.scanner.scan()
        ret text
    }

    func accept(self, kind) {
        if self.token.kind != kind, ret false
        self.advance()
        ret true
    }

    func expect(self, kind) {
        if self.token.kind != kind {
            throw ValError(f'expected {kind} but found {self.token.text}')
        }
        ret self.advance()
    }

    func parse_until(self, closer, separator) {
        nodes = []
        while !self.accept(closer) {
            if len(nodes) > 0, self.expect(separator)
            nodes.push(self.parse_expression())
        }
        ret nodes
    }

    func parse_block(self) {
        self.expect('{')
        ret Block(self.parse_until('}', ';'))
    }

    func parse_lambda(self) {
        parameters = []
        self.expect('(')
        for node in self.parse_until(')', ','), parameters.push(node.assigned_name())
        ret Lambda(parameters, self.parse_block())
    }

    func parse_choice(self) {
        condition = self.parse_expression()
        yes = self.parse_block()
        if self.accept('else'), ret Choice(condition, yes, self.parse_block())
        ret Choice(condition, yes, Literal(NO))
    }

    func parse_atom(self) {
        if self.token.kind == 'number', ret Literal(Integer(int(self.advance())))
        if self.token.kind == 'text', ret Literal(Phrase(self.advance()))
        if self.accept('('), ret Block(self.parse_until(')', ';'))
        if self.accept('['), ret Listing(self.parse_until(']', ','))
        if self.accept('fn'), ret self.parse_lambda()
        if self.accept('if'), ret self.parse_choice()
        ret Name(self.expect('name'))
    }

    func parse_operation(self, loosest) {
        node = self.parse_atom()
        while self.accept('('), node = Call(node, self.parse_until(')', ','))
        while true {
            level = PRECEDENCE.get(self.token.kind, none)
            if level === none || level < loosest, ret node
            operator = self.advance()
            node = Operation(operator, node, self.parse_operation(level + 1))
        }
    }

    func parse_expression(self) {
        if self.accept('let') {
            name = self.expect('name')
            self.expect('=')
            ret Binding(name, self.parse_expression(), true)
        }
        if self.accept('while') {
            condition = self.parse_expression()
            ret Loop(condition, self.parse_block())
        }
        node = self.parse_operation(1)
        if self.accept('=') {
            ret Binding(node.assigned_name(), self.parse_expression(), false)
        }
        ret node
    }
}

PRELUDE = [
    'let gcd = fn(a, b) { if b == 0 { a } else { gcd(b, a % b) } };',
    'let fib = fn(k) { if k < 2 { k } else { fib(k - 1) + fib(k - 2) } };',
    'let each = fn(xs, f) { let i = 0; while i < count(xs) { f(xs(i)); i = i + 1 } };',
    'let map = fn(xs, f) { let ys = []; each(xs, fn(x) { ys = ys + f(x) }); ys };',
    'let fold = fn(xs, all, f) { each(xs, fn(x) { all = f(all, x) }); all };',
    'let counter = fn(step) { let total = 0; fn() { total = total + step } };',
]

SCRIPTS = [
    '[gcd(seed * 360, 2 * 3 * 4 * 5 * 7), fib(seed % 3 + 4), largest(seed, 10 * 10, 7)]',
    'fold(map([1, 2, 3, 4, 5], fn(x) { x * x + seed }), 0, fn(a, b) { (a * 31 + b) % 1009 })',
    'let tick = counter(seed); tick(); tick(); |ticked to | + tick() + | by | + [seed]',
    'let digits = []; while 0 < seed { digits = digits + seed % 2; seed = seed / 2 }; digits',
    'if 1 < 2 { fold([|a|, |b|, |c|], ||, fn(s, x) { s + x + count(s) }) } else { missing }',
]

func run(source) {
    scope = Scope(none)
    scope.define('count', CountFunction())
    scope.define('largest', LargestFunction())
    parser = Parser(source)
    program = Block(parser.parse_until('', ';'))
    ret program.simplify().evaluate(scope).show()
}

func main(rounds) {
    prelude = ' '.join(PRELUDE)
    letters = 0
    for turn in range(rounds) {
        for script in SCRIPTS {
            result = run(f'{prelude} let seed = {turn % 900 + 100}; {script}')
            letters += len(result)
            if turn == rounds - 1, print(result)
        }
    }
    print(f'{letters} letters')
}

n = int(os.argv[1]) if len(os.argv) > 1 else 320
main(n)
