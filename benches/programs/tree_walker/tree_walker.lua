-- Evaluates an expression tree of six node types many times: polymorphic method calls.

---@return table
local function class()
  local methods = {}
  methods.__index = methods
  return methods
end

local Constant, Variable = class(), class()
local Sum, Product, Distance, Larger = class(), class(), class(), class()

---@return integer
function Constant:evaluate()
  return self.value
end

---@param variables integer[]
---@return integer
function Variable:evaluate(variables)
  return variables[self.slot]
end

---@param variables integer[]
---@return integer
function Sum:evaluate(variables)
  return self.left:evaluate(variables) + self.right:evaluate(variables)
end

---@param variables integer[]
---@return integer
function Product:evaluate(variables)
  return self.left:evaluate(variables) * self.right:evaluate(variables) % 1009
end

---@param variables integer[]
---@return integer
function Distance:evaluate(variables)
  return math.abs(self.left:evaluate(variables) - self.right:evaluate(variables))
end

---@param variables integer[]
---@return integer
function Larger:evaluate(variables)
  return math.max(self.left:evaluate(variables), self.right:evaluate(variables))
end

local OPERATORS = { Sum, Product, Distance, Larger }

---@param depth integer
---@param seed integer
---@return table
local function build(depth, seed)
  if depth == 0 then
    if seed % 5 < 2 then return setmetatable({ value = seed % 100 }, Constant) end
    return setmetatable({ slot = seed % 3 + 1 }, Variable)
  end
  local left = build(depth - 1, (seed * 31 + 7) % 10007)
  local right = build(depth - 1, (seed * 57 + 3) % 10007)
  return setmetatable({ left = left, right = right }, OPERATORS[seed % 4 + 1])
end

---@param rounds integer
local function main(rounds)
  local tree, total = build(9, 1), 0
  for i = 0, rounds - 1 do total = total + tree:evaluate({ i % 101, i % 37, i % 11 }) end
  print(total)
end

local n = tonumber(arg[1]) or 30000
main(n)
