# Escape times over a Julia set, in complex arithmetic.

import os

func escape_time(z, c) {
    for i in range(200) {
        if z.re * z.re + z.im * z.im > 4.0, ret i
        z = z * z + c
    }
    ret 200
}

func main(size) {
    total = 0
    for y in range(size) {
        for x in range(size) {
            z = complex(3.0 * x / size - 1.5, 2.0 * y / size - 1.0)
            total += escape_time(z, -0.8 + 0.156i)
        }
    }
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 1800
main(n)
