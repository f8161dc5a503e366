"""The longest common subsequence of two strings, by dynamic programming: indexing and comparing
characters.
"""

import sys


def random_text(length: int, seed: int) -> str:
    letters = []
    for _ in range(length):
        seed = seed * 16807 % 2147483647
        letters.append("ACGT"[seed % 4])
    return "".join(letters)


def common_length(a: str, b: str) -> int:
    above = [0] * (len(b) + 1)
    row = [0] * (len(b) + 1)
    for i in range(len(a)):
        for j in range(len(b)):
            if a[i] == b[j]:
                row[j + 1] = above[j] + 1
            else:
                row[j + 1] = max(above[j + 1], row[j])
        above, row = row, above
    return above[len(b)]


n = int(sys.argv[1]) if len(sys.argv) > 1 else 13000
print(common_length(random_text(n, 1), random_text(n, 2026)))
