-- Traces mirrored spheres with shadows: arithmetic on small, short-lived vector objects.

local sqrt, inf = math.sqrt, math.huge

---@class Vec
local Vec = {}
Vec.__index = Vec

---@type fun(x: number, y: number, z: number): Vec
local function vec(x, y, z)
  return setmetatable({ x = x, y = y, z = z }, Vec)
end

---@param b Vec
---@return Vec
function Vec:__add(b)
  return vec(self.x + b.x, self.y + b.y, self.z + b.z)
end

---@param b Vec
---@return Vec
function Vec:__sub(b)
  return vec(self.x - b.x, self.y - b.y, self.z - b.z)
end

---@param k number
---@return Vec
function Vec:__mul(k)
  return vec(self.x * k, self.y * k, self.z * k)
end

---@param b Vec
---@return number
function Vec:dot(b)
  return self.x * b.x + self.y * b.y + self.z * b.z
end

---@return Vec
function Vec:unit()
  return self * (1 / sqrt(self:dot(self)))
end

---@class Sphere
local Sphere = {}
Sphere.__index = Sphere

---@type fun(center: Vec, radius: number, color: Vec, shine: number): Sphere
function Sphere.new(center, radius, color, shine)
  return setmetatable({ center = center, radius = radius, color = color, shine = shine }, Sphere)
end

---@param origin Vec
---@param direction Vec
---@return number
function Sphere:distance(origin, direction)
  local offset = self.center - origin
  local along = offset:dot(direction)
  local gap = along * along - offset:dot(offset) + self.radius * self.radius
  if gap < 0 then return inf end
  local near = along - sqrt(gap)
  return near > 1e-6 and near or inf
end

local LIGHT = vec(-1, 2, -1.5):unit()
local SKY = vec(0.4, 0.6, 0.9)

---@param scene Sphere[]
---@param point Vec
---@return boolean
local function in_shadow(scene, point)
  for _, sphere in ipairs(scene) do
    if sphere:distance(point, LIGHT) < inf then return true end
  end
  return false
end

---@type fun(scene: Sphere[], origin: Vec, direction: Vec, bounces: integer): Vec
local function trace(scene, origin, direction, bounces)
  local nearest, hit = inf, nil
  for _, sphere in ipairs(scene) do
    local distance = sphere:distance(origin, direction)
    if distance < nearest then nearest, hit = distance, sphere end
  end
  if not hit then return SKY end
  local point = origin + direction * nearest
  local normal = (point - hit.center):unit()
  local light = in_shadow(scene, point) and 0 or math.max(normal:dot(LIGHT), 0)
  local color = hit.color * (0.1 + light)
  if bounces == 0 then return color end
  local mirrored = direction - normal * (2 * direction:dot(normal))
  return color + trace(scene, point, mirrored, bounces - 1) * hit.shine
end

---@param size integer
local function main(size)
  local scene = { Sphere.new(vec(0, -1001, 6), 1000, vec(0.5, 0.5, 0.5), 0.2) }
  for i = 0, 8 do
    local center = vec(i % 3 * 2.1 - 2.1, i * 0.15 - 0.2, 5 + i * 0.7)
    scene[#scene + 1] = Sphere.new(center, 0.8, vec(i / 9, 0.3, 1 - i / 9), 0.5)
  end
  local eye, total = vec(0, 0.5, 0), vec(0, 0, 0)
  for y = 0, size - 1 do
    for x = 0, size - 1 do
      local direction = vec(x / size - 0.5, 0.5 - y / size, 1):unit()
      total = total + trace(scene, eye, direction, 4)
    end
  end
  print(string.format("%.4f %.4f %.4f", total.x, total.y, total.z))
end

local n = tonumber(arg[1]) or 1000
main(n)
