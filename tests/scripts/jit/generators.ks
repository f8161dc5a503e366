# A generator may move between the tiers while it is suspended or running.
func scaled(xs, log) {
    total = 0
    try { for x in xs { total += x; yield total } } finally { log.push(total) }
}
log = []
print(sum(scaled([1] * 30, log)), sum(scaled([1] * 20 + [0.5, 2 ** 40], log)))
# expect: 465 1.099511628027e+12
print(sum(scaled([1] * 20 + [none], log)) ?? 'failed', log)
# expect: failed [30, 1.0995116277965e+12, 20]

STEP = 1
func steps() { n = 0; while true { n += STEP; yield n } }
first, second = steps(), steps()
for i in range(30) { if i == 20, STEP = 10; next(first) }
print(next(first), next(second))
# expect: 130 10
