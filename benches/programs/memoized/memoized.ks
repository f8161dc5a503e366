# The longest Collatz chain by memoized recursion: a dict with scattered int keys.

import os

func chain_length(x, known) {
    length = known.get(x, none)
    if length === none {
        length = 1 + chain_length(x // 2 if x % 2 == 0 else 3 * x + 1, known)
        known[x] = length
    }
    ret length
}

func main(limit) {
    known = {1: 1}
    longest = 0
    total = 0
    for start in range(1, limit) {
        length = chain_length(start, known)
        longest = max(longest, length)
        total += length
    }
    print(longest, total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 1500000
# A larger size repeats the search, as one table would outgrow a JavaScript Map.
BATCH = 1500000
for done in range(0, n, BATCH), main(min(BATCH, n - done))
