// Scans, parses, simplifies and runs scripts in a small language: many types, no one hot loop.

"use strict";

class Token {
  /** @param {string} kind @param {string} text */
  constructor(kind, text) {
    this.kind = kind;
    this.text = text;
  }
}

/** @param {string} letter @returns {boolean} */
function isDigit(letter) {
  return letter >= "0" && letter <= "9";
}

/** @param {string} letter @returns {boolean} */
function isLetter(letter) {
  return letter >= "a" && letter <= "z";
}

const KEYWORDS = new Map([["let", true], ["fn", true], ["if", true], ["else", true], ["while", true]]);

class Scanner {
  /** @param {string} source */
  constructor(source) {
    this.source = source;
    this.position = 0;
  }

  /** @returns {string} */
  peek() {
    if (this.position < this.source.length) return this.source[this.position];
    return "";
  }

  /** @param {number} start @param {string} kind @returns {Token} */
  tokenFrom(start, kind) {
    return new Token(kind, this.source.slice(start, this.position));
  }

  /** @returns {Token} */
  scanNumber() {
    const start = this.position;
    while (isDigit(this.peek())) this.position += 1;
    return this.tokenFrom(start, "number");
  }

  /** @returns {Token} */
  scanWord() {
    const start = this.position;
    while (isLetter(this.peek())) this.position += 1;
    const token = this.tokenFrom(start, "name");
    if (KEYWORDS.get(token.text) != null) token.kind = token.text;
    return token;
  }

  /** @returns {Token} */
  scanText() {
    this.position += 1;
    const start = this.position;
    while (this.peek() !== "|") {
      if (this.peek() === "") throw new Error("a text has no end");
      this.position += 1;
    }
    const token = this.tokenFrom(start, "text");
    this.position += 1;
    return token;
  }

  /** @returns {Token} */
  scan() {
    while (this.peek() === " ") this.position += 1;
    const letter = this.peek();
    if (isDigit(letter)) return this.scanNumber();
    if (isLetter(letter)) return this.scanWord();
    if (letter === "|") return this.scanText();
    this.position += 1;
    if (letter === "=" && this.peek() === "=") {
      this.position += 1;
      return new Token("==", "==");
    }
    return new Token(letter, letter);
  }
}

class Value {
  /** @returns {boolean} */
  isTrue() {
    return true;
  }

  /** @returns {number} */
  asInteger() {
    throw new Error(`${this.show()} is not a number`);
  }

  /** @param {Value[]} _values @returns {Value} */
  call(_values) {
    throw new Error(`${this.show()} is not a function`);
  }

  /** @returns {string} */
  show() {
    return "a function";
  }
}

class Integer extends Value {
  /** @param {number} amount */
  constructor(amount) {
    super();
    this.amount = amount;
  }

  /** @returns {boolean} */
  isTrue() {
    return this.amount !== 0;
  }

  /** @returns {number} */
  asInteger() {
    return this.amount;
  }

  /** @param {Value} other @returns {Value} */
  plus(other) {
    return new Integer(this.amount + other.asInteger());
  }

  /** @returns {string} */
  show() {
    return `${this.amount}`;
  }
}

const NO = new Integer(0);
const YES = new Integer(1);

/** @param {boolean} condition @returns {Value} */
function truth(condition) {
  if (condition) return YES;
  return NO;
}

class Phrase extends Value {
  /** @param {string} text */
  constructor(text) {
    super();
    this.text = text;
  }

  /** @param {Value} other @returns {Value} */
  plus(other) {
    return new Phrase(`${this.text}${other.show()}`);
  }

  /** @returns {number} */
  count() {
    return this.text.length;
  }

  /** @returns {string} */
  show() {
    return this.text;
  }
}

class Sequence extends Value {
  /** @param {Value[]} items */
  constructor(items) {
    super();
    this.items = items;
  }

  /** @param {Value} other @returns {Value} */
  plus(other) {
    const items = [];
    for (const item of this.items) items.push(item);
    items.push(other);
    return new Sequence(items);
  }

  /** @returns {number} */
  count() {
    return this.items.length;
  }

  /** @param {Value[]} values @returns {Value} */
  call(values) {
    return this.items[values[0].asInteger()];
  }

  /** @returns {string} */
  show() {
    const parts = [];
    for (const item of this.items) parts.push(item.show());
    const inside = parts.join(" ");
    return `[${inside}]`;
  }
}

