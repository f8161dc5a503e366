# An update of a local container is never seen through another reference, however that was made.
func leaked(leak) {
    items, seen = [], []
    for i in range(40) {
        items += [i]
        items += [i]
        seen.push(leak(items))
    }
    ret seen
}
print(len(leaked(x -> x)[0]), len(leaked(x -> (x,))[5][0]), leaked(len)[5]) # expect: 2 12 12

func ways() {
    items, table, kept = [], {}, []
    for i in range(40) {
        items += [i]; items += [i]
        alias = items
        items += [i]; items += [i]
        walk = iter(items)
        items += [i]; items += [i]
        method = items.count
        items += [i]; items += [i]
        items.push(len(items += [i]))
        table |= {i: 0}; table |= {-1: i}
        keys = table.keys()
        table |= {-2 - i: 0}
        kept = [len(alias), len(list(walk)), method(i), len(keys), items[-1]]
    }
    ret kept
}
print(ways()) # expect: [353, 355, 6, 80, 39]

# What an operator method returns may be held elsewhere.
STOCK = [1]
type Swap { func __add(L, R) { ret STOCK } }
func swapped() {
    items = []
    for i in range(40), items += Swap() if i == 37 else [i]
    ret items
}
print(swapped(), STOCK) # expect: [1, 38, 39] [1]

# An update that throws changes nothing.
type Fussy {
    func __hash(self) { ret 1 }
    func __eq(L, R) { throw ValError('no') }
}
func failed() {
    items = {Fussy()}
    for i in range(40) {
        try { items |= {i + 5, Fussy()} if i == 39 else {i + 5} } catch ValError {}
    }
    ret (len(items), 44 in items)
}
print(failed()) # expect: (40, false)

func algebra() {
    items = {0, 1, 2}
    for i in range(40) { items ^= {i, i + 2}; items -= {i - 1, 100}; items |= {1.0, 7} }
    ret items
}
print(algebra()) # expect: {1.0, 7, 40, 41}
