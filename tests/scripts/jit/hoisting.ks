# What is moved out of a loop must not throw for a loop that never reaches it.
func guarded(n, d, xs) {
    total = 0
    for i in range(n) { if d != 0, total += 100 // d; if len(xs) > 2, total += xs[2] }
    ret total
}
print(guarded(30, 5, [1, 2, 3]), guarded(30, 0, []), guarded(0, none, none), guarded(3, -7, 'ab'))
# expect: 690 0 0 -45

# Nor may it be something that the loop changes under another name.
func aliased(xs, ys) { total = 0; for i in range(30) { total += len(xs) + xs[0]; ys.push(i); ys[0] = i }; ret total }
same = [0]
print(aliased([0], [0]), aliased([0], [0]), aliased(same, same))
# expect: 30 30 871

# A check on one branch says nothing about the other.
func branches(x, is_text) { n = 0; for i in range(30) { n += len(x) if is_text else x * 2 }; ret n }
print(branches(1, false), branches('ab', true), branches(0.25, false))
# expect: 60 60 15.0
