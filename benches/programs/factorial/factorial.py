"""A large factorial, printed in decimal."""

import sys


def factorial(n: int) -> int:
    product = 1
    for i in range(2, n + 1):
        product *= i
    return product


sys.set_int_max_str_digits(0)
n = int(sys.argv[1]) if len(sys.argv) > 1 else 55000
print(factorial(n))
