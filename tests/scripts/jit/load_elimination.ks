# A load is repeated after anything that may have written there.
type Box { func __init(self, x) { self.x = x } }
func fields(a, b) { a.x = 1; b.x = 2; ret a.x }
func items(xs, ys, i, j) { xs[i] = 1; ys[j] = 2; ret xs[i] }
func entries(d, e, k, l) { d[k] = 1; e[l] = 2; ret d[k] }
func called(a, f) { before = a.x; f(a, 'x', 7); ret before, a.x }
for i in range(30) {
    fields(Box(0), Box(0)); items([0, 0], [0, 0], 1, 0); entries({}, {}, 1, 2)
    called(Box(0), (a, name, x) -> 0)
}
box, xs, d = Box(0), [0, 0], {}
print(fields(box, box), items(xs, xs, 1, -1), items(xs, xs, 0, 1), entries(d, d, 1, 1.0), called(box, setattr))
# expect: 2 2 1 2 (2, 7)

# A store through one name changes the kind of the items that another name reads.
func kinds(xs, ys, item) { first = xs[0]; ys[1] = item; ret first + xs[1] }
for i in range(30), kinds([1, 2], [1, 2], 0.5)
xs = [1, 2]
print(kinds(xs, xs, 0.5), kinds(xs, xs, 'a'))
# expect: 1.5 1a