class Closure extends Value {
  /** @param {Lambda} definition @param {Scope} scope */
  constructor(definition, scope) {
    super();
    this.definition = definition;
    this.scope = scope;
  }

  /** @param {Value[]} values @returns {Value} */
  call(values) {
    const parameters = this.definition.parameters;
    if (values.length !== parameters.length) {
      throw new Error("wrong number of arguments");
    }
    const scope = new Scope(this.scope);
    for (let i = 0; i < values.length; i++) {
      scope.define(parameters[i], values[i]);
    }
    return this.definition.body.evaluate(scope);
  }
}

class CountFunction extends Value {
  /** @param {Value[]} values @returns {Value} */
  call(values) {
    return new Integer(values[0].count());
  }
}

class LargestFunction extends Value {
  /** @param {Value[]} values @returns {Value} */
  call(values) {
    let largest = 0;
    for (const value of values) largest = Math.max(largest, value.asInteger());
    return new Integer(largest);
  }
}

class Scope {
  /** @param {Scope|null} parent */
  constructor(parent) {
    this.parent = parent;
    this.bindings = new Map();
  }

  /** @param {string} name @param {Value} value */
  define(name, value) {
    this.bindings.set(name, value);
  }

  /** @param {string} name @returns {Scope} */
  enclosing(name) {
    if (this.parent == null) throw new Error(`${name} is not defined`);
    return this.parent;
  }

  /** @param {string} name @returns {Value} */
  lookUp(name) {
    const value = this.bindings.get(name);
    if (value == null) return this.enclosing(name).lookUp(name);
    return value;
  }

  /** @param {string} name @param {Value} value */
  assign(name, value) {
    if (this.bindings.get(name) == null) {
      this.enclosing(name).assign(name, value);
    } else {
      this.define(name, value);
    }
  }
}

class Syntax {
  /** @returns {boolean} */
  isConstant() {
    return false;
  }

  /** @returns {Syntax} */
  simplify() {
    return this;
  }

  /** @returns {string} */
  assignedName() {
    throw new Error("only a name can be assigned");
  }
}

/** @param {Syntax[]} nodes @returns {Syntax[]} */
function simplifyAll(nodes) {
  const simplified = [];
  for (const node of nodes) simplified.push(node.simplify());
  return simplified;
}

/** @param {Syntax[]} nodes @param {Scope} scope @returns {Value[]} */
function evaluateAll(nodes, scope) {
  const values = [];
  for (const node of nodes) values.push(node.evaluate(scope));
  return values;
}

class Literal extends Syntax {
  /** @param {Value} value */
  constructor(value) {
    super();
    this.value = value;
  }

  /** @returns {boolean} */
  isConstant() {
    return true;
  }

  /** @param {Scope|null} _scope @returns {Value} */
  evaluate(_scope) {
    return this.value;
  }
}

class Name extends Syntax {
  /** @param {string} name */
  constructor(name) {
    super();
    this.name = name;
  }

  /** @returns {string} */
  assignedName() {
    return this.name;
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    return scope.lookUp(this.name);
  }
}

class Listing extends Syntax {
  /** @param {Syntax[]} items */
  constructor(items) {
    super();
    this.items = items;
  }

  /** @returns {Syntax} */
  simplify() {
    return new Listing(simplifyAll(this.items));
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    return new Sequence(evaluateAll(this.items, scope));
  }
}

class Operation extends Syntax {
  /** @param {string} operator @param {Syntax} left @param {Syntax} right */
  constructor(operator, left, right) {
    super();
    this.operator = operator;
    this.left = left;
    this.right = right;
  }

  /** @returns {Syntax} */
  simplify() {
    const node = new Operation(this.operator, this.left.simplify(), this.right.simplify());
    if (node.left.isConstant() && node.right.isConstant()) {
      return new Literal(node.evaluate(null));
    }
    return node;
  }

  /** @param {number} a @param {number} b @returns {Value} */
  calculate(a, b) {
    if (this.operator === "<") return truth(a < b);
    if (this.operator === "==") return truth(a === b);
    if (this.operator === "-") return new Integer(a - b);
    if (this.operator === "*") return new Integer(a * b);
    if (this.operator === "/") return new Integer(Math.floor(a / b));
    return new Integer(a % b);
  }

