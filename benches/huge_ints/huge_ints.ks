# The seconds that each operation takes on ints of some number of digits. The dividend has twice as many.

import os
import time

func timed(name, work) {
    start = time.clock()
    result = work()
    printf('%-8s %.3f\n', name, time.clock() - start)
    ret result
}

digits = int(os.argv[1]) if len(os.argv) > 1 else 10000000
a = 3 ** int(digits * 2.0959032)
b = 7 ** int(digits * 1.1832946)
product = timed('multiply', () -> a * b)
dividend = product + b // 2
quotient, remainder = timed('divide', () -> divmod(dividend, b))
text = timed('print', () -> str(a))
parsed = timed('parse', () -> int(text))
assert quotient == a && remainder == b // 2 && parsed == a
print(len(text), 'digits, check', product % 1000000007, text[len(text) // 2:][:20])
