# A seed's numbers never change. The loop is long enough to be compiled.
import rand
rand.seed(42)
print(repr(rand.float()), [rand.int(0, 100) for i in range(5)])
# expect: 0.8143051451229099 [31, 98, 70, 79, 58]
total = 0
for i in range(3000), total += rand.int(-10, 1000) + int(rand.float() * 8)
print(total)
# expect: 1512271