  /** @param {Scope|null} scope @returns {Value} */
  evaluate(scope) {
    const left = this.left.evaluate(scope);
    const right = this.right.evaluate(scope);
    if (this.operator === "+") return left.plus(right);
    return this.calculate(left.asInteger(), right.asInteger());
  }
}

class Binding extends Syntax {
  /** @param {string} name @param {Syntax} value @param {boolean} isNew */
  constructor(name, value, isNew) {
    super();
    this.name = name;
    this.value = value;
    this.isNew = isNew;
  }

  /** @returns {Syntax} */
  simplify() {
    return new Binding(this.name, this.value.simplify(), this.isNew);
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    const value = this.value.evaluate(scope);
    if (this.isNew) {
      scope.define(this.name, value);
    } else {
      scope.assign(this.name, value);
    }
    return value;
  }
}

class Block extends Syntax {
  /** @param {Syntax[]} steps */
  constructor(steps) {
    super();
    this.steps = steps;
  }

  /** @returns {Syntax} */
  simplify() {
    if (this.steps.length === 1) return this.steps[0].simplify();
    return new Block(simplifyAll(this.steps));
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    let last = NO;
    for (const step of this.steps) last = step.evaluate(scope);
    return last;
  }
}

class Choice extends Syntax {
  /** @param {Syntax} condition @param {Syntax} yes @param {Syntax} no */
  constructor(condition, yes, no) {
    super();
    this.condition = condition;
    this.yes = yes;
    this.no = no;
  }

  /** @param {Value} condition @returns {Syntax} */
  branch(condition) {
    if (condition.isTrue()) return this.yes;
    return this.no;
  }

  /** @returns {Syntax} */
  simplify() {
    const condition = this.condition.simplify();
    if (condition.isConstant()) {
      return this.branch(condition.evaluate(null)).simplify();
    }
    return new Choice(condition, this.yes.simplify(), this.no.simplify());
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    return this.branch(this.condition.evaluate(scope)).evaluate(scope);
  }
}

class Loop extends Syntax {
  /** @param {Syntax} condition @param {Syntax} body */
  constructor(condition, body) {
    super();
    this.condition = condition;
    this.body = body;
  }

  /** @returns {Syntax} */
  simplify() {
    return new Loop(this.condition.simplify(), this.body.simplify());
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    while (this.condition.evaluate(scope).isTrue()) this.body.evaluate(scope);
    return NO;
  }
}

class Lambda extends Syntax {
  /** @param {string[]} parameters @param {Syntax} body */
  constructor(parameters, body) {
    super();
    this.parameters = parameters;
    this.body = body;
  }

  /** @returns {Syntax} */
  simplify() {
    return new Lambda(this.parameters, this.body.simplify());
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    return new Closure(this, scope);
  }
}

class Call extends Syntax {
  /** @param {Syntax} callee @param {Syntax[]} operands */
  constructor(callee, operands) {
    super();
    this.callee = callee;
    this.operands = operands;
  }

  /** @returns {Syntax} */
  simplify() {
    return new Call(this.callee.simplify(), simplifyAll(this.operands));
  }

  /** @param {Scope} scope @returns {Value} */
  evaluate(scope) {
    return this.callee.evaluate(scope).call(evaluateAll(this.operands, scope));
  }
}

const PRECEDENCE = new Map([["<", 1], ["==", 1], ["+", 2], ["-", 2], ["*", 3], ["/", 3], ["%", 3]]);

class Parser {
  /** @param {string} source */
  constructor(source) {
    this.scanner = new Scanner(source);
    this.token = this.scanner.scan();
  }

  /** @returns {string} */
  advance() {
    const text = this.token.text;
    this.token = this.scanner.scan();
    return text;
  }

