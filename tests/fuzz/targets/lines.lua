-- The line reader, against Lua's own patterns wherever the text is plain ASCII.
local core = require "deadtime.core"

return {
  seeds = { "a\r\nb\rc\n\nd", "\xFF\xFEa\0\n\0\x3D\xD8\0\xDE", "\xFE\xFF\0a\0\r", "\u{FEFF}a\n" },
  run = function(input)
    -- The padding puts the end of the reader's first block inside the input.
    for _, padding in ipairs { "", ("x"):rep(65530) } do
      local text = input:sub(1, 2) .. padding .. input:sub(3)
      local lines = core.read_lines("input", { line_bytes = 1 << 20, lines = 1 << 20, bytes = 1 << 20 }, text)
      if not input:find("[\0\128-\255]") and padding == "" then
        assert(table.concat(lines, "\n") == input:gsub("\r\n?", "\n"):gsub("\n$", ""))
      end
    end
  end,
}
