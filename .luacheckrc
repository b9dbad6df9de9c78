std = "lua54"
max_line_length = 120
read_globals = { "dt" }
exclude_files = { "build/", "build-?san/", "share/editors/deadtime.d.lua" }
files["tests/lua"] = {
  read_globals = {
    "test", "equal", "near", "contains", "raises", "read_file", "write_file", "scratch_directory", "shell", "quote",
    "program",
  },
}
