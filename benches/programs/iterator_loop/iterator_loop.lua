-- The work of the program iterator_chain, written out as a loop.

---@param shift integer
---@return integer
local function score(shift)
  local total = 0
  for x = 0, 9999 do
    local y = (x * x + shift) % 1009
    if y % 3 ~= 0 then total = total + y end
  end
  return total
end

---@param rounds integer
local function main(rounds)
  local total = 0
  for shift = 0, rounds - 1 do total = total + score(shift) end
  print(string.format("%d", total))
end

local n = tonumber(arg[1]) or 15000
main(n)
