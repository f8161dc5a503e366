-- Builds and walks many short-lived trees beside one long-lived tree: allocation and collection.

---@class Node
---@field left Node?
---@field right Node?
local Node = {}
Node.__index = Node

---@param left Node?
---@param right Node?
---@return Node
function Node.new(left, right)
  return setmetatable({ left = left, right = right }, Node)
end

---@return integer
function Node:count()
  if not self.left then return 1 end
  return 1 + self.left:count() + self.right:count()
end

---@param depth integer
---@return Node
local function build(depth)
  if depth == 0 then return Node.new(nil, nil) end
  return Node.new(build(depth - 1), build(depth - 1))
end

---@param deepest integer
local function main(deepest)
  print("stretch " .. build(deepest + 1):count())
  local long_lived = build(deepest)
  for depth = 4, deepest, 4 do
    local trees, nodes = 2 ^ (deepest - depth + 4), 0
    for _ = 1, trees do nodes = nodes + build(depth):count() end
    print(string.format("%d trees of depth %d %d", trees, depth, nodes))
  end
  print("long-lived " .. long_lived:count())
end

local n = tonumber(arg[1]) or 17
main(n)
