-- The first screen.
local suggestions = {
  { "See a pulse train keep its dead time:", "slots = dt.stppm{d = 16}:encode(dt.bits.random(4000))" },
  { "Simulate a coded link, and watch its error rate fall:",
    "link = dt.link{dt.conv{gens = {7, 5}}, dt.ppm{M = 16, d = 16}, dt.awgn()}",
    "curve = dt.sweep(link, {ebn0 = dt.range(0, 7)})" },
  { "Take a guided lesson, or look up any name:", ":lesson 1", ":help stppm" },
}

---@param frontend dt.Frontend
return function(frontend)
  frontend.say("deadtime: coding for the deep-space optical channel. This prompt speaks Lua.", "heading")
  if frontend.mode == "plain" then return frontend.say("Tab completes, :help explains, Ctrl-D leaves.") end
  for number, suggestion in ipairs(suggestions) do
    frontend.say(("%d. %s"):format(number, suggestion[1]))
    for index = 2, #suggestion do frontend.say("     " .. suggestion[index], "code") end
  end
end
