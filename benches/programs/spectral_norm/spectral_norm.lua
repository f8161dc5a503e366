-- The largest singular value of an infinite matrix, by power iteration: a small function called
-- in a float loop.

---@param i integer
---@param j integer
---@return number
local function entry(i, j)
  return 1 / ((i + j) * (i + j + 1) / 2 + i + 1)
end

---@param u number[]
---@param out number[]
local function times(u, out)
  local n = #u
  for i = 1, n do
    local total = 0
    for j = 1, n do total = total + entry(i - 1, j - 1) * u[j] end
    out[i] = total
  end
end

---@param u number[]
---@param out number[]
local function times_transposed(u, out)
  local n = #u
  for i = 1, n do
    local total = 0
    for j = 1, n do total = total + entry(j - 1, i - 1) * u[j] end
    out[i] = total
  end
end

---@param n integer
---@return number
local function spectral_norm(n)
  local u, v, between = {}, {}, {}
  for i = 1, n do u[i], v[i], between[i] = 1, 0, 0 end
  for _ = 1, 10 do
    times(u, between)
    times_transposed(between, v)
    times(v, between)
    times_transposed(between, u)
  end
  local uv, vv = 0, 0
  for i = 1, n do
    uv = uv + u[i] * v[i]
    vv = vv + v[i] * v[i]
  end
  return math.sqrt(uv / vv)
end

local n = tonumber(arg[1]) or 3000
print(string.format("%.9f", spectral_norm(n)))
