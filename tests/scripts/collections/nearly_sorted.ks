# A list with a few items out of place is sorted by merging its runs, which must keep ties in order.

func is_sorted(items) {
    ret all([items[i - 1] <= items[i] for i in range(1, len(items))])
}

for make in (n -> n, n -> n * 0.5, n -> f'the same start {n:04}', n -> (n // 9, str(n)), n -> n << 60) {
    items, faults = sorted([make(n) for n in range(150)]), 0
    for turn in range(12) {
        for k in range(turn * turn // 4 + 1), items[(turn + k) * 37 % 150] = make(turn * k * 13 % 150)
        before = set(items)
        items.sort()
        faults += !is_sorted(items) || set(items) != before
    }
    print(faults)
}
# expect: 0
# expect: 0
# expect: 0
# expect: 0
# expect: 0

pairs = [(n // 10, n) for n in range(200)]
for at in (5, 77, 150, 199), pairs[at] = (7, at)
print(sorted(pairs, pair -> pair[0]) == sorted(pairs)) # expect: true
compared = list(pairs)
compared.sort((a, b) -> a[0] <= b[0])
print(compared == sorted(pairs)) # expect: true
