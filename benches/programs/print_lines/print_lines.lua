-- Prints many short lines, one call for each.

local n = tonumber(arg[1]) or 1000000
for i = 0, n - 1 do io.write("line ", i, " of ", n, "\n") end
