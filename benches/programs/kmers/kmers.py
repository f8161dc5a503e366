"""Counts the substrings of each length in a strand of DNA: slices as the keys of a dict."""

import sys


def random_strand(length: int) -> str:
    letters = []
    seed = 42
    for _ in range(length):
        seed = seed * 16807 % 2147483647
        letters.append("ACGT"[seed % 4])
    return "".join(letters)


def count_kmers(strand: str, k: int) -> dict[str, int]:
    counts: dict[str, int] = {}
    for i in range(len(strand) - k + 1):
        kmer = strand[i : i + k]
        counts[kmer] = counts.get(kmer, 0) + 1
    return counts


n = int(sys.argv[1]) if len(sys.argv) > 1 else 5000000
strand = random_strand(n)
for k in [2, 5, 8]:
    counts = count_kmers(strand, k)
    print(k, len(counts), max(counts.values()))
