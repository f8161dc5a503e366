# The functions and methods that give one result.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(sum([]), sum([1, 2], 10), sum([0.5, 0.25]), sum([1, 0.5, 1]), sum([true, 1i]), sum([[1], [2]], []), sum(['a'], ''))
# expect: 0 13 0.75 2.5 (1.0+1.0i) [1, 2] a
big = [2 ** 48] * 5
print(sum(big), sum(iter(big)), sum([1, 2 ** 64, 1]))
# expect: 1407374883553280 1407374883553280 18446744073709551618
print(range(1, 22).product(), [].product(), [1, 2, 3].fold('', (s, n) -> n + s))
# expect: 51090942171709440000 1 321
print(min(2, 1, 3), max([1, 5]), min('bca'), max(1, 1.0), min(1.0, 1), max(['a', 'bb', 'cc'], len), [1, -3].min(abs))
# expect: 1 5 a 1 1.0 bb 1
print(any([]), all([]), any([0, 1]), all([1, 0]), [1, 3].any(n -> n > 2), all([1, 3], n -> n > 2))
# expect: false true true false true false
xs = [4, 5, 6]
print(xs.find(n -> n > 4), xs.find(n -> n > 6), xs.position(n -> n > 4), xs.position(n -> n > 6))
# expect: 5 none 1 none
print(xs.last(), [].last(), {1, 2}.last(), range(10 ** 12).last(), iter(xs).count(), range(9).count(n -> n % 2))
# expect: 6 none 2 999999999999 3 4

# A chain gives the same whether it is consumed at once or item by item, and can be resumed.
func chain() {
    it = range(30)
    for n in range(2, 7), it = it.map(x -> x + 1).filter(x -> x % 7)
    ret it
}
print(chain().sum(), sum(list(chain())))
# expect: 195 195
it = range(9).map(n -> n * 2).filter()
print(it.find(n -> n > 4), next(it), it.sum(), it.sum())
# expect: 6 8 52 0
it = range(6).map(n -> n)
print(it.map(n -> n * next(it)).sum())
# expect: 26
print(failure(() -> min([])))
# expect: ValError: Cannot take the min of no items
print(failure(() -> max(1)))
# expect: TypeError: 'int' object is not iterable
print(failure(() -> sum(['a'])))
# expect: TypeError: Cannot sum the str 'a'; use 'join'
print(failure(() -> [0].map(n -> 1 // n).sum()))
# expect: MathError: Division by 0
