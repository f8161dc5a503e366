-- The longest common subsequence of two strings, by dynamic programming: indexing and comparing
-- characters.

local BASES = { "A", "C", "G", "T" }

---@param length integer
---@param seed integer
---@return string
local function random_text(length, seed)
  local letters = {}
  for i = 1, length do
    seed = seed * 16807 % 2147483647
    letters[i] = BASES[seed % 4 + 1]
  end
  return table.concat(letters)
end

---@param a string
---@param b string
---@return integer
local function common_length(a, b)
  local above, row = {}, {}
  for j = 1, #b + 1 do above[j], row[j] = 0, 0 end
  for i = 1, #a do
    for j = 1, #b do
      if a:byte(i) == b:byte(j) then
        row[j + 1] = above[j] + 1
      else
        row[j + 1] = math.max(above[j + 1], row[j])
      end
    end
    above, row = row, above
  end
  return above[#b + 1]
end

local n = tonumber(arg[1]) or 13000
print(common_length(random_text(n, 1), random_text(n, 2026)))
