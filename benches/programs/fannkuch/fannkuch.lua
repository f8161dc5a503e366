-- Pancake flips over every permutation: swaps in short lists of ints.

---@param order integer[]
---@param stack integer[]
---@return integer
local function count_flips(order, stack)
  for i = 1, #order do stack[i] = order[i] end
  local flips = 0
  while stack[1] ~= 1 do
    local low, high = 1, stack[1]
    while low < high do
      stack[low], stack[high] = stack[high], stack[low]
      low, high = low + 1, high - 1
    end
    flips = flips + 1
  end
  return flips
end

---@param order integer[]
---@param turns integer[]
---@return boolean
local function next_permutation(order, turns)
  for i = 2, #order do
    local first = order[1]
    for j = 1, i - 1 do order[j] = order[j + 1] end
    order[i] = first
    turns[i] = turns[i] + 1
    if turns[i] < i then return true end
    turns[i] = 0
  end
  return false
end

---@param n integer
local function main(n)
  local order, turns, stack = {}, {}, {}
  for i = 1, n do order[i], turns[i], stack[i] = i, 0, 0 end
  local sign, checksum, most = 1, 0, 0
  repeat
    local flips = count_flips(order, stack)
    checksum = checksum + sign * flips
    sign = -sign
    if flips > most then most = flips end
  until not next_permutation(order, turns)
  print(string.format("%d %d", checksum, most))
end

local n = tonumber(arg[1]) or 10
main(n)
