-- A sanitizer reserves more address space than the cap, and then the cases that rely on it are left out.
local CAP = "ulimit -v 2000000; "
local capped = select(3, shell(CAP .. quote(program) .. " -e 'return'")) == 0

for _, case in ipairs(require "too_large") do
  if capped or case[2] ~= "needs" then
    test("refused: " .. case[1]:gsub("%s+", " "):sub(-70), function()
      local _, errors, status = shell(("%s%s -e %s"):format(capped and CAP or "", quote(program), quote(case[1])))
      contains(errors, case[2])
      equal(status, 1)
    end)
  end
end
