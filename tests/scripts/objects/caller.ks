# A builtin's caller is the innermost script code, whatever ran just before and by whatever route.
import os, _elsewhere as lib
x = 'main'

# The distinct results, cold and hot.
func results(f) {
    seen = []
    for _ in range(30) {
        result = f()
        if !(result in seen), seen.push(result)
    }
    ret seen
}

# Other script code runs in the middle of a builtin.
print(results(() -> list(map(eval, map(lib.busy, ['x', 'x']))))) # expect: [['main', 'main']]
print(results(() -> list(map(eval, ['lib.ask()', 'x'])))) # expect: [['elsewhere', 'main']]
print(results(() -> list(map(eval, ['lib.fail() ?? 0', 'x'])))) # expect: [[0, 'main']]
print(results(() -> list(map(eval, lib.items(['x']))))) # expect: [['main']]
print(results(() -> len(list(filter(eval, lib.items(['x == "main"'])))))) # expect: [1]
print(results(() -> sorted(['lib.busy("f")', 'x'], eval)[1])) # expect: ['x']
print(set(map(eval, map(lib.busy, ['x'] * 400)))) # expect: {'main'}

# The operation is not a call.
func later() { ret lib.busy(map(eval, ['x'])) }
func looping() { for item in later(), ret item }
func unpacking() { (item,) = later(); ret item }
print(results(looping), results(unpacking)) # expect: ['main'] ['main']
print(results(() -> 'main' in later()), results(() -> [*later()])) # expect: [true] [['main']]
print(results(() -> [item for item in later()])) # expect: [['main']]

# What counts is who takes the items.
print(results(() -> lib.take(later())), results(() -> next(lib.lazy()))) # expect: ['elsewhere'] ['main']

# The builtin is an operator's method.
type Source extends str { __neg = eval; __getelem = eval; __getattr = eval; __lt = eval; __setelem = eval }
source = Source('x')
print(results(() -> -lib.busy(source)), results(() -> lib.busy(source)['f'])) # expect: ['main'] ['main']
print(results(() -> lib.busy(source).missing), results(() -> lib.busy(source) < 'f')) # expect: ['main'] ['main']
func store() { lib.busy(Source('stored = x'))['f'] = none; ret stored }
print(results(store)) # expect: ['main']

# An operator falls back on it after a method has declined.
type Shy extends str { func __add(a, b) { ret lib.busy(undefined) } }
type Keen extends str { __add = eval }
print(results(() -> Shy('x') + Keen('f'))) # expect: ['main']

# A long chain runs as generated code, which is nobody's caller.
type Test extends str { __bool = eval }
test = Test('x == "main"')
print(len(list(filter(_ -> lib.busy(test), range(400))))) # expect: 400

# A bound builtin, and `dir`.
print(results(() -> lib.busy(eval.__call)('x'))) # expect: ['main']
print(results(() -> 'later' in next(map(func.__call, lib.items([dir]))))) # expect: [true]

# A thread that is only a builtin.
thread = os.thread(eval, ('from_thread = x',))
thread.start(); lib.busy(0); thread.join()
print(from_thread) # expect: main
