std = "luajit"
max_line_length = 110
-- A method that overrides another need not use `self`.
self = false
