# Counts the lines and words of standard input, and finds the commonest word.

import os

func main() {
    lines = 0
    counts = {}
    for line in os.stdin {
        lines += 1
        for word in line.split(), counts[word] = counts.get(word, 0) + 1
    }
    words = 0
    commonest = ''
    most = 0
    for word, count in counts.items() {
        words += count
        if count > most || (count == most && word < commonest) {
            commonest = word
            most = count
        }
    }
    print(lines, words, len(counts), commonest, most)
}

main()
