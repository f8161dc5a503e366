# A recursive function that was compiled for ints takes and gives other things too.
func fib(n) { ret n if n < 2 else fib(n - 1) + fib(n - 2) }
print(fib(12), fib(6.5), fib(true))
# expect: 144 14.5 true
func factorial(n) { ret 1 if n == 0 else n * factorial(n - 1) }
print(factorial(10), factorial(10), factorial(25))
# expect: 3628800 3628800 15511210043330985984000000

# The frames that are waiting notice a change made at the bottom.
BONUS = 0
func descend(n, bonus) {
    outer BONUS
    if n == 0 { if bonus, BONUS = bonus; ret 0 }
    ret descend(n - 1, bonus) + BONUS
}
print(descend(30, 0), descend(30, 2))
# expect: 0 60

func fail(n) { ret 1 // n + fail(n - 1) }
print(fail(30) ?? 'unwound')
# expect: unwound
original = fib
fib = n -> 100
print(original(12))
# expect: 200
