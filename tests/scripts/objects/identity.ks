# `id` agrees with `===`, also for values that may be in more than one cell.

print(1i === 1i, 1i === 2i, 1i + 0 === 1i, complex(1, 0) === 1) # expect: true false true false

func values(one) {
    ret [2 ** 60 * one, 2 ** 60 * -one, 2 ** 64 * one, 3 ** 90 * one, 3 ** 90 * -one, 1i * one,
        complex(one, 0), complex(one, nan), 'ab' * one + 'c', 'a' * one + '\x00', 'a', '', 97, one,
        1.0, nan, inf - inf * one]
}
pairs = [(a, b) for a in values(1) for b in values(1)]
print([(a, b) for (a, b) in pairs if (a === b) != (id(a) == id(b))]) # expect: []
print(len({id(x) for x in values(1) + values(1)})) # expect: 16

type Name extends str {}
a, b = Name('x'), Name('x')
print(a === b, id(a) == id(b), id(a) == id('x')) # expect: false false false
