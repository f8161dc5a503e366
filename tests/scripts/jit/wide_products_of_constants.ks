# A constant in a product that is reduced through 128 bits takes part as a machine int.
func run(step) { x = 2 ** 60; for i in range(30), x = step(x + 2 ** 60); ret x }
print(run(x -> x * 1103515245 % 1000000007))
# expect: 353532097
print(run(x -> (x * 6364136223846793005 + 12345) % 1000000007))
# expect: 920480128
print(run(x -> (x * x + -1) % 1000000007))
# expect: 740497539
print(run(x -> (x * -31 + 7) * 3 & 0xFFFFFFFF))
# expect: 512602476
