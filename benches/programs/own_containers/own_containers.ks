# Groups sales with a growable vector and a hash map of its own, walked by closures.

import os

type Vector {
    func __init(self) {
        self.items = [none] * 4
        self.size = 0
    }

    func append(self, item) {
        if self.size == len(self.items) {
            bigger = [none] * (2 * self.size)
            for i in range(self.size), bigger[i] = self.items[i]
            self.items = bigger
        }
        self.items[self.size] = item
        self.size += 1
    }

    func for_each(self, action) {
        for i in range(self.size), action(self.items[i])
    }

    func select(self, test) {
        chosen = Vector()
        self.for_each(func (item) {
            if test(item), chosen.append(item)
        })
        ret chosen
    }
}

type Entry {
    func __init(self, key, value, next) {
        self.key = key
        self.value = value
        self.next = next
    }
}

type HashMap {
    func __init(self) {
        self.buckets = [none] * 8
        self.size = 0
    }

    func slot(self, key) { ret (key ^ (key >> 5)) & (len(self.buckets) - 1) }

    func get_or_add(self, key, make) {
        entry = self.buckets[self.slot(key)]
        while entry != none {
            if entry.key == key, ret entry.value
            entry = entry.next
        }
        if self.size == len(self.buckets), self.grow()
        slot = self.slot(key)
        self.buckets[slot] = Entry(key, make(), self.buckets[slot])
        self.size += 1
        ret self.buckets[slot].value
    }

    func grow(self) {
        old = self.buckets
        self.buckets = [none] * (2 * len(old))
        for entry in old {
            while entry != none {
                next = entry.next
                slot = self.slot(entry.key)
                entry.next = self.buckets[slot]
                self.buckets[slot] = entry
                entry = next
            }
        }
    }

    func for_each(self, action) {
        for entry in self.buckets {
            while entry != none {
                action(entry.key, entry.value)
                entry = entry.next
            }
        }
    }
}

type Sale {
    func __init(self, customer, cents) {
        self.customer = customer
        self.cents = cents
    }
}

func summarize(sales, least) {
    groups = HashMap()
    large = sales.select(sale -> sale.cents >= least)
    large.for_each(sale -> groups.get_or_add(sale.customer, () -> Vector()).append(sale))
    check = 0
    groups.for_each(func (customer, group) {
        outer check
        total = 0
        group.for_each(func (sale) {
            outer total
            total += sale.cents
        })
        check = (check * 31 + customer + total) % 1000003
    })
    ret check
}

func main(rounds) {
    seed = 1
    check = 0
    for turn in range(rounds) {
        sales = Vector()
        for i in range(600) {
            seed = (seed * 75 + 74) % 65537
            sales.append(Sale(seed % 97 * 11, seed % 1000))
        }
        check = (check + summarize(sales, 100) + summarize(sales, 600)) % 1000003
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 5000)
