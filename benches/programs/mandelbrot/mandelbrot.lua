-- Escape times over the Mandelbrot set: a tight float loop with an early exit.

local LIMIT = 200

---@param cr number
---@param ci number
---@return integer
local function escape_time(cr, ci)
  local zr, zi = 0, 0
  for i = 0, LIMIT - 1 do
    if zr * zr + zi * zi > 4 then return i end
    zr, zi = zr * zr - zi * zi + cr, 2 * zr * zi + ci
  end
  return LIMIT
end

---@param size integer
local function main(size)
  local inside, total = 0, 0
  for y = 0, size - 1 do
    for x = 0, size - 1 do
      local steps = escape_time(2 * x / size - 1.5, 2 * y / size - 1)
      total = total + steps
      if steps == LIMIT then inside = inside + 1 end
    end
  end
  print(string.format("%d %d", inside, total))
end

local n = tonumber(arg[1]) or 1500
main(n)
