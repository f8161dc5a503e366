# The longest common subsequence of two strings, by dynamic programming: indexing and comparing
# characters.

import os

func random_text(length, seed) {
    letters = []
    for _ in range(length) {
        seed = seed * 16807 % 2147483647
        letters.push('ACGT'[seed % 4])
    }
    ret ''.join(letters)
}

func common_length(a, b) {
    above = [0] * (len(b) + 1)
    row = [0] * (len(b) + 1)
    for i in range(len(a)) {
        for j in range(len(b)) {
            if a[i] == b[j] {
                row[j + 1] = above[j] + 1
            } else {
                row[j + 1] = max(above[j + 1], row[j])
            }
        }
        above, row = row, above
    }
    ret above[len(b)]
}

n = int(os.argv[1]) if len(os.argv) > 1 else 13000
print(common_length(random_text(n, 1), random_text(n, 2026)))
