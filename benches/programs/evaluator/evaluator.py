"""Scans, parses, simplifies and runs scripts in a small language: many types, no one hot loop."""

from __future__ import annotations

import sys


class Token:
    def __init__(self, kind: str, text: str) -> None:
        self.kind = kind
        self.text = text


def is_digit(letter: str) -> bool:
    return letter >= "0" and letter <= "9"


def is_letter(letter: str) -> bool:
    return letter >= "a" and letter <= "z"


KEYWORDS = {"let": True, "fn": True, "if": True, "else": True, "while": True}


class Scanner:
    def __init__(self, source: str) -> None:
        self.source = source
        self.position = 0

    def peek(self) -> str:
        if self.position < len(self.source):
            return self.source[self.position]
        return ""

    def token_from(self, start: int, kind: str) -> Token:
        return Token(kind, self.source[start : self.position])

    def scan_number(self) -> Token:
        start = self.position
        while is_digit(self.peek()):
            self.position += 1
        return self.token_from(start, "number")

    def scan_word(self) -> Token:
        start = self.position
        while is_letter(self.peek()):
            self.position += 1
        token = self.token_from(start, "name")
        if KEYWORDS.get(token.text) is not None:
            token.kind = token.text
        return token

    def scan_text(self) -> Token:
        self.position += 1
        start = self.position
        while self.peek() != "|":
            if self.peek() == "":
                raise ValueError("a text has no end")
            self.position += 1
        token = self.token_from(start, "text")
        self.position += 1
        return token

    def scan(self) -> Token:
        while self.peek() == " ":
            self.position += 1
        letter = self.peek()
        if is_digit(letter):
            return self.scan_number()
        if is_letter(letter):
            return self.scan_word()
        if letter == "|":
            return self.scan_text()
        self.position += 1
        if letter == "=" and self.peek() == "=":
            self.position += 1
            return Token("==", "==")
        return Token(letter, letter)


class Value:
    def is_true(self) -> bool:
        return True

    def as_integer(self) -> int:
        raise ValueError(f"{self.show()} is not a number")

    def call(self, _values: list[Value]) -> Value:
        raise ValueError(f"{self.show()} is not a function")

    def show(self) -> str:
        return "a function"


class Integer(Value):
    def __init__(self, amount: int) -> None:
        self.amount = amount

    def is_true(self) -> bool:
        return self.amount != 0

    def as_integer(self) -> int:
        return self.amount

    def plus(self, other: Value) -> Value:
        return Integer(self.amount + other.as_integer())

    def show(self) -> str:
        return f"{self.amount}"


NO = Integer(0)
YES = Integer(1)


def truth(condition: bool) -> Value:
    if condition:
        return YES
    return NO


class Phrase(Value):
    def __init__(self, text: str) -> None:
        self.text = text

    def plus(self, other: Value) -> Value:
        return Phrase(f"{self.text}{other.show()}")

    def count(self) -> int:
        return len(self.text)

    def show(self) -> str:
        return self.text


class Sequence(Value):
    def __init__(self, items: list[Value]) -> None:
        self.items = items

    def plus(self, other: Value) -> Value:
        items = []
        for item in self.items:
            items.append(item)
        items.append(other)
        return Sequence(items)

    def count(self) -> int:
        return len(self.items)

    def call(self, values: list[Value]) -> Value:
        return self.items[values[0].as_integer()]

    def show(self) -> str:
        parts = []
        for item in self.items:
            parts.append(item.show())
        inside = " ".join(parts)
        return f"[{inside}]"


class Closure(Value):
    def __init__(self, definition: Lambda, scope: Scope) -> None:
        self.definition = definition
        self.scope = scope

    def call(self, values: list[Value]) -> Value:
        parameters = self.definition.parameters
        if len(values) != len(parameters):
            raise ValueError("wrong number of arguments")
        scope = Scope(self.scope)
        for i in range(len(values)):
            scope.define(parameters[i], values[i])
        return self.definition.body.evaluate(scope)


class CountFunction(Value):
    def call(self, values: list[Value]) -> Value:
        return Integer(values[0].count())


class LargestFunction(Value):
    def call(self, values: list[Value]) -> Value:
        largest = 0
        for value in values:
            largest = max(largest, value.as_integer())
        return Integer(largest)


class Scope:
    def __init__(self, parent: Scope | None) -> None:
        self.parent = parent
        self.bindings: dict[str, Value] = {}

    def define(self, name: str, value: Value) -> None:
        self.bindings[name] = value

    def enclosing(self, name: str) -> Scope:
        if self.parent is None:
            raise ValueError(f"{name} is not defined")
        return self.parent

    def look_up(self, name: str) -> Value:
        value = self.bindings.get(name)
        if value is None:
            return self.enclosing(name).look_up(name)
        return value

    def assign(self, name: str, value: Value) -> None:
        if self.bindings.get(name) is None:
            self.enclosing(name).assign(name, value)
        else:
            self.define(name, value)


