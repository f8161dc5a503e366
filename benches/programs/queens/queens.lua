-- Counts the ways to place n queens, by backtracking.

---@param row integer
---@param n integer
---@param columns boolean[]
---@param rising boolean[]
---@param falling boolean[]
---@return integer
local function place(row, n, columns, rising, falling)
  if row > n then return 1 end
  local count = 0
  for column = 1, n do
    local up, down = row + column, row - column + n
    if not columns[column] and not rising[up] and not falling[down] then
      columns[column], rising[up], falling[down] = true, true, true
      count = count + place(row + 1, n, columns, rising, falling)
      columns[column], rising[up], falling[down] = false, false, false
    end
  end
  return count
end

---@param length integer
---@return boolean[]
local function flags(length)
  local all = {}
  for i = 1, length do all[i] = false end
  return all
end

local n = tonumber(arg[1]) or 13
print(place(1, n, flags(n), flags(2 * n), flags(2 * n)))
