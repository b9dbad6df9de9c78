-- Multipulse PPM with dead time. A template for a modulation in Lua.

local most_words = 4096

---Lists, in order, the ways to place the remaining pulses from slot `first` on.
---@param self table
---@param first integer
---@param placed integer[]
---@param words integer[][]
local function place(self, first, placed, words)
  if #placed == self.w then
    words[#words + 1] = table.move(placed, 1, #placed, 1, {})
    return
  end
  for slot = first, self.M - (self.w - #placed - 1) * (self.d + 1) do
    if #words == most_words then return end
    table.insert(placed, slot)
    place(self, slot + self.d + 1, placed, words)
    table.remove(placed)
  end
end

---ln(e^a + e^b)
---@param a number
---@param b number
---@return number
local function add_logs(a, b)
  if a < b then a, b = b, a end
  return b == -math.huge and a or a + math.log(1 + math.exp(b - a))
end

---Certainty arrives as an infinity, and the difference of two would be NaN.
---@param belief number
---@return number
local function finite(belief)
  return math.max(-1e4, math.min(belief, 1e4))
end

---@param self table
local function setup(self)
  self.words = {}
  place(self, 1, {}, self.words)
  if #self.words < 2 then
    error(("M must be at least %d for w = %d and d = %d, got %d"):format((self.w - 1) * (self.d + 1) + 2,
      self.w, self.d, self.M), 0)
  end
  self.block = 1
  while 2 << self.block <= #self.words do self.block = self.block + 1 end
  self.output, self.pulses, self.dead_slots = self.M + self.d, self.w, self.d
end

---@param self table
---@param bits dt.Bits whole blocks
---@return integer[]
local function encode(self, bits)
  local slots = {}
  for first = 1, #bits, self.block do
    local word, start = self.words[tonumber(tostring(bits:sub(first, first + self.block - 1)), 2) + 1], #slots
    for slot = 1, self.output do slots[start + slot] = 0 end
    for _, slot in ipairs(word) do slots[start + slot] = 1 end
  end
  return slots
end

---A word's log probability is, up to a constant, minus the beliefs at its pulses and at its label's ones.
---@param self table
---@param observed number[]
---@param prior number[]
---@return number[] up
local function decode(self, observed, prior)
  local up, block = {}, self.block
  for first = 0, #prior - 1, block do
    local start, totals = first // block * self.output, {}
    for index = 1, 2 * block do totals[index] = -math.huge end
    for label = 0, (1 << block) - 1 do
      local weight = 0
      for _, slot in ipairs(self.words[label + 1]) do weight = weight - finite(observed[start + slot]) end
      for bit = 1, block do weight = weight - (label >> (block - bit) & 1) * finite(prior[first + bit]) end
      for bit = 1, block do
        local index = 2 * bit - 1 + (label >> (block - bit) & 1)
        totals[index] = add_logs(totals[index], weight)
      end
    end
    for bit = 1, block do up[first + bit] = totals[2 * bit - 1] - totals[2 * bit] - finite(prior[first + bit]) end
  end
  return up
end

dt.stage {
  name = "multipulse",
  kind = "modulation",
  summary = "Multipulse PPM: w pulses in M slots, with at least d empty slots after each",
  details = "The patterns are numbered in order of their pulses, and a power of two of them are used, at most 4096. "
    .. "Decoding is bit by bit, exact, and takes priors.",
  example = "dt.multipulse{M = 12, w = 2, d = 2}",
  params = {
    { name = "M", type = "integer", required = true, min = 2, max = 65536, help = "slots that may hold a pulse" },
    { name = "w", type = "integer", default = 2, min = 1, max = 64, help = "pulses in a symbol" },
    { name = "d", type = "integer", default = 0, min = 0, max = 65536, unit = "slots", help = "the dead time" },
  },
  setup = setup,
  encode = encode,
  decode = decode,
}
