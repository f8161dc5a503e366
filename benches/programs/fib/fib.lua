-- Recursive Fibonacci: the cost of a call.

---@param n integer
---@return integer
local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end

local n = tonumber(arg[1]) or 39
print(fib(n))
