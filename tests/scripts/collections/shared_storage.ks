# `+=` and `|=` never change a list or a set that something else holds, nor the other way round.
func grown(count) {
    items = []
    for i in range(count), items += [i]
    ret items
}

changes = [
    xs -> (xs[0] = 'x'), xs -> (xs[-1] = 0.5), xs -> xs.push(-1), xs -> xs.pop(), xs -> xs.pop(3),
    xs -> xs.reverse(), xs -> xs.sort(none, x -> -x), xs -> xs.insert(1, -1), xs -> xs.clear(),
    xs -> xs.remove(0), xs -> xs.remove(7), xs -> xs.extend([-1, -2]), xs -> (xs[2:5] = []),
    xs -> (xs.pop(), xs.pop(), xs.push(-1)), xs -> (xs.remove(0), xs.insert(0, -1)), xs -> xs + [-1],
]
wrong = 0
for count in range(50, 56) {
    for change in changes {
        for side in range(2) {
            old = grown(count)
            both = (old, old + [count])
            model = list(range(count + side))
            change(both[side])
            change(model)
            wrong += both[side] != model || both[1 - side] != list(range(count + 1 - side))
        }
    }
}
print(wrong) # expect: 0

# Inserting many items in a shared list that has room for them.
wrong = 0
for count in range(40, 200) {
    old = grown(count)
    new = old + [count]
    new[1:1] = [-1] * 12
    beside = [[7] * size for size in range(count, count + 20)]
    wrong += new != [0, *[-1] * 12, *range(1, count + 1)] || old != list(range(count))
    wrong += any(set(row) != {7} for row in beside)
}
print(wrong) # expect: 0

# A hot loop that was compiled before any list was shared.
func zero(items) { for i in range(len(items)), items[i] = 0 }
for turn in range(20), zero([1] * 50)
old = grown(60)
new = old + [60]
zero(new)
print(sum(old), sum(new)) # expect: 1770 0

func grown_set(count) {
    items = set()
    for i in range(count), items |= {i}
    ret items
}

changes = [s -> s.add(-1), s -> s.discard(3), s -> s.pop(), s -> s.clear(), s -> s | {-1}, s -> s - {4}]
wrong = 0
for count in range(50, 56) {
    for change in changes {
        for side in range(2) {
            old = grown_set(count)
            both = (old, old | {count})
            model = set(range(count + side))
            wrong += change(both[side]) != change(model) || list(both[side]) != list(model)
            wrong += both[1 - side] != set(range(count + 1 - side)) || count in both[0] || -1 in both[1 - side]
        }
    }
}
print(wrong) # expect: 0
