sides = 0
