local script = shell("realpath " .. quote(arg[1]:gsub("_test%.lua$", ".lua"))):match("[^\n]*")

test("every function refuses wrong types, NaN, infinities, and huge and negative values in plain words", function()
  local output, errors, status = shell(("cd %s && %s %s </dev/null"):format(quote(scratch_directory()), quote(program), quote(script)))
  equal(status, 0, errors:sub(-2000))
  equal(output:gsub("%d+ calls\n$", ""), "")
  assert(tonumber(output:match("%d+")) > 5000)
end)
