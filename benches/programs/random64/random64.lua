-- The xorshift64* generator as an object: 64-bit state kept in a field.

local bit = require("bit")
local bxor, lshift, rshift = bit.bxor, bit.lshift, bit.rshift

---@class Random
local Random = {}
Random.__index = Random

---@return ffi.cdata*
function Random:next()
  local x = self.state
  x = bxor(x, rshift(x, 12))
  x = bxor(x, lshift(x, 25))
  x = bxor(x, rshift(x, 27))
  self.state = x
  return x * 0x2545F4914F6CDD1DULL
end

---@param draws integer
local function main(draws)
  local random, buckets = setmetatable({ state = 0x9E3779B97F4A7C15ULL }, Random), {}
  for i = 1, 16 do buckets[i] = 0 end
  for _ = 1, draws do
    local bucket = tonumber(rshift(random:next(), 60)) + 1
    buckets[bucket] = buckets[bucket] + 1
  end
  local last = tostring(random:next()):gsub("ULL", "")
  print(string.format("%s %d %d", last, buckets[1], buckets[16]))
end

local n = tonumber(arg[1]) or 25000000
main(n)
