# What a site has seen is a guess, even where each path to it has checked the value for something.
func warmed(look, other) {
    f = eval('func (x, is_called, looks) { if is_called { x() } else { len(x) }; if looks, ret ' + look + ' }')
    for i in range(30) { f(() -> 1, true, true); f(other, false, false) }
    ret f(other, false, true)
}
for empty in [[], '', {}, (), set()] {
    print([warmed(look, empty) for look in ['1 if x else 0', '!x', "x || 'or'", "len(x && 'and')", 'isinst(x, type(warmed))']])
}
# expect: [0, true, 'or', 0, false]
# expect: [0, true, 'or', 0, false]
# expect: [0, true, 'or', 0, false]
# expect: [0, true, 'or', 0, false]
# expect: [0, true, 'or', 0, false]

# A site that has seen only `none`.
func or_none(x, y, is_called) { if is_called { x() } else { len(x) }; ret !y }
func pass_on(x, is_called, is_same) { ret or_none(x, x if is_same else none, is_called) }
for i in range(30) { pass_on(() -> 1, true, false); pass_on([], false, false) }
print(pass_on([], false, true), pass_on([1], false, true)) # expect: true false

# An object of any of many shapes is a cell, whatever another caller has passed to the same helper.
crowd = [object() for k in range(12)]
for k, it in enumerate(crowd) { setattr(it, f'only{k}', k); it.a = k }
func half(x) { ret x * 0.5 }
func read(x, halves) { y = x.a; ret half(x if halves else 3.0) + y }
func read_then_halve(x, halves) { y = x.a; if halves, ret half(x) ?? 'error'; ret y }
for i in range(60) { half(1.5); read(crowd[i % 12], false) }
print([read_then_halve(crowd[i % 12], i % 2 == 0) for i in range(60)][-2:]) # expect: ['error', 11]

# Two checks that no value passes together.
func both(x, is_list) { if is_list, x.push(1); x(); ret len(x) }
func attempt(x, is_list) { ret both(x, is_list) ?? 'error' }
print([attempt([] if i % 2 else 'a'.upper, i % 2 == 1) for i in range(40)][-2:]) # expect: ['error', 'error']
