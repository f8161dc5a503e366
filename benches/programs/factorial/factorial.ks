# A large factorial, printed in decimal.

import os

func factorial(n) {
    product = 1
    for i in range(2, n + 1), product *= i
    ret product
}

n = int(os.argv[1]) if len(os.argv) > 1 else 55000
print(factorial(n))
