-- The tree from which the STPPM code for d = 16 and q = 7 is grown.
local report = dt.experiment { name = "stppm-tree", source = "Moision and Hamkins, Figure 14" }

local d = 16
local trellis = dt.stppm_trellis { d = d, q = 7 }
local lines, kraft_sum, words = { ("%-30s%s"):format("slots", "input") }, 0, 0
local trunk = { x = { d }, y = { 0 }, label = "empty slots", style = "lines" }
local branches = { x = {}, y = {}, label = "a pulse, and empty slots to the end of the block", style = "lines" }
local leaves = { x = {}, y = {}, label = "words", style = "points" }

---@param curve table
---@param ... number x and y by turns
local function extend(curve, ...)
  local points = { ... }
  for index = 1, #points, 2 do
    table.insert(curve.x, points[index])
    table.insert(curve.y, points[index + 1])
  end
end

for _, edge in ipairs(trellis.edges) do
  if edge.input then
    local length = edge.from * trellis.q
    local zeros = length - trellis.q + edge.pulse - 1
    local height = length - zeros
    lines[#lines + 1] = ("%-30s%s"):format(("0"):rep(zeros) .. "1" .. ("0"):rep(height - 1), edge.input)
    kraft_sum, words = kraft_sum + 2 ^ -#edge.input, words + 1
    extend(branches, zeros, 0, zeros + 1, height, length, height, zeros + 1, height, zeros, 0)
    extend(leaves, length, height)
    extend(trunk, zeros, 0)
  end
end
report:note(table.concat(lines, "\n"))
report:check { "words", published = 11, computed = words }
report:check { "Kraft sum", published = 1, computed = kraft_sum }
report:plot {
  branches, trunk, leaves, title = "The STPPM tree for d = 16, q = 7", xlabel = "slots from the word's start",
  ylabel = "slots from the pulse to the word's end", xrange = { d - 1, 29 }, yrange = { -1, 9 },
}
report:finish()