class Syntax:
    def is_constant(self) -> bool:
        return False

    def simplify(self) -> Syntax:
        return self

    def assigned_name(self) -> str:
        raise ValueError("only a name can be assigned")


def simplify_all(nodes: list[Syntax]) -> list[Syntax]:
    simplified = []
    for node in nodes:
        simplified.append(node.simplify())
    return simplified


def evaluate_all(nodes: list[Syntax], scope: Scope) -> list[Value]:
    values = []
    for node in nodes:
        values.append(node.evaluate(scope))
    return values


class Literal(Syntax):
    def __init__(self, value: Value) -> None:
        self.value = value

    def is_constant(self) -> bool:
        return True

    def evaluate(self, _scope: Scope | None) -> Value:
        return self.value


class Name(Syntax):
    def __init__(self, name: str) -> None:
        self.name = name

    def assigned_name(self) -> str:
        return self.name

    def evaluate(self, scope: Scope) -> Value:
        return scope.look_up(self.name)


class Listing(Syntax):
    def __init__(self, items: list[Syntax]) -> None:
        self.items = items

    def simplify(self) -> Syntax:
        return Listing(simplify_all(self.items))

    def evaluate(self, scope: Scope) -> Value:
        return Sequence(evaluate_all(self.items, scope))


class Operation(Syntax):
    def __init__(self, operator: str, left: Syntax, right: Syntax) -> None:
        self.operator = operator
        self.left = left
        self.right = right

    def simplify(self) -> Syntax:
        node = Operation(self.operator, self.left.simplify(), self.right.simplify())
        if node.left.is_constant() and node.right.is_constant():
            return Literal(node.evaluate(None))
        return node

    def calculate(self, a: int, b: int) -> Value:
        if self.operator == "<":
            return truth(a < b)
        if self.operator == "==":
            return truth(a == b)
        if self.operator == "-":
            return Integer(a - b)
        if self.operator == "*":
            return Integer(a * b)
        if self.operator == "/":
            return Integer(a // b)
        return Integer(a % b)

    def evaluate(self, scope: Scope | None) -> Value:
        left = self.left.evaluate(scope)
        right = self.right.evaluate(scope)
        if self.operator == "+":
            return left.plus(right)
        return self.calculate(left.as_integer(), right.as_integer())


class Binding(Syntax):
    def __init__(self, name: str, value: Syntax, is_new: bool) -> None:
        self.name = name
        self.value = value
        self.is_new = is_new

    def simplify(self) -> Syntax:
        return Binding(self.name, self.value.simplify(), self.is_new)

    def evaluate(self, scope: Scope) -> Value:
        value = self.value.evaluate(scope)
        if self.is_new:
            scope.define(self.name, value)
        else:
            scope.assign(self.name, value)
        return value


class Block(Syntax):
    def __init__(self, steps: list[Syntax]) -> None:
        self.steps = steps

    def simplify(self) -> Syntax:
        if len(self.steps) == 1:
            return self.steps[0].simplify()
        return Block(simplify_all(self.steps))

    def evaluate(self, scope: Scope) -> Value:
        last = NO
        for step in self.steps:
            last = step.evaluate(scope)
        return last


class Choice(Syntax):
    def __init__(self, condition: Syntax, yes: Syntax, no: Syntax) -> None:
        self.condition = condition
        self.yes = yes
        self.no = no

    def branch(self, condition: Value) -> Syntax:
        if condition.is_true():
            return self.yes
        return self.no

    def simplify(self) -> Syntax:
        condition = self.condition.simplify()
        if condition.is_constant():
            return self.branch(condition.evaluate(None)).simplify()
        return Choice(condition, self.yes.simplify(), self.no.simplify())

    def evaluate(self, scope: Scope) -> Value:
        return self.branch(self.condition.evaluate(scope)).evaluate(scope)


class Loop(Syntax):
    def __init__(self, condition: Syntax, body: Syntax) -> None:
        self.condition = condition
        self.body = body

    def simplify(self) -> Syntax:
        return Loop(self.condition.simplify(), self.body.simplify())

    def evaluate(self, scope: Scope) -> Value:
        while self.condition.evaluate(scope).is_true():
            self.body.evaluate(scope)
        return NO


class Lambda(Syntax):
    def __init__(self, parameters: list[str], body: Syntax) -> None:
        self.parameters = parameters
        self.body = body

    def simplify(self) -> Syntax:
        return Lambda(self.parameters, self.body.simplify())

    def evaluate(self, scope: Scope) -> Value:
        return Closure(self, scope)


class Call(Syntax):
    def __init__(self, callee: Syntax, operands: list[Syntax]) -> None:
        self.callee = callee
        self.operands = operands

    def simplify(self) -> Syntax:
        return Call(self.callee.simplify(), simplify_all(self.operands))

    def evaluate(self, scope: Scope) -> Value:
        return self.callee.evaluate(scope).call(evaluate_all(self.operands, scope))


PRECEDENCE = {"<": 1, "==": 1, "+": 2, "-": 2, "*": 3, "/": 3, "%": 3}


class Parser:
    def __init__(self, source: str) -> None:
        self.scanner = Scanner(source)
        self.token = self.scanner.scan()

    def advance(self) -> str:
        text = self.token.text
        self.token = self.scanner.scan()
        return text

    def accept(self, kind: str) -> bool:
        if self.token.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str) -> str:
        if self.token.kind != kind:
            raise ValueError(f"expected {kind} but found {self.token.text}")
        return self.advance()

    def parse_until(self, closer: str, separator: str) -> list[Syntax]:
        nodes = []
        while not self.accept(closer):
            if len(nodes) > 0:
                self.expect(separator)
            nodes.append(self.parse_expression())
        return nodes

    def parse_block(self) -> Syntax:
        self.expect("{")
        return Block(self.parse_until("}", ";"))

    def parse_lambda(self) -> Syntax:
        parameters = []
        self.expect("(")
        for node in self.parse_until(")", ","):
            parameters.append(node.assigned_name())
        return Lambda(parameters, self.parse_block())

    def parse_choice(self) -> Syntax:
        condition = self.parse_expression()
        yes = self.parse_block()
        if self.accept("else"):
            return Choice(condition, yes, self.parse_block())
        return Choice(condition, yes, Literal(NO))

    def parse_atom(self) -> Syntax:
        if self.token.kind == "number":
            return Literal(Integer(int(self.advance())))
        if self.token.kind == "text":
            return Literal(Phrase(self.advance()))
        if self.accept("("):
            return Block(self.parse_until(")", ";"))
        if self.accept("["):
            return Listing(self.parse_until("]", ","))
        if self.accept("fn"):
            return self.parse_lambda()
        if self.accept("if"):
            return self.parse_choice()
        return Name(self.expect("name"))

    def parse_operation(self, loosest: int) -> Syntax:
        node = self.parse_atom()
        while self.accept("("):
            node = Call(node, self.parse_until(")", ","))
        while True:
            level = PRECEDENCE.get(self.token.kind)
            if level is None or level < loosest:
                return node
            operator = self.advance()
            node = Operation(operator, node, self.parse_operation(level + 1))

    def parse_expression(self) -> Syntax:
        if self.accept("let"):
            name = self.expect("name")
            self.expect("=")
            return Binding(name, self.parse_expression(), True)
        if self.accept("while"):
            condition = self.parse_expression()
            return Loop(condition, self.parse_block())
        node = self.parse_operation(1)
        if self.accept("="):
            return Binding(node.assigned_name(), self.parse_expression(), False)
        return node


