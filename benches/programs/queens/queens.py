"""Counts the ways to place n queens, by backtracking."""

import sys


def place(row: int, n: int, columns: list[bool], rising: list[bool], falling: list[bool]) -> int:
    if row == n:
        return 1
    count = 0
    for column in range(n):
        up = row + column
        down = row - column + n
        if not columns[column] and not rising[up] and not falling[down]:
            columns[column] = rising[up] = falling[down] = True
            count += place(row + 1, n, columns, rising, falling)
            columns[column] = rising[up] = falling[down] = False
    return count


n = int(sys.argv[1]) if len(sys.argv) > 1 else 13
print(place(0, n, [False] * n, [False] * (2 * n), [False] * (2 * n)))
