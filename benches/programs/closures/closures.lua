-- Closures made afresh and passed to higher-order functions.

---@alias Mapping fun(x: integer): integer

---@param items integer[]
---@param f Mapping
---@return integer[]
local function transform(items, f)
  local results = {}
  for i, item in ipairs(items) do results[i] = f(item) end
  return results
end

---@param items integer[]
---@param keep fun(x: integer): boolean
---@return integer[]
local function select(items, keep)
  local results = {}
  for _, item in ipairs(items) do
    if keep(item) then results[#results + 1] = item end
  end
  return results
end

---@param items integer[]
---@param total integer
---@param combine fun(total: integer, x: integer): integer
---@return integer
local function reduce(items, total, combine)
  for _, item in ipairs(items) do total = combine(total, item) end
  return total
end

---@param f Mapping
---@param g Mapping
---@return Mapping
local function compose(f, g)
  return function(x) return g(f(x)) end
end

---@return fun(): integer
local function counter()
  local count = 0
  return function()
    count = count + 1
    return count
  end
end

---@param items integer[]
---@param shift integer
---@param tick fun(): integer
---@return integer
local function score(items, shift, tick)
  local moved = transform(items, compose(function(x) return x + shift end, function(x) return x * 3 end))
  local kept = select(moved, function(x) return x % 7 ~= shift % 7 end)
  return reduce(kept, 0, function(total, x) return total + x + tick() % 2 end)
end

---@param rounds integer
local function main(rounds)
  local items, tick, total = {}, counter(), 0
  for i = 1, 1000 do items[i] = i - 1 end
  for i = 0, rounds - 1 do total = total + score(items, i % 100, tick) end
  print(string.format("%d %d", total, tick()))
end

local n = tonumber(arg[1]) or 35000
main(n)