  /** @param {string} kind @returns {boolean} */
  accept(kind) {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  /** @param {string} kind @returns {string} */
  expect(kind) {
    if (this.token.kind !== kind) {
      throw new Error(`expected ${kind} but found ${this.token.text}`);
    }
    return this.advance();
  }

  /** @param {string} closer @param {string} separator @returns {Syntax[]} */
  parseUntil(closer, separator) {
    const nodes = [];
    while (!this.accept(closer)) {
      if (nodes.length > 0) this.expect(separator);
      nodes.push(this.parseExpression());
    }
    return nodes;
  }

  /** @returns {Syntax} */
  parseBlock() {
    this.expect("{");
    return new Block(this.parseUntil("}", ";"));
  }

  /** @returns {Syntax} */
  parseLambda() {
    const parameters = [];
    this.expect("(");
    for (const node of this.parseUntil(")", ",")) {
      parameters.push(node.assignedName());
    }
    return new Lambda(parameters, this.parseBlock());
  }

  /** @returns {Syntax} */
  parseChoice() {
    const condition = this.parseExpression();
    const yes = this.parseBlock();
    if (this.accept("else")) return new Choice(condition, yes, this.parseBlock());
    return new Choice(condition, yes, new Literal(NO));
  }

  /** @returns {Syntax} */
  parseAtom() {
    if (this.token.kind === "number") {
      return new Literal(new Integer(Number(this.advance())));
    }
    if (this.token.kind === "text") {
      return new Literal(new Phrase(this.advance()));
    }
    if (this.accept("(")) return new Block(this.parseUntil(")", ";"));
    if (this.accept("[")) return new Listing(this.parseUntil("]", ","));
    if (this.accept("fn")) return this.parseLambda();
    if (this.accept("if")) return this.parseChoice();
    return new Name(this.expect("name"));
  }

  /** @param {number} loosest @returns {Syntax} */
  parseOperation(loosest) {
    let node = this.parseAtom();
    while (this.accept("(")) node = new Call(node, this.parseUntil(")", ","));
    while (true) {
      const level = PRECEDENCE.get(this.token.kind);
      if (level == null || level < loosest) return node;
      const operator = this.advance();
      node = new Operation(operator, node, this.parseOperation(level + 1));
    }
  }

  /** @returns {Syntax} */
  parseExpression() {
    if (this.accept("let")) {
      const name = this.expect("name");
      this.expect("=");
      return new Binding(name, this.parseExpression(), true);
    }
    if (this.accept("while")) {
      const condition = this.parseExpression();
      return new Loop(condition, this.parseBlock());
    }
    const node = this.parseOperation(1);
    if (this.accept("=")) {
      return new Binding(node.assignedName(), this.parseExpression(), false);
    }
    return node;
  }
}

const PRELUDE = [
  "let gcd = fn(a, b) { if b == 0 { a } else { gcd(b, a % b) } };",
  "let fib = fn(k) { if k < 2 { k } else { fib(k - 1) + fib(k - 2) } };",
  "let each = fn(xs, f) { let i = 0; while i < count(xs) { f(xs(i)); i = i + 1 } };",
  "let map = fn(xs, f) { let ys = []; each(xs, fn(x) { ys = ys + f(x) }); ys };",
  "let fold = fn(xs, all, f) { each(xs, fn(x) { all = f(all, x) }); all };",
  "let counter = fn(step) { let total = 0; fn() { total = total + step } };",
];

const SCRIPTS = [
  "[gcd(seed * 360, 2 * 3 * 4 * 5 * 7), fib(seed % 3 + 4), largest(seed, 10 * 10, 7)]",
  "fold(map([1, 2, 3, 4, 5], fn(x) { x * x + seed }), 0, fn(a, b) { (a * 31 + b) % 1009 })",
  "let tick = counter(seed); tick(); tick(); |ticked to | + tick() + | by | + [seed]",
  "let digits = []; while 0 < seed { digits = digits + seed % 2; seed = seed / 2 }; digits",
  "if 1 < 2 { fold([|a|, |b|, |c|], ||, fn(s, x) { s + x + count(s) }) } else { missing }",
];

/** @param {string} source @returns {string} */
function run(source) {
  const scope = new Scope(null);
  scope.define("count", new CountFunction());
  scope.define("largest", new LargestFunction());
  const parser = new Parser(source);
  const program = new Block(parser.parseUntil("", ";"));
  return program.simplify().evaluate(scope).show();
}

/** @param {number} rounds */
function main(rounds) {
  const prelude = PRELUDE.join(" ");
  let letters = 0;
  for (let turn = 0; turn < rounds; turn++) {
    for (const script of SCRIPTS) {
      const result = run(`${prelude} let seed = ${turn % 900 + 100}; ${script}`);
      letters += result.length;
      if (turn === rounds - 1) console.log(result);
    }
  }
  console.log(`${letters} letters`);
}

const n = Number(process.argv[2] ?? 320);
main(n);
