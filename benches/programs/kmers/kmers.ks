# Counts the substrings of each length in a strand of DNA: slices as the keys of a dict.

import os

func random_strand(length) {
    letters = []
    seed = 42
    for _ in range(length) {
        seed = seed * 16807 % 2147483647
        letters.push('ACGT'[seed % 4])
    }
    ret ''.join(letters)
}

func count_kmers(strand, k) {
    counts = {}
    for i in range(len(strand) - k + 1) {
        kmer = strand[i:i + k]
        counts[kmer] = counts.get(kmer, 0) + 1
    }
    ret counts
}

n = int(os.argv[1]) if len(os.argv) > 1 else 5000000
strand = random_strand(n)
for k in [2, 5, 8] {
    counts = count_kmers(strand, k)
    print(k, len(counts), max(counts.values()))
}
