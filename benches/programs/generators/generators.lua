-- A pipeline of generators consumed by a loop: the cost of suspending and resuming.

---@param count integer
---@return fun(): integer?
local function residues(count)
  return coroutine.wrap(function()
    for i = 0, count - 1 do coroutine.yield(i * 7 % 1009) end
  end)
end

---@param items fun(): integer?
---@return fun(): integer?
local function running_sums(items)
  return coroutine.wrap(function()
    local total = 0
    for item in items do
      total = (total + item) % 65521
      if item % 3 ~= 0 then coroutine.yield(total) end
    end
  end)
end

---@param count integer
local function main(count)
  local total = 0
  for value in running_sums(residues(count)) do total = total + value end
  print(string.format("%d", total))
end

local n = tonumber(arg[1]) or 38000000
main(n)
