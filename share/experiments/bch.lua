-- The BCH plugin against AFF3CT's curve for the (255,223) code on BPSK
local report = dt.experiment { name = "bch", source = "AFF3CT's reference curve for BCH(255,223)" }

local rows, published = report:published "bch-255-223", { x = {}, y = {}, label = "AFF3CT", style = "points" }
for index = 1, report.quick and 5 or #rows do
  published.x[index], published.y[index] = rows[index].ebn0, rows[index].bit_errors / (223 * rows[index].frames)
end

local link = dt.link { dt.bch { n = 255, k = 223 }, dt.bpsk(), dt.awgn(), info_bits = 223 }
local curve = dt.sweep(link, { ebn0 = published.x, frame_errors = 1000, max_frames = 2e6 })

for index, point in ipairs(curve) do
  local row = rows[index]
  -- Four deviations of the difference between two counts of about 1000 failed words. The bits that go wrong in
  -- a word vary by a quarter of their mean, which adds to the BER's.
  local fer = row.frame_errors / row.frames
  report:check { ("FER at %g dB"):format(point.ebn0), published = fer, computed = point.fer, format = "%.2e",
    relative = 4 * math.sqrt(2 * (1 - fer) / 1000) }
  report:check { ("BER at %g dB"):format(point.ebn0), published = published.y[index], computed = point.ber,
    format = "%.2e", relative = 4 * math.sqrt(2 * (1 - fer + 0.1) / 1000) }
end

report:plot { curve, published, title = "BCH(255,223) on BPSK" }
report:finish()
