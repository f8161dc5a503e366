-- A finite-domain constraint solver on a round of puzzles: many small methods, no one hot loop.

---@param base table?
---@return table
local function class(base)
  local methods = {}
  for name, method in pairs(base or {}) do methods[name] = method end
  methods.__index = methods
  return methods
end

local Removal

-- An unknown, with the values that it may still take.
---@class Variable
local Variable = class()

---@param model Model
---@param low integer
---@param high integer
---@return Variable
function Variable.new(model, low, high)
  local self = setmetatable({}, Variable)
  self.model = model
  self.low = low
  self.high = high
  self.size = high - low + 1
  self.allowed = {}
  self.watchers = {}
  for value = 0, high do self.allowed[#self.allowed + 1] = value >= low end
  return self
end

---@return boolean
function Variable:is_fixed()
  return self.size == 1
end

---@param value integer
---@return boolean
function Variable:has(value)
  return value >= self.low and value <= self.high and self.allowed[value + 1]
end

-- Like each method that narrows, says whether any value is left.
---@param value integer
---@return boolean
function Variable:remove(value)
  if not self:has(value) then return true end
  if self:is_fixed() then return false end
  self.model.trail[#self.model.trail + 1] = Removal.new(self, value)
  self.allowed[value + 1] = false
  self.size = self.size - 1
  while not self.allowed[self.low + 1] do self.low = self.low + 1 end
  while not self.allowed[self.high + 1] do self.high = self.high - 1 end
  for _, watcher in ipairs(self.watchers) do self.model:schedule(watcher) end
  return true
end

---@param bound integer
---@return boolean
function Variable:at_least(bound)
  if bound > self.high then return false end
  while self.low < bound do self:remove(self.low) end
  return true
end

---@param bound integer
---@return boolean
function Variable:at_most(bound)
  if bound < self.low then return false end
  while self.high > bound do self:remove(self.high) end
  return true
end

---@param value integer
---@return boolean
function Variable:fix(value)
  return self:at_least(value) and self:at_most(value)
end

-- What backtracking needs to put a value back.
---@class Removal
Removal = class()

---@param variable Variable
---@param value integer
---@return Removal
function Removal.new(variable, value)
  local self = setmetatable({}, Removal)
  self.variable = variable
  self.value = value
  self.low = variable.low
  self.high = variable.high
  return self
end

function Removal:undo()
  local variable = self.variable
  variable.allowed[self.value + 1] = true
  variable.size = variable.size + 1
  variable.low = self.low
  variable.high = self.high
end

-- What backtracking needs to revive a constraint that could no longer fail.
---@class Retirement
local Retirement = class()

---@param constraint Constraint
---@return Retirement
function Retirement.new(constraint)
  local self = setmetatable({}, Retirement)
  self.constraint = constraint
  return self
end

function Retirement:undo()
  self.constraint.active = true
end

-- A subtype's `propagate` removes values that it rules out, and says whether it can hold.
---@class Constraint
local Constraint = class()

---@param variables Variable[]
function Constraint:init(variables)
  self.variables = variables
  self.active = true
  self.scheduled = false
  self.failures = 1
end

---@param model Model
function Constraint:retire(model)
  self.active = false
  model.trail[#model.trail + 1] = Retirement.new(self)
end

-- a != b + offset
---@class Differ: Constraint
local Differ = class(Constraint)

---@param a Variable
---@param b Variable
---@param offset integer
---@return Differ
function Differ.new(a, b, offset)
  local self = setmetatable({}, Differ)
  Constraint.init(self, { a, b })
  self.a = a
  self.b = b
  self.offset = offset
  return self
end

---@param model Model
---@return boolean
function Differ:propagate(model)
  if self.a:is_fixed() then
    self:retire(model)
    return self.b:remove(self.a.low - self.offset)
  end
  if self.b:is_fixed() then
    self:retire(model)
    return self.a:remove(self.b.low + self.offset)
  end
  return true
end

-- a + gap <= b
---@class Before: Constraint
local Before = class(Constraint)

---@param a Variable
---@param b Variable
---@param gap integer
---@return Before
function Before.new(a, b, gap)
  local self = setmetatable({}, Before)
  Constraint.init(self, { a, b })
  self.a = a
  self.b = b
  self.gap = gap
  return self
end

---@param model Model
---@return boolean
function Before:propagate(model)
  if self.a.high + self.gap <= self.b.low then
    self:retire(model)
    return true
  end
  return self.b:at_least(self.a.low + self.gap) and self.a:at_most(self.b.high - self.gap)
end

-- abs(a - b) == distance
---@class Apart: Constraint
local Apart = class(Constraint)

---@param a Variable
---@param b Variable
---@param distance integer
---@return Apart
function Apart.new(a, b, distance)
  local self = setmetatable({}, Apart)
  Constraint.init(self, { a, b })
  self.a = a
  self.b = b
  self.distance = distance
  return self
end

---@param variable Variable
---@param other Variable
---@return boolean
function Apart:prune(variable, other)
  for value = variable.low, variable.high do
    local supported = other:has(value - self.distance) or other:has(value + self.distance)
    if not supported and not variable:remove(value) then return false end
  end
  return true
end

---@param _model Model
---@return boolean
function Apart:propagate(_model)
  return self:prune(self.a, self.b) and self:prune(self.b, self.a)
end

---@class AllDifferent: Constraint
local AllDifferent = class(Constraint)

---@param variables Variable[]
---@return AllDifferent
function AllDifferent.new(variables)
  local self = setmetatable({}, AllDifferent)
  Constraint.init(self, variables)
  return self
end

---@param fixed Variable
---@return boolean
function AllDifferent:exclude(fixed)
  for _, other in ipairs(self.variables) do
    if other ~= fixed and not other:remove(fixed.low) then return false end
  end
  return true
end

---@param model Model
---@return boolean
function AllDifferent:propagate(model)
  local undecided = 0
  for _, variable in ipairs(self.variables) do
    if not variable:is_fixed() then
      undecided = undecided + 1
    elseif not self:exclude(variable) then
      return false
    end
  end
  if undecided == 0 then self:retire(model) end
  return true
end

-- A variable times a factor.
---@class Term
local Term = class()

---@param factor integer
---@param variable Variable
---@return Term
function Term.new(factor, variable)
  local self = setmetatable({}, Term)
  self.factor = factor
  self.variable = variable
  return self
end

---@return integer
function Term:least()
  return math.min(self.factor * self.variable.low, self.factor * self.variable.high)
end

---@return integer
function Term:most()
  return math.max(self.factor * self.variable.low, self.factor * self.variable.high)
end

-- Keeps the term within `rise` of its least value and `fall` of its greatest.
---@param rise integer
---@param fall integer
---@return boolean
function Term:narrow(rise, fall)
  local variable = self.variable
  local low = variable.low
  local high = variable.high
  local up = math.floor(rise / math.abs(self.factor))
  local down = math.floor(fall / math.abs(self.factor))
  if self.factor > 0 then
    return variable:at_most(low + up) and variable:at_least(high - down)
  end
  return variable:at_least(high - up) and variable:at_most(low + down)
end

-- The variables, each times its factor, add up to the total.
---@class Linear: Constraint
local Linear = class(Constraint)

---@param factors integer[]
---@param variables Variable[]
---@param total integer
---@return Linear
function Linear.new(factors, variables, total)
  local self = setmetatable({}, Linear)
  Constraint.init(self, variables)
  self.total = total
  self.terms = {}
  for i = 0, #variables - 1 do
    self.terms[#self.terms + 1] = Term.new(factors[i + 1], variables[i + 1])
  end
  return self
end

---@param _model Model
---@return boolean
function Linear:propagate(_model)
  local least = 0
  local most = 0
  for _, term in ipairs(self.terms) do
    least = least + term:least()
    most = most + term:most()
  end
  if least > self.total or most < self.total then return false end
  for _, term in ipairs(self.terms) do
    if not term:narrow(self.total - least, most - self.total) then return false end
  end
  return true
end

---@class Task
local Task = class()

---@param start Variable
---@param duration integer
---@return Task
function Task.new(start, duration)
  local self = setmetatable({}, Task)
  self.start = start
  self.duration = duration
  return self
end

---@param other Task
---@return boolean
function Task:can_precede(other)
  return self.start.low + self.duration <= other.start.high
end

---@param other Task
---@return boolean
function Task:precede(other)
  local pushed = other.start:at_least(self.start.low + self.duration)
  return pushed and self.start:at_most(other.start.high - self.duration)
end

---@class NoOverlap: Constraint
local NoOverlap = class(Constraint)

---@param a Task
---@param b Task
---@return NoOverlap
function NoOverlap.new(a, b)
  local self = setmetatable({}, NoOverlap)
  Constraint.init(self, { a.start, b.start })
  self.a = a
  self.b = b
  return self
end

---@param _model Model
---@return boolean
function NoOverlap:propagate(_model)
  if not self.a:can_precede(self.b) then return self.b:precede(self.a) end
  if not self.b:can_precede(self.a) then return self.a:precede(self.b) end
  return true
end

---@class Model
local Model = class()

---@return Model
function Model.new()
  local self = setmetatable({}, Model)
  self.variables = {}
  self.pending = {}
  self.trail = {}
  return self
end

---@param low integer
---@param high integer
---@return Variable
function Model:add_variable(low, high)
  local variable = Variable.new(self, low, high)
  self.variables[#self.variables + 1] = variable
  return variable
end

---@param count integer
---@param low integer
---@param high integer
---@return Variable[]
function Model:add_variables(count, low, high)
  local added = {}
  for _ = 1, count do added[#added + 1] = self:add_variable(low, high) end
  return added
end

---@param constraint Constraint
function Model:require(constraint)
  for _, variable in ipairs(constraint.variables) do
    variable.watchers[#variable.watchers + 1] = constraint
  end
  self:schedule(constraint)
end

---@param constraint Constraint
function Model:schedule(constraint)
  if constraint.active and not constraint.scheduled then
    constraint.scheduled = true
    self.pending[#self.pending + 1] = constraint
  end
end

-- Propagates until nothing changes. After a failure it only empties the queue.
---@param consistent boolean
---@return boolean
function Model:settle(consistent)
  while #self.pending > 0 do
    local constraint = table.remove(self.pending)
    constraint.scheduled = false
    if consistent and constraint.active and not constraint:propagate(self) then
      constraint.failures = constraint.failures + 1
      consistent = false
    end
  end
  return consistent
end

---@param mark integer
function Model:backtrack(mark)
  while #self.trail > mark do table.remove(self.trail):undo() end
end

-- Chooses the open variable of the least `cost`, which a subtype defines.
---@class Heuristic
local Heuristic = class()

---@param variables Variable[]
---@return Variable|nil
function Heuristic:choose(variables)
  local best = nil
  local best_cost = 0
  for _, variable in ipairs(variables) do
    if not variable:is_fixed() then
      local cost = self:cost(variable)
      if best == nil or cost < best_cost then
        best = variable
        best_cost = cost
      end
    end
  end
  return best
end

---@class FewestValues: Heuristic
local FewestValues = class(Heuristic)

---@return FewestValues
function FewestValues.new()
  return setmetatable({}, FewestValues)
end

---@param variable Variable
---@return integer
function FewestValues:cost(variable)
  return variable.size
end

---@class Earliest: Heuristic
local Earliest = class(Heuristic)

---@return Earliest
function Earliest.new()
  return setmetatable({}, Earliest)
end

---@param variable Variable
---@return integer
function Earliest:cost(variable)
  return variable.low
end

---@class MostFailures: Heuristic
local MostFailures = class(Heuristic)

---@return MostFailures
function MostFailures.new()
  return setmetatable({}, MostFailures)
end

---@param variable Variable
---@return integer
function MostFailures:cost(variable)
  local failures = 1
  for _, watcher in ipairs(variable.watchers) do
    if watcher.active then failures = failures + watcher.failures end
  end
  return math.floor(1000 * variable.size / failures)
end

-- Depth-first search, which totals what it finds over all the models that it is given.
---@class Search
local Search = class()

---@param name string
---@param heuristic Heuristic
---@return Search
function Search.new(name, heuristic)
  local self = setmetatable({}, Search)
  self.name = name
  self.heuristic = heuristic
  self.wanted = 0
  self.solutions = 0
  self.choices = 0
  self.checksum = 0
  return self
end

---@param model Model
function Search:record(model)
  self.solutions = self.solutions + 1
  for _, variable in ipairs(model.variables) do
    self.checksum = (self.checksum * 31 + variable.low) % 1000003
  end
end

---@param model Model
function Search:explore(model)
  local variable = self.heuristic:choose(model.variables)
  if variable == nil then
    self:record(model)
    return
  end
  for value = variable.low, variable.high do
    if self.solutions < self.wanted and variable:has(value) then
      local mark = #model.trail
      self.choices = self.choices + 1
      if model:settle(variable:fix(value)) then self:explore(model) end
      model:backtrack(mark)
    end
  end
end

---@param model Model
---@param wanted integer
function Search:solve(model, wanted)
  self.wanted = self.solutions + wanted
  if model:settle(true) then self:explore(model) end
end

---@return string
function Search:summary()
  local form = "%s: %d solutions, %d choices, %d"
  return form:format(self.name, self.solutions, self.choices, self.checksum)
end

---@class Random
local Random = class()

---@param seed integer
---@return Random
function Random.new(seed)
  local self = setmetatable({}, Random)
  self.seed = seed
  return self
end

---@param bound integer
---@return integer
function Random:below(bound)
  self.seed = self.seed * 16807 % 2147483647
  return self.seed % bound
end

---@param size integer
---@return Model
local function queens(size)
  local model = Model.new()
  local rows = model:add_variables(size, 0, size - 1)
  model:require(AllDifferent.new(rows))
  for i = 0, size - 1 do
    for j = i + 1, size - 1 do
      model:require(Differ.new(rows[i + 1], rows[j + 1], j - i))
      model:require(Differ.new(rows[i + 1], rows[j + 1], i - j))
    end
  end
  return model
end

-- SEND + MORE = MONEY, with the letters in the order S E N D M O R Y.
---@return Model
local function send_more_money()
  local model = Model.new()
  local letters = model:add_variables(8, 0, 9)
  model:require(AllDifferent.new(letters))
  model:require(Linear.new({ 1000, 91, -90, 1, -9000, -900, 10, -1 }, letters, 0))
  letters[1]:remove(0)
  letters[5]:remove(0)
  return model
end

---@param cells Variable[]
---@param first integer
---@param step integer
---@param count integer
---@return Variable[]
local function stride(cells, first, step, count)
  local picked = {}
  for i = 0, count - 1 do picked[#picked + 1] = cells[first + i * step + 1] end
  return picked
end

---@return Model
local function magic_square()
  local model = Model.new()
  local cells = model:add_variables(9, 1, 9)
  local ones = { 1, 1, 1 }
  model:require(AllDifferent.new(cells))
  for i = 0, 2 do
    model:require(Linear.new(ones, stride(cells, 3 * i, 1, 3), 15))
    model:require(Linear.new(ones, stride(cells, i, 3, 3), 15))
  end
  model:require(Linear.new(ones, stride(cells, 0, 4, 3), 15))
  model:require(Linear.new(ones, stride(cells, 2, 2, 3), 15))
  return model
end

-- A Latin square in which some cells are less than the next.
---@param size integer
---@param random Random
---@return Model
local function futoshiki(size, random)
  local model = Model.new()
  local cells = model:add_variables(size * size, 1, size)
  for i = 0, size - 1 do
    model:require(AllDifferent.new(stride(cells, size * i, 1, size)))
    model:require(AllDifferent.new(stride(cells, i, size, size)))
    local cell = size * i + random:below(size - 1)
    model:require(Before.new(cells[cell + 1], cells[cell + 2], 1))
  end
  return model
end

-- Places two of each number in a row, with that many places between them.
---@param count integer
---@return Model
local function langford(count)
  local model = Model.new()
  local places = model:add_variables(2 * count, 1, 2 * count)
  model:require(AllDifferent.new(places))
  for i = 0, count - 1 do
    model:require(Apart.new(places[i + 1], places[count + i + 1], i + 2))
    model:require(Before.new(places[i + 1], places[count + i + 1], 1))
  end
  return model
end

---@param size integer
---@param random Random
---@return Model
local function colouring(size, random)
  local model = Model.new()
  local regions = model:add_variables(size, 1, 4)
  for i = 0, size - 1 do
    for j = 0, i - 1 do
      if random:below(size) < 6 then
        model:require(Differ.new(regions[i + 1], regions[j + 1], 0))
      end
    end
  end
  return model
end

-- Each job visits three machines in turn, and a machine does one task at a time.
---@param jobs integer
---@param random Random
---@return Model
local function job_shop(jobs, random)
  local model = Model.new()
  local machines = { {}, {}, {} }
  for job = 0, jobs - 1 do
    local previous = nil
    for step = 0, 2 do
      local task = Task.new(model:add_variable(0, 12 * jobs), 1 + random:below(4))
      if previous ~= nil then
        model:require(Before.new(previous.start, task.start, previous.duration))
      end
      local machine = machines[(job + step) % 3 + 1]
      for _, other in ipairs(machine) do model:require(NoOverlap.new(task, other)) end
      machine[#machine + 1] = task
      previous = task
    end
  end
  return model
end

---@param rounds integer
local function main(rounds)
  local random = Random.new(2026)
  local boards = Search.new("boards", FewestValues.new())
  local sums = Search.new("sums", FewestValues.new())
  local orders = Search.new("orders", MostFailures.new())
  local plans = Search.new("plans", Earliest.new())
  for turn = 0, rounds - 1 do
    boards:solve(queens(6 + turn % 3), 4)
    boards:solve(futoshiki(5, random), 4)
    sums:solve(send_more_money(), 1)
    sums:solve(magic_square(), 4)
    orders:solve(langford(4 + turn % 2), 2)
    orders:solve(colouring(20, random), 4)
    plans:solve(job_shop(4, random), 4)
  end
  for _, search in ipairs({ boards, sums, orders, plans }) do
    print(search:summary())
  end
end

local n = tonumber(arg[1]) or 120
main(n)
