"""Prints many short lines, one call for each."""

import sys

n = int(sys.argv[1]) if len(sys.argv) > 1 else 1000000
for i in range(n):
    print("line", i, "of", n)
