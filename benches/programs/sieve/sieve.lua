-- The sieve of Eratosthenes, run many times: strided stores into a list of flags.

---@param limit integer
---@return integer
local function count_primes(limit)
  local is_prime = {}
  for i = 1, limit do is_prime[i] = true end
  local count = 0
  for i = 2, limit do
    if is_prime[i] then
      count = count + 1
      for multiple = 2 * i, limit, i do is_prime[multiple] = false end
    end
  end
  return count
end

---@param rounds integer
local function main(rounds)
  local total = 0
  for i = 1, rounds do total = total + count_primes(i % 20 * 10000 + 100) end
  print(total)
end

local n = tonumber(arg[1]) or 600
main(n)
