func counter() { n = 0; ret func { outer n; ret n += 1 } }
c, d = counter(), counter()
print(c(), c(), c(), d()) # expect: 1 2 3 1

total = 0; calls = 0
func add(x) { outer total, calls; total += x; calls++ }
for i in range(10), add(i)
print(total, calls) # expect: 45 10

func skips_a_level(n) { func middle() { func inner() { outer n; n *= 2 }; inner() }; middle(); ret n }
func nearest() { total = 'near'; func set() { outer total; total = 'changed' }; set(); ret total }
func targets() { a = b = 0; func set() { outer a, b; a, b = 1, 2; for a in [7] {} }; set(); ret a, b }
print(skips_a_level(4), nearest(), total, targets()) # expect: 8 changed 45 (7, 2)

func stops_its_loop() { going = true; n = 0; func tick() { outer going; going = n < 20 }; while going { n += 1; tick() }; ret n }
print(stops_its_loop()) # expect: 20
