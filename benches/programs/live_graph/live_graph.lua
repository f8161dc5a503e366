-- A large graph that stays alive while its edges are replaced and garbage is made: the
-- collector's worst case.

---@alias Vertex { label: integer, edges: Edge[] }
---@alias Edge { target: Vertex, weight: integer }

---@param vertex Vertex
---@return Edge[]
local function two_steps(vertex)
  local routes = {}
  for _, first in ipairs(vertex.edges) do
    for _, second in ipairs(first.target.edges) do
      routes[#routes + 1] = { target = second.target, weight = (first.weight + second.weight) % 1000 }
    end
  end
  return routes
end

---@param size integer
local function main(size)
  local graph, seed = {}, 5
  for i = 1, size do graph[i] = { label = i - 1, edges = {} } end
  for _, vertex in ipairs(graph) do
    for i = 1, 4 do
      seed = seed * 16807 % 2147483647
      vertex.edges[i] = { target = graph[seed % size + 1], weight = seed % 1000 }
    end
  end
  for step = 0, 2 * size - 1 do
    seed = seed * 16807 % 2147483647
    local vertex = graph[seed % size + 1]
    vertex.edges[step % 4 + 1] = two_steps(vertex)[seed % 16 + 1]
  end
  local total = 0
  for _, vertex in ipairs(graph) do
    for _, edge in ipairs(vertex.edges) do total = total + edge.weight + edge.target.label end
  end
  print(string.format("%d", total))
end

local n = tonumber(arg[1]) or 50000
main(n)
