# Solves sudokus by backtracking on the cell with the fewest candidates.

import os

N = int(os.argv[1]) if len(os.argv) > 1 else 60

seed = 7
func rnd(n) {
    outer seed
    seed = (seed * 1103515245 + 12345) % 2147483648
    ret (seed >> 8) % n
}

DIGITS = set(range(1, 10))
cells = [(r, c) for r in range(9) for c in range(9)]
peers = {
    (r, c): [(a, b) for a, b in cells if a == r || b == c || (a // 3, b // 3) == (r // 3, c // 3)]
    for r, c in cells
}

func solve(grid) {
    options = {cell: DIGITS - {grid[p] for p in peers[cell]} for cell in cells if grid[cell] == 0}
    if !options, ret true
    cell = min(options, k -> len(options[k]))
    for digit in sorted(options[cell]) {
        grid[cell] = digit
        if solve(grid), ret true
    }
    grid[cell] = 0
    ret false
}

total = 0
for turn in range(N) {
    grid = {(r, c): (r * 3 + r // 3 + c + turn) % 9 + 1 if rnd(100) < 45 else 0 for r, c in cells}
    assert solve(grid)
    total += sum(grid[r, c] * r * c for r, c in cells)
}
print(total)
