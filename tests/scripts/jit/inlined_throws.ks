# An error in inlined code reaches the right handler, with the variables as they then were.
func divide(a, b) { ret a // b }
func check(i) { if i % 10 == 9, throw ValError(f'at {i}'); ret i }
func tidy(i, log) { try { ret check(i) } finally { log.push(i) } }
func run() {
    total, stage, seen, log = 0, 0, [], []
    for i in range(30) {
        try {
            stage = 1
            total += divide(60, 25 - i)
            stage = 2
            total += tidy(i, log)
        } catch Error as e {
            seen.push((stage, e.what))
        }
        total += check(i) ?? 1000
    }
    print(total, len(log), seen)
}
run()
# expect: 3827 29 [(2, 'at 9'), (2, 'at 19'), (1, 'Division by 0'), (2, 'at 29')]

# The report names the inlined frames too.
func last() { for i in range(30) { divide(1, 28 - i) } }
last() # error: MathError: Division by 0
