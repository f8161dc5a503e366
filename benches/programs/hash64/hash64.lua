-- FNV-1a with a final mix, over a list of bytes: 64-bit products cut down by a mask.

local bit = require("bit")
local bxor, rshift = bit.bxor, bit.rshift

---@param data integer[]
---@param state ffi.cdata*
---@return ffi.cdata*
local function fnv1a(data, state)
  for i = 1, #data do state = bxor(state, data[i]) * 0x100000001B3ULL end
  return state
end

---@param x ffi.cdata*
---@return ffi.cdata*
local function mix(x)
  x = bxor(x, rshift(x, 33)) * 0xFF51AFD7ED558CCDULL
  x = bxor(x, rshift(x, 33)) * 0xC4CEB9FE1A85EC53ULL
  return bxor(x, rshift(x, 33))
end

---@param rounds integer
local function main(rounds)
  local data, state = {}, 0xCBF29CE484222325ULL
  for i = 0, 255 do data[i + 1] = i * i % 251 end
  for _ = 1, rounds do state = mix(fnv1a(data, state)) end
  print((tostring(state):gsub("ULL", "")))
end

local n = tonumber(arg[1]) or 1300000
main(n)
