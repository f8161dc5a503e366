# The digits of pi by Gibbons's spigot: big integers times small ones.

import os

func main(count) {
    q, r, t, k = 1, 0, 1, 0
    line = ''
    produced = 0
    while produced < count {
        k += 1
        r = (r + 2 * q) * (2 * k + 1)
        t *= 2 * k + 1
        q *= k
        if q > r, cont
        digit = (3 * q + r) // t
        if digit != (4 * q + r) // t, cont
        r = (r - digit * t) * 10
        q *= 10
        line += str(digit)
        produced += 1
        if produced % 50 == 0 || produced == count {
            print(line)
            line = ''
        }
    }
}

n = int(os.argv[1]) if len(os.argv) > 1 else 4200
main(n)
