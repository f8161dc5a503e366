for x in [] { print('body') } else { print('empty') } # expect: empty
for x in [1] { print(x) } else { print('empty') } # expect: 1
for x in '' {} elif false { print('a') } elif true { print('b') } else print('c') # expect: b
i = 0; while i < 2 { i += 1 } elif true { print('never ran') }; print(i) # expect: 2
while false {} else print('zero times') # expect: zero times
while true { break } else print('wrong')

func skip() { r = []; for i in range(9) { if i == 1, cont; if i == 4, break; r.push(i) }; ret r, i }
print(skip()) # expect: ([0, 2, 3], 4)

# A clause that runs instead of the body belongs to the loop around it.
func clauses() {
    r = []
    for n in [1, 0, 2, -1, 3] {
        for j in range(n) { r.push(j) } elif n == 0 { cont } else { break }
        r.push('end')
    }
    ret r
}
print(clauses()) # expect: [0, 'end', 0, 1, 'end']

# The loop does not depend on its variable, or on the names in its range.
func meddle(n) { r = []; for i in range(n) { r.push(i); i = 'x'; n = 0 }; ret r }
func untouched() { i = 'kept'; for i in range(0) {}; ret i }
func keeps_list(xs) { r = []; for x in xs { xs = none; r.push(x) }; ret r }
print(meddle(4), untouched(), keeps_list([1, 2])) # expect: [0, 1, 2, 3] kept [1, 2]

func each(*args) { r = []; for i in range(*args), r.push(i); ret r }
print(each(5, 0, -2), each(2 ** 47 - 1, 2 ** 47 + 1), each(2 ** 63 - 1, 2 ** 63 + 1)) # expect: [5, 3, 1] [140737488355327, 140737488355328] [9223372036854775807, 9223372036854775808]
func own_range(range) { r = []; for i in range(2), r.push(i); ret r }
print(own_range(n -> 'ab')) # expect: ['a', 'b']

xs = [1]; for x in xs { if x < 4, xs.push(x + 1) }; print(xs) # expect: [1, 2, 3, 4]
o = object(); for o.last in 'ab' {}; print(o.last) # expect: b
func mixed() { r = []; for xs in [[1], (2,), 'c', {4: 0}, {5}, range(6, 7)], for x in xs, r.push(x); ret r }
print(mixed()) # expect: [1, 2, 'c', 4, 5, 6]

for i in range(5) { if i == 2, ret; print(i) }
# expect: 0
# expect: 1
print('not reached')
