-- Writes a table as text, splits it up again and reports on it: formatting, joining, splitting
-- and appending.

local NAMES = { "bolt", "hex nut", "washer", "wood screw", "rivet" }

---@param batch integer
---@return string
local function write_table(batch)
  local rows = {}
  for i = 0, 99 do
    local serial = batch * 100 + i
    rows[i + 1] = string.format("%d,%s,%.2f", serial, NAMES[serial % 5 + 1], serial % 977 / 4)
  end
  return table.concat(rows, "\n")
end

---@param rows string
---@return string
local function report(rows)
  local parts = {}
  for row in rows:gmatch("[^\n]+") do
    local serial, name, price = row:match("([^,]*),([^,]*),([^,]*)")
    local label = name:gsub(" ", "_"):upper()
    parts[#parts + 1] = string.format("%-12s#%03d costs %s;", label, tonumber(serial) % 1000, price)
  end
  return table.concat(parts)
end

---@param batches integer
local function main(batches)
  local length, text = 0, ""
  for batch = 0, batches - 1 do
    text = report(write_table(batch))
    length = length + #text + text:find("HEX_NUT", 1, true) - 1
  end
  print(string.format("%d %s", length, text:sub(1, 56)))
end

local n = tonumber(arg[1]) or 7000
main(n)
