-- Breadth-first search of a maze: a set and a dict keyed by pairs of coordinates.

-- Tables compare by identity, so a pair is packed into one number to serve as a key.
local STEPS = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }

---@param size integer
---@return table<integer, boolean>
local function random_walls(size)
  local walls, seed = {}, 7
  for x = 0, size - 1 do
    for y = 0, size - 1 do
      seed = seed * 16807 % 2147483647
      if seed % 4 == 0 and x + y > 4 then walls[x * size + y] = true end
    end
  end
  return walls
end

---@param size integer
---@param walls table<integer, boolean>
---@return table<integer, integer>
local function distances(size, walls)
  local found, frontier = { [0] = 0 }, { { 0, 0 } }
  while #frontier > 0 do
    local reached = {}
    for _, from in ipairs(frontier) do
      local distance = found[from[1] * size + from[2]] + 1
      for _, step in ipairs(STEPS) do
        local x, y = from[1] + step[1], from[2] + step[2]
        if x >= 0 and x < size and y >= 0 and y < size then
          local cell = x * size + y
          if not walls[cell] and not found[cell] then
            found[cell] = distance
            reached[#reached + 1] = { x, y }
          end
        end
      end
    end
    frontier = reached
  end
  return found
end

local n = tonumber(arg[1]) or 1000
local count, total = 0, 0
for _, distance in pairs(distances(n, random_walls(n))) do
  count, total = count + 1, total + distance
end
print(string.format("%d %d", count, total))
