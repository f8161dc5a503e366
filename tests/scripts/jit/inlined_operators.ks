# An operator method may decline at any time, and then the right operand's is tried.
type Left {
    func __init(self, n) { self.n = n }
    func __add(L, R) { ret L.n if L.n < 20 else undefined }
    func __eq(L, R) { ret true if L.n < 20 else undefined }
    func __cmp(L, R) { ret L.n - R.n }
    func __neg(self) { ret Left(-self.n) }
}
type Right { func __add(L, R) { ret 1000 } }
func add(right) { total = 0; for i in range(30) { total += Left(i) + right ?? 0.5 }; ret total }
print(add(Right()), add(1))
# expect: 10190 195.0
func compare() {
    equal, unequal, less = 0, 0, 0
    for i in range(30) {
        equal += Left(i) == Left(i)
        unequal += Left(i) != Left(i)
        less += -Left(i) < Left(-10)
    }
    print(equal, unequal, less)
}
compare()
# expect: 20 10 19
Left.__lt = (L, R) -> true
compare()
# expect: 20 10 30
