# Conway's game of life on a list of lists with a dead border.

import os

func step(grid, next, n) {
    for y in range(1, n - 1) {
        up, row, down = grid[y - 1], grid[y], grid[y + 1]
        for x in range(1, n - 1) {
            around = up[x - 1] + up[x] + up[x + 1] + row[x - 1] + row[x + 1] +
                down[x - 1] + down[x] + down[x + 1]
            next[y][x] = 1 if around == 3 || (around == 2 && row[x] == 1) else 0
        }
    }
}

func main(rounds) {
    n = 96
    grid = [[0] * n for y in range(n)]
    next = [[0] * n for y in range(n)]
    seed = 1
    total = 0
    for turn in range(rounds) {
        if turn % 200 == 0 {
            for y in range(1, n - 1) {
                for x in range(1, n - 1) {
                    seed = (seed * 75 + 74) % 65537
                    grid[y][x] = 1 if seed % 3 == 0 else 0
                }
            }
        }
        step(grid, next, n)
        grid, next = next, grid
        total += sum(grid[turn % n])
    }
    print(total)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 40000)
