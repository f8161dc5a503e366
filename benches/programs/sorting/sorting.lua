-- Sorts records by an int key, a string key and a compound key.

---@alias Player { name: string, team: integer, score: integer }

---@param count integer
---@return Player[]
local function random_players(count)
  local players, seed = {}, 11
  for i = 1, count do
    seed = seed * 16807 % 2147483647
    players[i] = { name = "player" .. seed * 31 % 2147483647, team = seed % 50, score = seed }
  end
  return players
end

---@param players Player[]
---@param before fun(a: Player, b: Player): boolean
---@return Player[]
local function sorted(players, before)
  local copy = {}
  for i, player in ipairs(players) do copy[i] = player end
  table.sort(copy, before)
  return copy
end

---@param players Player[]
---@return integer
local function checksum(players)
  local total = 0
  for _, player in ipairs(players) do total = (total * 31 + player.score) % 1000000007 end
  return total
end

local n = tonumber(arg[1]) or 130000
local players = random_players(n)
print(checksum(sorted(players, function(a, b) return a.score < b.score end)))
print(checksum(sorted(players, function(a, b) return a.name < b.name end)))
print(checksum(sorted(players, function(a, b)
  if a.team ~= b.team then return a.team < b.team end
  return a.score > b.score
end)))
