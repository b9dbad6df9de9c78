-- The histogram of zero runs, beside the distribution that achieves capacity.
local axis = require "deadtime.ui.axis"
local frames = require "deadtime.ui.frames"
local scene = require "deadtime.ui.scene"
local text = require "deadtime.ui.text"

---@class dt.Bins
---@field first integer the lowest run of the first bin
---@field size integer runs in a bin
---@field count integer
---@field width number columns for a bin, at least one

local MARGIN, WIDEST_BAR = 5, 6
local TAIL_SHOWN = 0.97 -- of the capacity-achieving distribution, where there is no k

---@param histogram dt.Histogram
local function count_runs(histogram)
  local info = histogram.train.subject and histogram.train.subject:info() or {}
  histogram.counts, histogram.d, histogram.k = frames.run_counts(histogram.train), info.min_run, info.max_run
  histogram.train = nil
end

---At capacity C, a run of r zeros has probability 2^(-C (r + 1)).
---@param d integer
---@param k number
---@return (fun(low: integer, high: integer): number)? share of the runs from low to high
---@return integer? reach
local function capacity_shares(d, k)
  local capacity = dt.capacity { d = d, k = k < math.huge and k or nil }
  if capacity <= 0 then return nil end
  local ratio = 2 ^ -capacity
  return function(low, high)
    low, high = math.max(low, d), math.min(high, k)
    return high < low and 0 or (ratio ^ (low + 1) - ratio ^ (high + 2)) / (1 - ratio)
  end, math.min(k, d + math.ceil(math.log(1 - TAIL_SHOWN, ratio)))
end

---Bins of a round size, with one that starts exactly at `anchor`, and a few empty ones below it.
---@param low integer
---@param high integer
---@param anchor integer
---@param columns integer
---@return dt.Bins
local function choose_bins(low, high, anchor, columns)
  local below = low >= 0 and math.min(low, math.max((high - low) // 10, 2)) or 0
  local size = math.tointeger(axis.round_step(math.max((high - low + below + 2) / math.max(columns - 1, 1), 1)))
  local first = anchor - (anchor - low + below) // size * size
  if first > low then first = first - size end
  local count = (high - first) // size + 2
  local width = math.max(math.min(columns / count, WIDEST_BAR), 1)
  return { first = first, size = size, count = count, width = width >= 3 and math.floor(width) or width }
end

---@param bins dt.Bins
---@param run number
---@return integer first column of its bin
---@return integer last
local function columns_of(bins, run)
  local bin = (run - bins.first) // bins.size
  local first, after = math.floor(bin * bins.width), math.floor((bin + 1) * bins.width)
  return MARGIN + 1 + first, MARGIN + after - (bins.width >= 3 and 1 or 0)
end

---@param counts table<integer, number>
---@return number total
---@return integer low
---@return integer high
---@return number mean
local function summarise(counts)
  local total, sum, low, high = 0, 0, math.maxinteger, math.mininteger
  for run, count in pairs(counts) do
    total, sum = total + count, sum + run * (count + 0.0)
    if count > 0 then low, high = math.min(low, run), math.max(high, run) end
  end
  return total, low, high, sum / math.max(total, 1e-300)
end

---@param canvas dt.Canvas
---@param x integer
---@param floor integer
---@param label string
local function draw_limit(canvas, x, floor, label)
  for y = 1, floor do canvas:text(x, y, "┊", "note") end
  canvas:text(x + #label > canvas.width and x - #label or x + 1, 1, label, "note")
end

---@param canvas dt.Canvas
---@param bins dt.Bins
---@param measured number[] shares by bin, from 0
---@param ideal number[]
---@param floor integer the bars' lowest row
local function draw_bars(canvas, bins, measured, ideal, floor)
  local tallest = 1e-9
  for bin = 0, bins.count - 1 do tallest = math.max(tallest, measured[bin] or 0, ideal[bin] or 0) end
  local rows = math.max(floor - 1, 1) / tallest
  for bin = 0, bins.count - 1 do
    local height, first, last = (measured[bin] or 0) * rows, columns_of(bins, bins.first + bin * bins.size)
    for column = first, last do canvas:bar(column, floor, height, "series1") end
    local level = math.ceil((ideal[bin] or 0) * rows - 1e-9)
    if level > 0 then
      canvas:text((first + last) // 2, floor + 1 - level, "•", height > level - 0.5 and "key" or "series3")
    end
  end
  local top = (tallest < 0.0995 and "%.1f%%" or "%.0f%%"):format(100 * tallest)
  canvas:text(MARGIN - #top, 2, top, "dim")
  canvas:text(MARGIN - 1, floor, "0", "dim")
end

---@param canvas dt.Canvas
---@param histogram dt.Histogram
---@return string?
local function draw_histogram(canvas, histogram)
  local total, low, high, mean = summarise(histogram.counts)
  if total == 0 then return text.centre(canvas, "A run lies between two pulses, and there are fewer here.") end
  local d, k, floor = histogram.d, histogram.k or math.huge, canvas.height - 2
  local share, reach
  if d then share, reach = capacity_shares(d, k) end
  local far = k < math.huge and k <= 2 * high + 10 and k or 0
  local bins = choose_bins(math.min(low, d or low), math.max(high, reach or high, d and far or high), d or low,
    canvas.width - MARGIN)
  local measured, ideal = {}, {}
  for run, count in pairs(histogram.counts) do
    local bin = (run - bins.first) // bins.size
    measured[bin] = (measured[bin] or 0) + count / total
  end
  for bin = 0, share and bins.count - 1 or -1 do
    ideal[bin] = share(bins.first + bin * bins.size, bins.first + (bin + 1) * bins.size - 1)
  end
  if d then draw_limit(canvas, columns_of(bins, d) - 1, floor, "d=" .. d) end
  if d and far > 0 then draw_limit(canvas, select(2, columns_of(bins, k)) + 1, floor, "k=" .. axis.label(k)) end
  draw_bars(canvas, bins, measured, ideal, floor)
  axis.draw_labels(canvas, floor + 1, bins.first, bins.first + bins.count * bins.size - 1, function(run)
    local first, last = columns_of(bins, run)
    return bins.size == 1 and (first + last) // 2 or first
  end, bins.size)
  local legend = { { "█", "series1", bins.size > 1 and ("in bins of %d"):format(bins.size) or "measured" } }
  legend[2] = share and { "•", "series3", text.choose(canvas.width - 22, "capacity-achieving", "at capacity") }
  text.legend(canvas, canvas.height, legend)
  local average = ("mean %.1f"):format(mean)
  local summary = ("%s runs, %s"):format(axis.label(total), average)
  return histogram.title or text.choose(canvas.width - 18, "zeros between pulses: " .. summary, summary, average)
end

---@type dt.Panel
return {
  name = "runs", title = "Run lengths",
  draw = function(canvas)
    if not scene.histogram then
      return text.centre(canvas,
        "The gaps between pulses show here.\nslots = dt.ppm{M = 16, d = 16}:encode(dt.bits.random(4000))")
    end
    if scene.histogram.train then count_runs(scene.histogram) end
    return draw_histogram(canvas, scene.histogram)
  end,
}
