# Lists and tuples that native code never allocates are there when something looks.
func last(f) {
    for i in range(30), result = f(i)
    ret result
}

func mix(a, b=10, *rest) { ret (a, b, rest) }
rows = [(1, 2, 3), (4, 5, 6), (7,), [8, 9, 10, 11]]
func row(i) { ret rows[i & 1 if i < 29 else 2] }
print(last(i -> mix(*row(i)))) # expect: (7, 10, [])
print(last(i -> mix(i, *rows[i // 29 * 3], *[0]))) # expect: (29, 8, [9, 10, 11, 0])
print(last(i -> row(i)[1:] + (i,) + row(i)[:-1])) # expect: (29,)

func ends(items) {
    first, *middle, final = items
    ret (first, middle, final)
}
print(last(i -> ends(rows[i // 29 * 3]))) # expect: (8, [9, 10], 11)
print(last(i -> ends(list(range(i % 5 + 2))))) # expect: (0, [1, 2, 3, 4], 5)
print(last(i -> ends(row(i)) ?? 'short')) # expect: short

# Two names for one list, which is changed after a guard has failed.
func aliased(i) {
    a = [i, 2]
    b = a
    b.push(a[0] * (1.5 if i == 29 else 1))
    ret (a, a === b, a[i % 3])
}
print(last(aliased)) # expect: ([29, 2, 43.5], true, 43.5)

func cyclic(i) {
    holder = object()
    holder.items = [holder, i]
    items = [i]
    items.push(items)
    ret (holder, items)
}
holder, items = last(cyclic)
print(holder.items[0] === holder, items[1] === items, items[0]) # expect: true true 29

# A loop over a display sees what is pushed meanwhile.
func growing(i) {
    seen, items = 0, [1, 2]
    for item in items {
        if item == 2 && i > 20, items.push(30)
        if item == 1 && i % 2, cont
        seen += item
    }
    ret seen
}
print(last(growing)) # expect: 32

func records(i) {
    record = {'a': i, 1: 2.5}
    record['b'] = record['a']
    ret (record, {'k': 1, 'k': i}, {i, 29.0, 'x'}, {[i] if i == 29 else i: 0} ?? 'unhashable')
}
print(last(records)) # expect: ({'a': 29, 1: 2.5, 'b': 29}, {'k': 29}, {29, 'x'}, 'unhashable')
