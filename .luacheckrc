std = "lua54"
max_line_length = 120
read_globals = { "dt" }
exclude_files = { "build*/" }
files["tests/lua"] = {
  read_globals = {
    "test", "equal", "near", "contains", "raises", "read_file", "write_file", "scratch_directory", "shell", "quote",
    "program",
  },
}
