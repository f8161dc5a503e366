"""Counts the lines and words of standard input, and finds the commonest word."""

import sys


def main() -> None:
    lines = 0
    counts: dict[str, int] = {}
    for line in sys.stdin:
        lines += 1
        for word in line.split():
            counts[word] = counts.get(word, 0) + 1
    words = 0
    commonest = ""
    most = 0
    for word, count in counts.items():
        words += count
        if count > most or (count == most and word < commonest):
            commonest = word
            most = count
    print(lines, words, len(counts), commonest, most)


main()
