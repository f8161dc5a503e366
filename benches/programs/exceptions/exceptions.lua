-- Withdrawals that are often refused: an exception thrown through two calls and caught in a hot
-- loop.

---@type fun(balances: integer[], account: integer, amount: integer)
local function withdraw(balances, account, amount)
  if amount > balances[account] then
    error({ message = "not enough money", shortfall = amount - balances[account] })
  end
  balances[account] = balances[account] - amount
end

---@type fun(balances: integer[], source: integer, target: integer, amount: integer)
local function transfer(balances, source, target, amount)
  withdraw(balances, source, amount)
  balances[target] = balances[target] + amount
end

---@param transfers integer
local function main(transfers)
  local balances, refused, missing, seed = {}, 0, 0, 3
  for i = 1, 101 do balances[i] = 200 end
  for _ = 1, transfers do
    seed = seed * 16807 % 2147483647
    local ok, failure = pcall(transfer, balances, seed % 101 + 1, seed % 10007 % 101 + 1, seed % 64)
    if not ok then refused, missing = refused + 1, missing + failure.shortfall end
  end
  print(string.format("%d %d", refused, missing))
end

local n = tonumber(arg[1]) or 6000000
main(n)
