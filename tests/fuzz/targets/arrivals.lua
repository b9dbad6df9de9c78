-- Any text as a pulse, photon or time-tag file. Byte 1 picks which, and the column.
local files = require "photon_files"

return {
  seeds = {
    "\0# pulses\n3\n70\n141\n", "\1slot\r\n3\r\n3\r\n9\r\n", "\2time (ns)\n1.5\n2.25e1\n", "\2t\n0,5\n1,25\n",
    "\5channel;time [ps]\n1;1000\n2;2500\n",
  },
  run = function(input, attempt)
    local choice, text = input:byte(1) or 0, input:sub(2)
    local column = choice % 6 > 2 and 2 or nil
    if choice % 3 == 0 then
      files.write("pulses", text)
      attempt(dt.channel_file, { input = "pulses", output = "/dev/null", ns = 1, nb = 0, column = column })
    else
      attempt(files.decode, text, { slot = choice % 3 == 2 and 1e-9 or nil, column = column })
    end
  end,
}
