"""The digits of pi by Gibbons's spigot: big integers times small ones."""

import sys


def main(count: int) -> None:
    q, r, t, k = 1, 0, 1, 0
    line = ""
    produced = 0
    while produced < count:
        k += 1
        r = (r + 2 * q) * (2 * k + 1)
        t *= 2 * k + 1
        q *= k
        if q > r:
            continue
        digit = (3 * q + r) // t
        if digit != (4 * q + r) // t:
            continue
        r = (r - digit * t) * 10
        q *= 10
        line += str(digit)
        produced += 1
        if produced % 50 == 0 or produced == count:
            print(line)
            line = ""


n = int(sys.argv[1]) if len(sys.argv) > 1 else 4200
main(n)
