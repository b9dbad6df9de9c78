-- Everything that a curve counted, as one string to compare.
return function(curve)
  local lines = {}
  for index, point in ipairs(curve) do
    lines[index] = ("%g: %d %d %d %.0f %d %d %d [%s] [%s]"):format(point[curve.axis], point.frames, point.bit_errors,
      point.frame_errors, point.squared_errors, point.total_iterations, point.undetected, point.failed_words,
      table.concat(point.failed_frames, " "), table.concat(point.symbol_errors_at or {}, " "))
  end
  return table.concat(lines, "\n")
end
