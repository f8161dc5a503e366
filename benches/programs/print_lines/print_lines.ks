# Prints many short lines, one call for each.

import os

n = int(os.argv[1]) if len(os.argv) > 1 else 1000000
for i in range(n), print('line', i, 'of', n)