PRELUDE = [
    "let gcd = fn(a, b) { if b == 0 { a } else { gcd(b, a % b) } };",
    "let fib = fn(k) { if k < 2 { k } else { fib(k - 1) + fib(k - 2) } };",
    "let each = fn(xs, f) { let i = 0; while i < count(xs) { f(xs(i)); i = i + 1 } };",
    "let map = fn(xs, f) { let ys = []; each(xs, fn(x) { ys = ys + f(x) }); ys };",
    "let fold = fn(xs, all, f) { each(xs, fn(x) { all = f(all, x) }); all };",
    "let counter = fn(step) { let total = 0; fn() { total = total + step } };",
]

SCRIPTS = [
    "[gcd(seed * 360, 2 * 3 * 4 * 5 * 7), fib(seed % 3 + 4), largest(seed, 10 * 10, 7)]",
    "fold(map([1, 2, 3, 4, 5], fn(x) { x * x + seed }), 0, fn(a, b) { (a * 31 + b) % 1009 })",
    "let tick = counter(seed); tick(); tick(); |ticked to | + tick() + | by | + [seed]",
    "let digits = []; while 0 < seed { digits = digits + seed % 2; seed = seed / 2 }; digits",
    "if 1 < 2 { fold([|a|, |b|, |c|], ||, fn(s, x) { s + x + count(s) }) } else { missing }",
]


def run(source: str) -> str:
    scope = Scope(None)
    scope.define("count", CountFunction())
    scope.define("largest", LargestFunction())
    parser = Parser(source)
    program = Block(parser.parse_until("", ";"))
    return program.simplify().evaluate(scope).show()


def main(rounds: int) -> None:
    prelude = " ".join(PRELUDE)
    letters = 0
    for turn in range(rounds):
        for script in SCRIPTS:
            result = run(f"{prelude} let seed = {turn % 900 + 100}; {script}")
            letters += len(result)
            if turn == rounds - 1:
                print(result)
    print(f"{letters} letters")


n = int(sys.argv[1]) if len(sys.argv) > 1 else 320
main(n)
