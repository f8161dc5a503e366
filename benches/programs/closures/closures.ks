# Closures made afresh and passed to higher-order functions.

import os

func transform(items, f) {
    results = []
    for item in items, results.push(f(item))
    ret results
}

func select(items, keep) {
    results = []
    for item in items {
        if keep(item), results.push(item)
    }
    ret results
}

func reduce(items, total, combine) {
    for item in items, total = combine(total, item)
    ret total
}

func compose(f, g) {
    ret x -> g(f(x))
}

func counter() {
    count = 0
    ret func () {
        outer count
        count += 1
        ret count
    }
}

func score(items, shift, tick) {
    moved = transform(items, compose(x -> x + shift, x -> x * 3))
    kept = select(moved, x -> x % 7 != shift % 7)
    ret reduce(kept, 0, (total, x) -> total + x + tick() % 2)
}

func main(rounds) {
    items = list(range(1000))
    tick = counter()
    total = 0
    for i in range(rounds), total += score(items, i % 100, tick)
    print(total, tick())
}

n = int(os.argv[1]) if len(os.argv) > 1 else 35000
main(n)
