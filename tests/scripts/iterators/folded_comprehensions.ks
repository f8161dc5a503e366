# A comprehension that feeds `sum` or its kin is as eager as any other.
func last(f) {
    for i in range(30), result = f(i)
    ret result
}

type Loud {
    func __add(L, R) { print('add'); ret 1 }
    func __bool(self) { print('bool'); ret true }
}
func shown(x) { print('item'); ret x }
print(sum(shown(x) for x in (Loud(), 2)))
# expect: item
# expect: item
# expect: add
# expect: 3
print(any(shown(x) for x in (1, Loud())), all(x for x in (1, Loud(), 0)))
# expect: item
# expect: item
# expect: bool
# expect: true false

# An item is looked at only once all have been made.
items = [1]
print(any(x for x in (items, 0) if x || items.pop())) # expect: false
print(sum(1 // x if x != 'a' else x for x in ('a', 0)) ?? 'failed') # expect: failed

print(last(i -> sum(k * (0.5 if i == 29 && k == 2 else 1) for k in range(4)))) # expect: 5.0
print(last(i -> sum(k * 2 ** (3 * i) for k in range(4)) == 6 * 2 ** 87)) # expect: true
print(last(i -> sum(x for x in (-0.0, -0.0)))) # expect: 0.0
print(last(i -> sum(x for x in (10 ** (14 * i), 0.5)) ?? 'too large'))
# expect: too large
print(last(i -> (min(x for x in (2, 1.0, 1)), max(x for x in (i, nan, 30)), max([x for x in (nan, i)]))))
# expect: (1.0, 30, nan)
print(last(i -> max((len(w), w) for w in ('ab', 'c', 'ba')))) # expect: (2, 'ba')
print(last(i -> min(k for k in range(29 - i)) ?? 'empty'), min(x for x in (none,))) # expect: empty none
print(last(i -> len([k for k in range(i) if k % 2]))) # expect: 14

# The name need not mean the builtin.
func own(sum) { ret (sum(k for k in range(2)), sum([k for k in range(2)])) }
print(last(i -> own(sum if i < 29 else x -> x))) # expect: ((0, 1), [0, 1])
