# Compares two cache eviction policies on one trace of page requests.

import os

N = int(os.argv[1]) if len(os.argv) > 1 else 600000

func make_rng(state) {
    func draw(n) {
        outer state
        state = state * 48271 % 2147483647
        ret state % n
    }
    ret draw
}
rnd = make_rng(1710)

type Fifo {
    func __init(self, capacity) { self.capacity = capacity; self.pages = {} }
    func __contains(self, key) { ret key in self.pages }
    func __len(self) { ret len(self.pages) }
    func touch(self, key) { self.pages[key] += 1 }
    func load(self, key) {
        if len(self) >= self.capacity, del self.pages[next(iter(self.pages))]
        self.pages[key] = 1
    }
}
type Lru extends Fifo {
    func touch(self, key) { self.pages[key] = self.pages.pop(key) + 1 }
}

trace = [f'/page/{rnd(40) * rnd(40)}' for _ in range(N)]
for policy in (Fifo, Lru) {
    cache = policy(150)
    hits = 0
    for url in trace {
        if url in cache {
            hits += 1
            cache.touch(url)
        } else cache.load(url)
    }
    print(policy.__name, hits, sum(cache.pages.values()))
}
