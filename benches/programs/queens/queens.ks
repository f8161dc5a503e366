# Counts the ways to place n queens, by backtracking.

import os

func place(row, n, columns, rising, falling) {
    if row == n, ret 1
    count = 0
    for column in range(n) {
        up = row + column
        down = row - column + n
        if !columns[column] && !rising[up] && !falling[down] {
            columns[column] = rising[up] = falling[down] = true
            count += place(row + 1, n, columns, rising, falling)
            columns[column] = rising[up] = falling[down] = false
        }
    }
    ret count
}

n = int(os.argv[1]) if len(os.argv) > 1 else 13
print(place(0, n, [false] * n, [false] * (2 * n), [false] * (2 * n)))
