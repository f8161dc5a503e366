# A module variable that a loop keeps in a register is up to date for whoever looks.
total = 0
func peek() { ret total }
func reset() { outer total; total = 0.5 }
seen = []
for i in range(40) {
    total += i
    if i == 20, seen.push(peek())
    if i == 25, seen.push(eval('total'))
    if i == 30, reset()
}
print(total, seen, i)
# expect: 315.5 [210, 325] 39

count = 0
try { for i in range(40) { count += 1; 1 // (30 - i) } } catch MathError { print(count, i) }
# expect: 31 30

# A constant is one only until it is assigned or deleted, and a builtin until it is shadowed.
STEP = 1
func walk() { n = 0; for i in range(30) { n += STEP + abs(-1) }; ret n }
print(walk())
# expect: 60
STEP = 2
print(walk())
# expect: 90
abs = x -> 10
print(walk())
# expect: 360
del abs
print(walk())
# expect: 90
del STEP
walk() # error: NameError
