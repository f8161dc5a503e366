# Keeps many linked objects alive, while it replaces and relinks them twice over.

import os

CHAIN = 8

type Record {
    func __init(self, value, next) {
        self.value = value
        self.next = next
        self.owner = none
    }
}

func chain(value) {
    head = Record(value, none)
    last = head
    for i in range(1, CHAIN) {
        last.next = Record(value + i, none)
        last = last.next
        last.owner = head
    }
    ret head
}

func main(size) {
    chains = [chain(i) for i in range(size // CHAIN)]
    seed = 1
    check = 0
    for turn in range(size * 2) {
        seed = seed * 48271 % 2147483647
        slot = seed % len(chains)
        head = chains[slot]
        check = (check + head.next.value) % 1000000007
        if turn % CHAIN == 0 {
            chains[slot] = chain(turn)
        } else {
            head.next = Record(turn, head.next.next)
            head.next.owner = head
        }
    }
    count = 0
    for record in chains {
        while record != none {
            count += 1
            check = (check + record.value) % 1000000007
            record = record.next
        }
    }
    print(count, check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 1000000)
