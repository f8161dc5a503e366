d = {1: 2, 3: 4}; del d[1]; xs = [1, 2, 3, 4]; del xs[:2]; del xs[-1]; print(d, xs) # expect: {3: 4} [3]
o = object(); o.a = 1; o.b = 2; del o.a; print(o.__attr, o.a ?? 'gone') # expect: {'b': 2} gone

x = 'global'
func uncovers() { x = 'local'; del x; ret x }
func captured() { x = 'local'; get = () -> x; r = [get()]; del x; ret r + [get()] }
func in_a_loop() { x = 'local'; r = []; for i in range(2) { r.push(x); if i == 0, del x }; ret r }
print(uncovers(), captured(), in_a_loop()) # expect: global ['local', 'global'] ['local', 'global']

func read() { ret x }
for i in range(4), read()
del x; print(read() ?? 'gone') # expect: gone
del x # error: NameError: Unknown name: 'x'
