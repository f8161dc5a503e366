# FNV-1a with a final mix, over a list of bytes: 64-bit products cut down by a mask.

import os

func fnv1a(data, state) {
    for byte in data, state = ((state ^ byte) * 0x100000001B3) & 0xFFFFFFFFFFFFFFFF
    ret state
}

func mix(x) {
    x = ((x ^ (x >> 33)) * 0xFF51AFD7ED558CCD) & 0xFFFFFFFFFFFFFFFF
    x = ((x ^ (x >> 33)) * 0xC4CEB9FE1A85EC53) & 0xFFFFFFFFFFFFFFFF
    ret x ^ (x >> 33)
}

func main(rounds) {
    data = [i * i % 251 for i in range(256)]
    state = 0xCBF29CE484222325
    for _ in range(rounds), state = mix(fnv1a(data, state))
    print(state)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 1300000
main(n)
