-- A link's description as `verify` reads it, and so every stage's constructor. What is built must describe itself,
-- and a small link must carry a frame.
local literal = require "deadtime.results.literal"

return {
  seeds = require "links",
  run = function(input, attempt)
    if input:find("%d%d%d%d") or input:find("%d[eE]") then return end -- large sizes are slow, and rightly
    local link, problem = literal.link(input)
    if not link then return attempt(error, problem) end
    local info = link:info()
    assert(assert(literal.link(link:source())):source() == link:source())
    if info.slots * info.iterations > 20000 then return end
    local slots = attempt(link.encode, link, dt.bits.random(info.info_bits, 1))
    if slots and (info.states or 1) <= 256 then attempt(link.decode, link, slots) end
  end,
}
