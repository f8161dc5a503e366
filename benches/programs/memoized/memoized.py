"""The longest Collatz chain by memoized recursion: a dict with scattered int keys."""

import sys


def chain_length(x: int, known: dict[int, int]) -> int:
    length = known.get(x)
    if length is None:
        length = 1 + chain_length(x // 2 if x % 2 == 0 else 3 * x + 1, known)
        known[x] = length
    return length


def main(limit: int) -> None:
    known = {1: 1}
    longest = 0
    total = 0
    for start in range(1, limit):
        length = chain_length(start, known)
        longest = max(longest, length)
        total += length
    print(longest, total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 1500000
# A larger size repeats the search, as one table would outgrow a JavaScript Map.
BATCH = 1500000
for done in range(0, n, BATCH):
    main(min(BATCH, n - done))
