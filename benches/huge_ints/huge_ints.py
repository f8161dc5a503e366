"""The seconds that each operation takes in GMP. The dividend has twice as many digits."""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

from gmpy2 import mpz

T = TypeVar("T")


def timed(name: str, work: Callable[[], T]) -> T:
    start = time.perf_counter()
    result = work()
    print(f"{name:<8} {time.perf_counter() - start:.3f}")
    return result


digits = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000
a = mpz(3) ** int(digits * 2.0959032)
b = mpz(7) ** int(digits * 1.1832946)
product = timed("multiply", lambda: a * b)
dividend = product + b // 2
quotient, remainder = timed("divide", lambda: divmod(dividend, b))
text = timed("print", lambda: str(a))
parsed = timed("parse", lambda: mpz(text))
assert (quotient, remainder, parsed) == (a, b // 2, a)
print(len(text), "digits, check", product % 1000000007, text[len(text) // 2 :][:20])
