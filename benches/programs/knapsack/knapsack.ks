# The 0/1 knapsack, in one list of ints that is walked downwards.

import os

func best_value(weights, values, capacity) {
    best = [0] * (capacity + 1)
    for weight, value in zip(weights, values) {
        for room in range(capacity, weight - 1, -1) {
            best[room] = max(best[room], best[room - weight] + value)
        }
    }
    ret best[capacity]
}

func main(rounds) {
    count = min(rounds, 100)
    total = 0
    for turn in range(rounds) {
        weights = [5 + (i * 37 + turn) % 120 for i in range(count)]
        values = [10 + (i * 91 + turn * 7) % 500 for i in range(count)]
        total += best_value(weights, values, 3000 + turn % 50)
    }
    print(total)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 6000)
