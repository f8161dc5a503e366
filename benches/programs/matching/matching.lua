-- A register machine that branches on the type of each instruction, then on an int.

---@type fun(operator: integer, a: integer, b: integer): integer
local function apply(operator, a, b)
  if operator == 0 then return a + b end
  if operator == 1 then return math.abs(a - b) end
  if operator == 2 then return a * b end
  if operator == 3 or operator == 4 then return math.max(a, b) + operator end
  return a + 1
end

---@param program table[]
---@param a integer
---@return integer
local function run(program, a)
  local b = 1
  for _, instruction in ipairs(program) do
    local kind = instruction.kind
    if kind == "load" then
      b = instruction.value
    elseif kind == "swap" then
      a, b = b, a
    elseif kind == "apply" then
      a = apply(instruction.operator, a, b) % 10007
    end
    b = b + a % 2
  end
  return a + b
end

---@param rounds integer
local function main(rounds)
  local program, seed = {}, 1
  for i = 1, 1000 do
    seed = seed * 16807 % 2147483647
    if seed % 5 == 0 then
      program[i] = { kind = "load", value = seed % 97 }
    elseif seed % 5 == 1 then
      program[i] = { kind = "swap" }
    else
      program[i] = { kind = "apply", operator = seed % 6 }
    end
  end
  local total = 0
  for i = 0, rounds - 1 do total = total + run(program, i % 10007) end
  print(string.format("%d", total))
end

local n = tonumber(arg[1]) or 90000
main(n)
