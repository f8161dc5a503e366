# An exception that is caught nearby is never allocated, yet has all that it should when it is looked at.
type Rejected extends Error {}
func check(n) { if n % 3 == 0, throw Rejected(f'no {n}'); ret n }
func relay(n) { ret check(n) + 1 }

kept = []
func run() {
    total, misses = 0, 0
    for i in range(60) {
        try { total += relay(i) } catch Rejected as e {
            misses += 1
            if i == 57, kept.push(e)
        }
    }
    print(total, misses, repr(kept[0]), kept[0].cause)
}
run() # expect: 1240 20 Rejected('no 57') none

# What is being handled becomes the cause, and is put back afterwards.
func chained() {
    for i in range(40) {
        try {
            try { check(3 * i) } catch Rejected { check(0) }
        } catch Rejected as e {
            if i == 39, print(e.what, '/', e.cause.what, '/', e.cause.cause)
        }
    }
    try { check(6) } catch Rejected as e { print(e.cause) }
}
chained()
# expect: no 0 / no 117 / none
# expect: none

# Misses of builtin operations.
func misses() {
    table, items, total, said = {0: 1, 'a': 2}, [1, 2], 0, []
    for i in range(40) {
        total += (table[i % 2] ?? 10) + (items[i % 4] ?? 100) + (6 // (i % 2) ?? 1000)
        try { total += table['ab'[i % 2]] } catch KeyError as e { if i == 39, said.push(e.what) }
        try { total += table[i] } catch KeyError as e { if i == 39, said.push(e.what) }
    }
    print(total, *said)
}
misses() # expect: 22411 'b' 39

# A clause that does not match passes the exception on, through `finally`.
func passed_on(i, log) {
    try { try { check(i) } catch KeyError { log.push('wrong') } } finally { log.push(i) }
}
log = []
for i in range(30) { try { passed_on(i, log) } catch Rejected { log.pop() } }
print(len(log), sum(log)) # expect: 20 300

# An operator that has only ever thrown meets an object, whose method is inlined with checks of its own.
ITEMS = [1, 2, 3]
type Scaled {
    func __init(self, n) { self.n = n }
    func __mul(L, R) { L.n += 1; ret ITEMS[L.n % 4] }
}
func halved(o) { ret o * 0.5 }
func count_of(o) { ret o.n }
func visit(o, is_object, looks) {
    if is_object, count_of(o)
    ret (halved(o) ?? 100) if looks else 0
}
total = 0
for i in range(12), total += Scaled(i % 2) * 2
for i in range(16), total += visit([none][0], false, true) + visit([Scaled(i)][0], true, i > 4)
print(total) # expect: 1946

throw kept[0] # error: Rejected: no 57
