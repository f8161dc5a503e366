# Recursive Fibonacci: the cost of a call.

import os

func fib(n) {
    if n < 2, ret n
    ret fib(n - 1) + fib(n - 2)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 39
print(fib(n))
