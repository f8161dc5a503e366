# Builds short-lived four-way plan trees out of small lists, and scores each by minimax.

import os

seed = 1

func draw() {
    outer seed
    seed = (seed * 75 + 74) % 65537
    ret seed
}

func plan(depth) {
    if depth == 0 {
        outcomes = 1 + draw() % 6
        ret [none] * outcomes
    }
    options = [none] * 4
    for i in range(4), options[i] = plan(depth - 1)
    ret options
}

func score(options, depth) {
    if depth == 0, ret len(options)
    best = -100
    for option in options, best = max(best, depth - score(option, depth - 1))
    ret best
}

func main(rounds) {
    check = 0
    for game in range(rounds), check = (check * 31 + score(plan(6), 6) + 100 + seed) % 1000000007
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 4500)
