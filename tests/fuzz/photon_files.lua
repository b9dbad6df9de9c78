-- What the targets for pulse, photon and time-tag files share. They work in the current folder.
local files = {}

function files.write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text))
  return path
end

---The options of one small mode, with these added.
function files.mode(options)
  options.ppm, options.rate = 256, "2/3"
  return options
end

---The pulse file for this data.
function files.encode(data, options)
  options.input, options.output = files.write("data", data), "pulses"
  dt.encode_file(files.mode(options))
  local file <close> = assert(io.open("pulses"))
  return file:read("a")
end

function files.decode(text, options)
  options.input, options.output, options.threads = files.write("photons", text), "/dev/null", 1
  return dt.decode_file(files.mode(options))
end

return files
