enum Color { RED = 20, GREEN }
func kind(v) {
    ret match v {
        0 | 1 => 'small'
        -1 | 2.5 | 'two' | none => 'literal'
        Color.RED => 'red'
        n: int if n < 0 => 'negative'
        () => 'empty'
        (x, (y, 0)) => x + y
        (x, _, *rest) => rest
        {'name': name, 'tags': (tag, *_)} => name + tag
        {'name': name} => name
        _: str => 'text'
    }
}
for i in range(3), r = [kind(v) for v in [1, -1, 2.5, 'two', none, Color.RED, -4, 9]]
print(r) # expect: ['small', 'literal', 'literal', 'literal', 'literal', 'red', 'negative', none]
print([kind(v) for v in [[], (1, [2, 0]), [1, 2, 3], (1, 2), [1], 'ab']]) # expect: ['empty', 3, [3], [], none, 'text']
print([kind(v) for v in [{'name': 'n', 'age': 1}, {'name': 'n', 'tags': ['t']}, {}]]) # expect: ['n', 'nt', none]

func once() { print('subject'); ret 3 }
result = match once() { 1 => 'a'; 2 => 'b'; _ => { print('block') } }
# expect: subject
# expect: block
print(result) # expect: none

# The subject is kept while patterns and guards rebind its variable.
func rebinding(v) { v = match v { (v, 0) => 'first'; (a, b) if (v = 0) => 'second'; (a, v) => a + v }; ret v }
print(rebinding((4, 5))) # expect: 9

func control() {
    r = []
    for i in range(9) { match i { 1 => { cont }; 3 => { break }; n => r.push(n) } }
    match r { (*_, last) => { ret r, last } }
}
print(control()) # expect: ([0, 2], 2)
func either(v) { ret match v { (0, x) | (x, 0) => x } }
print(either((0, 5)), either((6, 0))) # expect: 5 6
