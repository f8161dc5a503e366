-- The longest Collatz chain by memoized recursion: a dict with scattered int keys.

---@param x integer
---@param known table<integer, integer>
---@return integer
local function chain_length(x, known)
  local length = known[x]
  if not length then
    length = 1 + chain_length(x % 2 == 0 and x / 2 or 3 * x + 1, known)
    known[x] = length
  end
  return length
end

---@param limit integer
local function main(limit)
  local known, longest, total = { 1 }, 0, 0
  for start = 1, limit - 1 do
    local length = chain_length(start, known)
    longest, total = math.max(longest, length), total + length
  end
  print(string.format("%d %d", longest, total))
end

local n = tonumber(arg[1]) or 1500000
-- A larger size repeats the search, as one table would outgrow a JavaScript Map.
local BATCH = 1500000
for done = 0, n - 1, BATCH do main(math.min(BATCH, n - done)) end
