# `in` on literals, loops over bytes, and a list used as a queue.
func kinds(x) { ret (x in ('+', '-'), x in ['+', 'ab'], x !in {'-', 2}, x in (1, 2)) }
for i in range(12), kinds('+-a'[i % 3])
print(kinds('+'), kinds('ab'), kinds(2.0), kinds(true))

func total(data) {
    sum = 0
    for byte in data, sum += ord(byte)
    ret sum + ord(data[-1])
}
for i in range(12), total(b'ab\xFF')
print(total(b'ab\xFF'), total('aé'), b'ab'[0] == b'a')

queue = list(range(50))
for i in range(3000) {
    first = queue[0]
    del queue[0]
    queue.push(first if i < 2000 else [first])
}
del queue[:10]
print(len(queue), repr(queue[0]).count('['), sum(list(range(10))))
# expect: (true, true, true, false) (false, true, true, false) (false, false, false, true) (false, false, true, true)
# expect: 705 563 true
# expect: 40 20 45
