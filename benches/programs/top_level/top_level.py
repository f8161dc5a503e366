"""A script with no functions: every loop is at top level, on module variables."""

import sys

n = int(sys.argv[1]) if len(sys.argv) > 1 else 550000

longest = 0
longest_start = 0
for start in range(1, n):
    x = start
    steps = 0
    while x != 1:
        x = x // 2 if x % 2 == 0 else 3 * x + 1
        steps += 1
    if steps > longest:
        longest = steps
        longest_start = start
print(longest_start, longest)

slices = 100 * n
area = 0.0
for i in range(slices):
    t = (i + 0.5) / slices
    area += 4.0 / (1.0 + t * t)
print(f"{area / slices:.9f}")
