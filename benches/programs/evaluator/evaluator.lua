-- Scans, parses, simplifies and runs scripts in a small language: many types, no one hot loop.

---@param base table?
---@return table
local function class(base)
  local methods = {}
  for name, method in pairs(base or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Scope

---@class Token
local Token = class()

---@param kind string
---@param text string
---@return Token
function Token.new(kind, text)
  local self = setmetatable({}, Token)
  self.kind = kind
  self.text = text
  return self
end

---@param letter string
---@return boolean
local function is_digit(letter)
  return letter >= "0" and letter <= "9"
end

---@param letter string
---@return boolean
local function is_letter(letter)
  return letter >= "a" and letter <= "z"
end

local KEYWORDS = { ["let"] = true, ["fn"] = true, ["if"] = true, ["else"] = true, ["while"] = true }

---@class Scanner
local Scanner = class()

---@param source string
---@return Scanner
function Scanner.new(source)
  local self = setmetatable({}, Scanner)
  self.source = source
  self.position = 0
  return self
end

---@return string
function Scanner:peek()
  if self.position < #self.source then
    return self.source:sub(self.position + 1, self.position + 1)
  end
  return ""
end

---@param start integer
---@param kind string
---@return Token
function Scanner:token_from(start, kind)
  return Token.new(kind, self.source:sub(start + 1, self.position))
end

---@return Token
function Scanner:scan_number()
  local start = self.position
  while is_digit(self:peek()) do self.position = self.position + 1 end
  return self:token_from(start, "number")
end

---@return Token
function Scanner:scan_word()
  local start = self.position
  while is_letter(self:peek()) do self.position = self.position + 1 end
  local token = self:token_from(start, "name")
  if KEYWORDS[token.text] ~= nil then token.kind = token.text end
  return token
end

---@return Token
function Scanner:scan_text()
  self.position = self.position + 1
  local start = self.position
  while self:peek() ~= "|" do
    if self:peek() == "" then error("a text has no end") end
    self.position = self.position + 1
  end
  local token = self:token_from(start, "text")
  self.position = self.position + 1
  return token
end

---@return Token
function Scanner:scan()
  while self:peek() == " " do self.position = self.position + 1 end
  local letter = self:peek()
  if is_digit(letter) then return self:scan_number() end
  if is_letter(letter) then return self:scan_word() end
  if letter == "|" then return self:scan_text() end
  self.position = self.position + 1
  if letter == "=" and self:peek() == "=" then
    self.position = self.position + 1
    return Token.new("==", "==")
  end
  return Token.new(letter, letter)
end

---@class Value
local Value = class()

---@return boolean
function Value:is_true()
  return true
end

---@return integer
function Value:as_integer()
  error(self:show() .. " is not a number")
end

---@param _values Value[]
---@return Value
function Value:call(_values)
  error(self:show() .. " is not a function")
end

---@return string
function Value:show()
  return "a function"
end

---@class Integer: Value
local Integer = class(Value)

---@param amount integer
---@return Integer
function Integer.new(amount)
  local self = setmetatable({}, Integer)
  self.amount = amount
  return self
end

---@return boolean
function Integer:is_true()
  return self.amount ~= 0
end

---@return integer
function Integer:as_integer()
  return self.amount
end

---@param other Value
---@return Value
function Integer:plus(other)
  return Integer.new(self.amount + other:as_integer())
end

---@return string
function Integer:show()
  return tostring(self.amount)
end

local NO = Integer.new(0)
local YES = Integer.new(1)

---@param condition boolean
---@return Value
local function truth(condition)
  if condition then return YES end
  return NO
end

---@class Phrase: Value
local Phrase = class(Value)

---@param text string
---@return Phrase
function Phrase.new(text)
  local self = setmetatable({}, Phrase)
  self.text = text
  return self
end

---@param other Value
---@return Value
function Phrase:plus(other)
  return Phrase.new(self.text .. other:show())
end

---@return integer
function Phrase:count()
  return #self.text
end

---@return string
function Phrase:show()
  return self.text
end

---@class Sequence: Value
local Sequence = class(Value)

---@param items Value[]
---@return Sequence
function Sequence.new(items)
  local self = setmetatable({}, Sequence)
  self.items = items
  return self
end

---@param other Value
---@return Value
function Sequence:plus(other)
  local items = {}
  for _, item in ipairs(self.items) do items[#items + 1] = item end
  items[#items + 1] = other
  return Sequence.new(items)
end

---@return integer
function Sequence:count()
  return #self.items
end

---@param values Value[]
---@return Value
function Sequence:call(values)
  return self.items[values[1]:as_integer() + 1]
end

---@return string
function Sequence:show()
  local parts = {}
  for _, item in ipairs(self.items) do parts[#parts + 1] = item:show() end
  local inside = table.concat(parts, " ")
  return "[" .. inside .. "]"
end

---@class Closure: Value
local Closure = class(Value)

---@param definition Lambda
---@param scope Scope
---@return Closure
function Closure.new(definition, scope)
  local self = setmetatable({}, Closure)
  self.definition = definition
  self.scope = scope
  return self
end

---@param values Value[]
---@return Value
function Closure:call(values)
  local parameters = self.definition.parameters
  if #values ~= #parameters then error("wrong number of arguments") end
  local scope = Scope.new(self.scope)
  for i = 0, #values - 1 do scope:define(parameters[i + 1], values[i + 1]) end
  return self.definition.body:evaluate(scope)
end

---@class CountFunction: Value
local CountFunction = class(Value)

---@return CountFunction
function CountFunction.new()
  return setmetatable({}, CountFunction)
end

---@param values Value[]
---@return Value
function CountFunction:call(values)
  return Integer.new(values[1]:count())
end

---@class LargestFunction: Value
local LargestFunction = class(Value)

---@return LargestFunction
function LargestFunction.new()
  return setmetatable({}, LargestFunction)
end

---@param values Value[]
---@return Value
function LargestFunction:call(values)
  local largest = 0
  for _, value in ipairs(values) do largest = math.max(largest, value:as_integer()) end
  return Integer.new(largest)
end

---@class Scope
Scope = class()

---@param parent Scope|nil
---@return Scope
function Scope.new(parent)
  local self = setmetatable({}, Scope)
  self.parent = parent
  self.bindings = {}
  return self
end

---@param name string
---@param value Value
function Scope:define(name, value)
  self.bindings[name] = value
end

---@param name string
---@return Scope
function Scope:enclosing(name)
  if self.parent == nil then error(name .. " is not defined") end
  return self.parent
end

---@param name string
---@return Value
function Scope:look_up(name)
  local value = self.bindings[name]
  if value == nil then return self:enclosing(name):look_up(name) end
  return value
end

---@param name string
---@param value Value
function Scope:assign(name, value)
  if self.bindings[name] == nil then
    self:enclosing(name):assign(name, value)
  else
    self:define(name, value)
  end
end

---@class Syntax
local Syntax = class()

---@return boolean
function Syntax:is_constant()
  return false
end

---@return Syntax
function Syntax:simplify()
  return self
end

---@return string
function Syntax:assigned_name()
  error("only a name can be assigned")
end

---@param nodes Syntax[]
---@return Syntax[]
local function simplify_all(nodes)
  local simplified = {}
  for _, node in ipairs(nodes) do simplified[#simplified + 1] = node:simplify() end
  return simplified
end

---@param nodes Syntax[]
---@param scope Scope
---@return Value[]
local function evaluate_all(nodes, scope)
  local values = {}
  for _, node in ipairs(nodes) do values[#values + 1] = node:evaluate(scope) end
  return values
end

---@class Literal: Syntax
local Literal = class(Syntax)

---@param value Value
---@return Literal
function Literal.new(value)
  local self = setmetatable({}, Literal)
  self.value = value
  return self
end

---@return boolean
function Literal:is_constant()
  return true
end

---@param _scope Scope|nil
---@return Value
function Literal:evaluate(_scope)
  return self.value
end

---@class Name: Syntax
local Name = class(Syntax)

---@param name string
---@return Name
function Name.new(name)
  local self = setmetatable({}, Name)
  self.name = name
  return self
end

---@return string
function Name:assigned_name()
  return self.name
end

---@param scope Scope
---@return Value
function Name:evaluate(scope)
  return scope:look_up(self.name)
end

---@class Listing: Syntax
local Listing = class(Syntax)

---@param items Syntax[]
---@return Listing
function Listing.new(items)
  local self = setmetatable({}, Listing)
  self.items = items
  return self
end

---@return Syntax
function Listing:simplify()
  return Listing.new(simplify_all(self.items))
end

---@param scope Scope
---@return Value
function Listing:evaluate(scope)
  return Sequence.new(evaluate_all(self.items, scope))
end

---@class Operation: Syntax
local Operation = class(Syntax)

---@param operator string
---@param left Syntax
---@param right Syntax
---@return Operation
function Operation.new(operator, left, right)
  local self = setmetatable({}, Operation)
  self.operator = operator
  self.left = left
  self.right = right
  return self
end

---@return Syntax
function Operation:simplify()
  local node = Operation.new(self.operator, self.left:simplify(), self.right:simplify())
  if node.left:is_constant() and node.right:is_constant() then
    return Literal.new(node:evaluate(nil))
  end
  return node
end

---@param a integer
---@param b integer
---@return Value
function Operation:calculate(a, b)
  if self.operator == "<" then return truth(a < b) end
  if self.operator == "==" then return truth(a == b) end
  if self.operator == "-" then return Integer.new(a - b) end
  if self.operator == "*" then return Integer.new(a * b) end
  if self.operator == "/" then return Integer.new(math.floor(a / b)) end
  return Integer.new(a % b)
end

---@param scope Scope|nil
---@return Value
function Operation:evaluate(scope)
  local left = self.left:evaluate(scope)
  local right = self.right:evaluate(scope)
  if self.operator == "+" then return left:plus(right) end
  return self:calculate(left:as_integer(), right:as_integer())
end

---@class Binding: Syntax
local Binding = class(Syntax)

---@param name string
---@param value Syntax
---@param is_new boolean
---@return Binding
function Binding.new(name, value, is_new)
  local self = setmetatable({}, Binding)
  self.name = name
  self.value = value
  self.is_new = is_new
  return self
end

---@return Syntax
function Binding:simplify()
  return Binding.new(self.name, self.value:simplify(), self.is_new)
end

---@param scope Scope
---@return Value
function Binding:evaluate(scope)
  local value = self.value:evaluate(scope)
  if self.is_new then
    scope:define(self.name, value)
  else
    scope:assign(self.name, value)
  end
  return value
end

---@class Block: Syntax
local Block = class(Syntax)

---@param steps Syntax[]
---@return Block
function Block.new(steps)
  local self = setmetatable({}, Block)
  self.steps = steps
  return self
end

---@return Syntax
function Block:simplify()
  if #self.steps == 1 then return self.steps[1]:simplify() end
  return Block.new(simplify_all(self.steps))
end

---@param scope Scope
---@return Value
function Block:evaluate(scope)
  local last = NO
  for _, step in ipairs(self.steps) do last = step:evaluate(scope) end
  return last
end

---@class Choice: Syntax
local Choice = class(Syntax)

---@param condition Syntax
---@param yes Syntax
---@param no Syntax
---@return Choice
function Choice.new(condition, yes, no)
  local self = setmetatable({}, Choice)
  self.condition = condition
  self.yes = yes
  self.no = no
  return self
end

---@param condition Value
---@return Syntax
function Choice:branch(condition)
  if condition:is_true() then return self.yes end
  return self.no
end

---@return Syntax
function Choice:simplify()
  local condition = self.condition:simplify()
  if condition:is_constant() then
    return self:branch(condition:evaluate(nil)):simplify()
  end
  return Choice.new(condition, self.yes:simplify(), self.no:simplify())
end

---@param scope Scope
---@return Value
function Choice:evaluate(scope)
  return self:branch(self.condition:evaluate(scope)):evaluate(scope)
end

---@class Loop: Syntax
local Loop = class(Syntax)

---@param condition Syntax
---@param body Syntax
---@return Loop
function Loop.new(condition, body)
  local self = setmetatable({}, Loop)
  self.condition = condition
  self.body = body
  return self
end

---@return Syntax
function Loop:simplify()
  return Loop.new(self.condition:simplify(), self.body:simplify())
end

---@param scope Scope
---@return Value
function Loop:evaluate(scope)
  while self.condition:evaluate(scope):is_true() do self.body:evaluate(scope) end
  return NO
end

---@class Lambda: Syntax
local Lambda = class(Syntax)

---@param parameters string[]
---@param body Syntax
---@return Lambda
function Lambda.new(parameters, body)
  local self = setmetatable({}, Lambda)
  self.parameters = parameters
  self.body = body
  return self
end

---@return Syntax
function Lambda:simplify()
  return Lambda.new(self.parameters, self.body:simplify())
end

---@param scope Scope
---@return Value
function Lambda:evaluate(scope)
  return Closure.new(self, scope)
end

---@class Call: Syntax
local Call = class(Syntax)

---@param callee Syntax
---@param operands Syntax[]
---@return Call
function Call.new(callee, operands)
  local self = setmetatable({}, Call)
  self.callee = callee
  self.operands = operands
  return self
end

---@return Syntax
function Call:simplify()
  return Call.new(self.callee:simplify(), simplify_all(self.operands))
end

---@param scope Scope
---@return Value
function Call:evaluate(scope)
  return self.callee:evaluate(scope):call(evaluate_all(self.operands, scope))
end

local PRECEDENCE = { ["<"] = 1, ["=="] = 1, ["+"] = 2, ["-"] = 2, ["*"] = 3, ["/"] = 3, ["%"] = 3 }

---@class Parser
local Parser = class()

---@param source string
---@return Parser
function Parser.new(source)
  local self = setmetatable({}, Parser)
  self.scanner = Scanner.new(source)
  self.token = self.scanner:scan()
  return self
end

---@return string
function Parser:advance()
  local text = self.token.text
  self.token = self.scanner:scan()
  return text
end

---@param kind string
---@return boolean
function Parser:accept(kind)
  if self.token.kind ~= kind then return false end
  self:advance()
  return true
end

---@param kind string
---@return string
function Parser:expect(kind)
  if self.token.kind ~= kind then
    error("expected " .. kind .. " but found " .. self.token.text)
  end
  return self:advance()
end

---@param closer string
---@param separator string
---@return Syntax[]
function Parser:parse_until(closer, separator)
  local nodes = {}
  while not self:accept(closer) do
    if #nodes > 0 then self:expect(separator) end
    nodes[#nodes + 1] = self:parse_expression()
  end
  return nodes
end

---@return Syntax
function Parser:parse_block()
  self:expect("{")
  return Block.new(self:parse_until("}", ";"))
end

---@return Syntax
function Parser:parse_lambda()
  local parameters = {}
  self:expect("(")
  for _, node in ipairs(self:parse_until(")", ",")) do
    parameters[#parameters + 1] = node:assigned_name()
  end
  return Lambda.new(parameters, self:parse_block())
end

---@return Syntax
function Parser:parse_choice()
  local condition = self:parse_expression()
  local yes = self:parse_block()
  if self:accept("else") then return Choice.new(condition, yes, self:parse_block()) end
  return Choice.new(condition, yes, Literal.new(NO))
end

---@return Syntax
function Parser:parse_atom()
  if self.token.kind == "number" then
    return Literal.new(Integer.new(tonumber(self:advance())))
  end
  if self.token.kind == "text" then return Literal.new(Phrase.new(self:advance())) end
  if self:accept("(") then return Block.new(self:parse_until(")", ";")) end
  if self:accept("[") then return Listing.new(self:parse_until("]", ",")) end
  if self:accept("fn") then return self:parse_lambda() end
  if self:accept("if") then return self:parse_choice() end
  return Name.new(self:expect("name"))
end

---@param loosest integer
---@return Syntax
function Parser:parse_operation(loosest)
  local node = self:parse_atom()
  while self:accept("(") do node = Call.new(node, self:parse_until(")", ",")) end
  while true do
    local level = PRECEDENCE[self.token.kind]
    if level == nil or level < loosest then return node end
    local operator = self:advance()
    node = Operation.new(operator, node, self:parse_operation(level + 1))
  end
end

---@return Syntax
function Parser:parse_expression()
  if self:accept("let") then
    local name = self:expect("name")
    self:expect("=")
    return Binding.new(name, self:parse_expression(), true)
  end
  if self:accept("while") then
    local condition = self:parse_expression()
    return Loop.new(condition, self:parse_block())
  end
  local node = self:parse_operation(1)
  if self:accept("=") then
    return Binding.new(node:assigned_name(), self:parse_expression(), false)
  end
  return node
end

local PRELUDE = {
  "let gcd = fn(a, b) { if b == 0 { a } else { gcd(b, a % b) } };",
  "let fib = fn(k) { if k < 2 { k } else { fib(k - 1) + fib(k - 2) } };",
  "let each = fn(xs, f) { let i = 0; while i < count(xs) { f(xs(i)); i = i + 1 } };",
  "let map = fn(xs, f) { let ys = []; each(xs, fn(x) { ys = ys + f(x) }); ys };",
  "let fold = fn(xs, all, f) { each(xs, fn(x) { all = f(all, x) }); all };",
  "let counter = fn(step) { let total = 0; fn() { total = total + step } };",
}

local SCRIPTS = {
  "[gcd(seed * 360, 2 * 3 * 4 * 5 * 7), fib(seed % 3 + 4), largest(seed, 10 * 10, 7)]",
  "fold(map([1, 2, 3, 4, 5], fn(x) { x * x + seed }), 0, fn(a, b) { (a * 31 + b) % 1009 })",
  "let tick = counter(seed); tick(); tick(); |ticked to | + tick() + | by | + [seed]",
  "let digits = []; while 0 < seed { digits = digits + seed % 2; seed = seed / 2 }; digits",
  "if 1 < 2 { fold([|a|, |b|, |c|], ||, fn(s, x) { s + x + count(s) }) } else { missing }",
}

---@param source string
---@return string
local function run(source)
  local scope = Scope.new(nil)
  scope:define("count", CountFunction.new())
  scope:define("largest", LargestFunction.new())
  local parser = Parser.new(source)
  local program = Block.new(parser:parse_until("", ";"))
  return program:simplify():evaluate(scope):show()
end

---@param rounds integer
local function main(rounds)
  local prelude = table.concat(PRELUDE, " ")
  local letters = 0
  for turn = 0, rounds - 1 do
    for _, script in ipairs(SCRIPTS) do
      local result = run(prelude .. " let seed = " .. turn % 900 + 100 .. "; " .. script)
      letters = letters + #result
      if turn == rounds - 1 then print(result) end
    end
  end
  print(letters .. " letters")
end

local n = tonumber(arg[1]) or 320
main(n)
