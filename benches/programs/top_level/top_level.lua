-- A script with no functions: every loop is at top level, on module variables.

local n = tonumber(arg[1]) or 550000

local longest, longest_start = 0, 0
for start = 1, n - 1 do
  local x, steps = start, 0
  while x ~= 1 do
    x = x % 2 == 0 and x / 2 or 3 * x + 1
    steps = steps + 1
  end
  if steps > longest then longest, longest_start = steps, start end
end
print(string.format("%d %d", longest_start, longest))

local slices, area = 100 * n, 0
for i = 0, slices - 1 do
  local t = (i + 0.5) / slices
  area = area + 4 / (1 + t * t)
end
print(string.format("%.9f", area / slices))
