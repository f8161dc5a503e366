# Iterators inside one another keep their exact state, whoever looks at it and whenever.
func last(f) {
    for i in range(30), result = f(i)
    ret result
}
func all_of(it) {
    found = []
    for item in it, found.push(item)
    ret found
}

print(last(i -> [k * a + b for k, (a, b) in enumerate(zip([1, 2, 3], reversed((4, 5, i))))]))
# expect: [29, 7, 10]
print(last(i -> [k for k in reversed(range(27, i + 1, 1 + (i == 29)))])) # expect: [29, 27]
print(last(i -> [k for k in reversed(range(-(2 ** 49) + (i < 29), -(2 ** 49) + 1))]))
# expect: [-562949953421312]
print(last(i -> [(k, key) for k, key in enumerate({'a': 1, 'b': i})])) # expect: [(0, 'a'), (1, 'b')]

# The two sides turn out to be one iterator.
func pairs(i) {
    left = iter([1, 2, 3, 4])
    ret all_of(zip(left, left if i == 29 else iter([1, 2, 3, 4])))
}
print(last(pairs)) # expect: [(1, 2), (3, 4)]

# The first side of a zip has moved on by the time that the second ends.
func rest(i) {
    left = iter([1, 2, 3, 4])
    for a, b in zip(left, 'a'), i += a
    ret (i, next(left), next(left, 0), next(left, 0), next(left) ?? 'ended')
}
print(last(rest)) # expect: (30, 3, 4, 0, 'ended')

# A list that shrinks under `reversed` ends the loop.
func shrinking(i) {
    items, found = [1, 2, 3, 4], []
    for item in reversed(items) {
        found.push(item)
        if i == 29, items.clear()
    }
    ret found
}
print(last(shrinking)) # expect: [4]

last(i -> next(iter(range(29 - i)))) # error: OutOfIterException
