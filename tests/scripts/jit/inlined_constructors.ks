# A constructor gives its object even if native code is left in the middle of `__init`.
type Point {
    func __init(self, x, y=0) {
        self.x = x
        self.y = x + y
        if x == 25, throw ValError('refused')
    }
}
func run(xs) { total = 0; for x in xs { total += Point(x, 1).y ?? 1000 }; ret total }
print(run(range(30)), run([0.5, 2 ** 63 - 1]), run(['a']))
# expect: 1439 9.22337203685478e+18 0a1
Point.__init = func (self, x, y) { self.y = -x }
print(run(range(30)))
# expect: -435
Point.__new = (tp, x, y) -> x
print(run(range(30)))
# expect: 30000
