import time
print(time, time.__name, time.__file, type(time)) # expect: <module 'time'> time none module
print(time.__attr['ISO8601'], time.DateTime.__name, time.DateTime.__fullname) # expect: %FT%T%z DateTime time.DateTime

space = module('space')
space.x = 1
print(space, space.__attr, space.__doc) # expect: <module 'space'> {'x': 1} none
space.y # error: AttrError: Module 'space' had no attribute 'y'
