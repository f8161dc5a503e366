-- Map, filter and sum as a chain. The program iterator_loop is the same work written out.

---@alias Iterator fun(): integer?

---@param count integer
---@return Iterator
local function range(count)
  local i = -1
  return function()
    i = i + 1
    if i < count then return i end
  end
end

---@param items Iterator
---@param f fun(x: integer): integer
---@return Iterator
local function map(items, f)
  return function()
    local item = items()
    if item then return f(item) end
  end
end

---@param items Iterator
---@param keep fun(x: integer): boolean
---@return Iterator
local function filter(items, keep)
  return function()
    for item in items do
      if keep(item) then return item end
    end
  end
end

---@param items Iterator
---@return integer
local function sum(items)
  local total = 0
  for item in items do total = total + item end
  return total
end

---@param shift integer
---@return integer
local function score(shift)
  local mapped = map(range(10000), function(x) return (x * x + shift) % 1009 end)
  return sum(filter(mapped, function(y) return y % 3 ~= 0 end))
end

---@param rounds integer
local function main(rounds)
  local total = 0
  for shift = 0, rounds - 1 do total = total + score(shift) end
  print(string.format("%d", total))
end

local n = tonumber(arg[1]) or 15000
main(n)
