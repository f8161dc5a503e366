-- Knights' moves and rooks' rays on a chessboard held in 64 bits.

local bit = require("bit")
local band, bor, bnot, lshift, rshift = bit.band, bit.bor, bit.bnot, bit.lshift, bit.rshift

local NOT_A = 0xFEFEFEFEFEFEFEFEULL
local NOT_AB = 0xFCFCFCFCFCFCFCFCULL
local NOT_H = 0x7F7F7F7F7F7F7F7FULL
local NOT_GH = 0x3F3F3F3F3F3F3F3FULL

---@param knights ffi.cdata*
---@return ffi.cdata*
local function knight_attacks(knights)
  local one = bor(band(rshift(knights, 1), NOT_H), band(lshift(knights, 1), NOT_A))
  local two = bor(band(rshift(knights, 2), NOT_GH), band(lshift(knights, 2), NOT_AB))
  return bor(lshift(one, 16), rshift(one, 16), lshift(two, 8), rshift(two, 8))
end

---@param rooks ffi.cdata*
---@param empty ffi.cdata*
---@return ffi.cdata*
local function file_attacks(rooks, empty)
  local north, south = rooks, rooks
  for _ = 1, 6 do
    north = bor(north, band(lshift(north, 8), empty))
    south = bor(south, band(rshift(south, 8), empty))
  end
  return bor(lshift(north, 8), rshift(south, 8))
end

---@param board ffi.cdata*
---@return integer
local function count_squares(board)
  local count = 0
  while board ~= 0 do board, count = band(board, board - 1), count + 1 end
  return count
end

---@param positions integer
local function main(positions)
  local board, total = 0xFFFF00000000FFFFULL, 0
  for _ = 1, positions do
    board = board * 6364136223846793005ULL + 1442695040888963407ULL
    local empty = bnot(board)
    local pieces = band(board, rshift(board, 7), rshift(board, 19))
    total = total + count_squares(band(bor(knight_attacks(pieces), file_attacks(pieces, empty)), empty))
  end
  print(total)
end

local n = tonumber(arg[1]) or 3000000
main(n)
