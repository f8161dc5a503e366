-- Counts the substrings of each length in a strand of DNA: slices as the keys of a dict.

local BASES = { "A", "C", "G", "T" }

---@param length integer
---@return string
local function random_strand(length)
  local letters, seed = {}, 42
  for i = 1, length do
    seed = seed * 16807 % 2147483647
    letters[i] = BASES[seed % 4 + 1]
  end
  return table.concat(letters)
end

---@param strand string
---@param k integer
---@return table<string, integer>
local function count_kmers(strand, k)
  local counts = {}
  for i = 1, #strand - k + 1 do
    local kmer = strand:sub(i, i + k - 1)
    counts[kmer] = (counts[kmer] or 0) + 1
  end
  return counts
end

local n = tonumber(arg[1]) or 5000000
local strand = random_strand(n)
for _, k in ipairs({ 2, 5, 8 }) do
  local distinct, most = 0, 0
  for _, count in pairs(count_kmers(strand, k)) do
    distinct, most = distinct + 1, math.max(most, count)
  end
  print(string.format("%d %d %d", k, distinct, most))
end
