-- The Sun and the four giant planets under gravity: float arithmetic on the fields of objects.

local sqrt = math.sqrt
local SOLAR_MASS = 4 * math.pi * math.pi
local DAYS_PER_YEAR = 365.24

---@alias Body table<string, number>

---@type fun(x: number, y: number, z: number, vx: number, vy: number, vz: number, mass: number): Body
local function Body(x, y, z, vx, vy, vz, mass)
  return {
    x = x, y = y, z = z,
    vx = vx * DAYS_PER_YEAR, vy = vy * DAYS_PER_YEAR, vz = vz * DAYS_PER_YEAR,
    mass = mass * SOLAR_MASS,
  }
end

---@param bodies Body[]
local function offset_momentum(bodies)
  local sun = bodies[1]
  for i = 2, #bodies do
    local body = bodies[i]
    sun.vx = sun.vx - body.vx * body.mass / SOLAR_MASS
    sun.vy = sun.vy - body.vy * body.mass / SOLAR_MASS
    sun.vz = sun.vz - body.vz * body.mass / SOLAR_MASS
  end
end

---@param bodies Body[]
---@return number
local function energy(bodies)
  local total = 0
  for i = 1, #bodies do
    local a = bodies[i]
    total = total + 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz)
    for j = i + 1, #bodies do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      total = total - a.mass * b.mass / sqrt(dx * dx + dy * dy + dz * dz)
    end
  end
  return total
end

---@param bodies Body[]
---@param dt number
local function advance(bodies, dt)
  for i = 1, #bodies do
    local a = bodies[i]
    for j = i + 1, #bodies do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      local squared = dx * dx + dy * dy + dz * dz
      local pull = dt / (squared * sqrt(squared))
      a.vx = a.vx - dx * b.mass * pull
      a.vy = a.vy - dy * b.mass * pull
      a.vz = a.vz - dz * b.mass * pull
      b.vx = b.vx + dx * a.mass * pull
      b.vy = b.vy + dy * a.mass * pull
      b.vz = b.vz + dz * a.mass * pull
    end
  end
  for _, body in ipairs(bodies) do
    body.x = body.x + dt * body.vx
    body.y = body.y + dt * body.vy
    body.z = body.z + dt * body.vz
  end
end

---@param steps integer
local function main(steps)
  local bodies = {
    Body(0, 0, 0, 0, 0, 0, 1),
    Body(4.84143144, -1.16032004, -0.10362204, 0.00166008, 0.00769901, -0.00006905, 0.00095479),
    Body(8.34336672, 4.12479856, -0.40352342, -0.00276743, 0.00499853, 0.00002304, 0.00028589),
    Body(12.8943696, -15.1111514, -0.22330758, 0.00296460, 0.00237847, -0.00002966, 0.00004366),
    Body(15.3796971, -25.9193146, 0.17925877, 0.00268068, 0.00162824, -0.00009516, 0.00005151),
  }
  offset_momentum(bodies)
  print(string.format("%.9f", energy(bodies)))
  for _ = 1, steps do advance(bodies, 0.01) end
  print(string.format("%.9f", energy(bodies)))
end

local n = tonumber(arg[1]) or 4000000
main(n)
