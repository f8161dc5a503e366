-- Escape times over a Julia set, in complex arithmetic.

---@class Complex
local Complex = {}

---@type fun(re: number, im: number): Complex
local function complex(re, im)
  return setmetatable({ re = re, im = im }, Complex)
end

---@param b Complex
---@return Complex
function Complex:__add(b)
  return complex(self.re + b.re, self.im + b.im)
end

---@param b Complex
---@return Complex
function Complex:__mul(b)
  return complex(self.re * b.re - self.im * b.im, self.re * b.im + self.im * b.re)
end

---@param z Complex
---@param c Complex
---@return integer
local function escape_time(z, c)
  for i = 0, 199 do
    if z.re * z.re + z.im * z.im > 4 then return i end
    z = z * z + c
  end
  return 200
end

---@param size integer
local function main(size)
  local c, total = complex(-0.8, 0.156), 0
  for y = 0, size - 1 do
    for x = 0, size - 1 do
      total = total + escape_time(complex(3 * x / size - 1.5, 2 * y / size - 1), c)
    end
  end
  print(total)
end

local n = tonumber(arg[1]) or 1800
main(n)
