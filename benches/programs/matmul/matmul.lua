-- Multiplies two square matrices held as lists of rows.

---@param n integer
---@param seed integer
---@return number[][]
local function matrix(n, seed)
  local rows = {}
  for i = 0, n - 1 do
    local row = {}
    for j = 0, n - 1 do row[j + 1] = (i * seed + j * j) % 17 / 7 - 1 end
    rows[i + 1] = row
  end
  return rows
end

---@param a number[][]
---@param b number[][]
---@return number[][]
local function multiply(a, b)
  local n, product = #a, {}
  for i = 1, n do
    local row = {}
    for j = 1, n do row[j] = 0 end
    for k = 1, n do
      local factor, other = a[i][k], b[k]
      for j = 1, n do row[j] = row[j] + factor * other[j] end
    end
    product[i] = row
  end
  return product
end

---@param n integer
local function main(n)
  local product = multiply(matrix(n, 3), matrix(n, 5))
  local trace = 0
  for i = 1, n do trace = trace + product[i][i] end
  print(string.format("%.6f %.6f", trace, product[math.floor(n / 2) + 1][math.floor(n / 3) + 1]))
end

local n = tonumber(arg[1]) or 900
main(n)
