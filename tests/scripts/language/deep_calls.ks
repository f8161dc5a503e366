func down(n) { ret 0 if n == 0 else 1 + down(n - 1) }
print(down(100000)) # expect: 100000

func endless(n) { ret endless(n + 1) + 1 }
try { endless(0) } catch RecursionError { print('caught') } # expect: caught
print(down(10)) # expect: 10
