inner = [1]
for original in [[inner], (inner,), {0: inner}] {
    print(copy(original)[0] === inner, deepcopy(original)[0] === inner, deepcopy(original) == original)
}
# expect: true false true
# expect: true false true
# expect: true false true
s = {1, (2, 3)}
print(copy(s) === s, copy(s), deepcopy(s)) # expect: false {1, (2, 3)} {1, (2, 3)}

# Sharing and cycles are kept.
pair = deepcopy([inner, inner])
print(pair[0] === pair[1]) # expect: true
ring = ([],)
ring[0].push(ring)
other = deepcopy(ring)
print(other[0][0] === other, other[0] === ring[0]) # expect: true false

type Node { func __init(self) { print('init'); self.me = self; self.f = self.g }; func g(self) { ret self } }
node = Node() # expect: init
twin = deepcopy(node)
print(twin.me === twin, twin.f() === twin, copy(node).me === node) # expect: true true true
node.__attr['extra'] = inner
print(deepcopy(node).extra === inner, copy(node).__attr === node.__attr) # expect: false false

type Tagged extends list {}
tagged = Tagged([inner])
tagged.tag = inner
twin = deepcopy(tagged)
print(type(twin), twin, twin.tag === twin[0], twin.tag === inner) # expect: Tagged [[1]] true false

enum E { A }
print([deepcopy(x) === x for x in [E.A, Node, print, 2 ** 200, range(3), `a`]]) # expect: [true, true, true, true, true, true]
print(repr(copy(KeyError('k')))) # expect: KeyError('k')

type Custom {
    func __copy(self) { ret 'shallow' }
    func __deepcopy(self, copier) { ret copier(inner) }
}
pair = deepcopy([Custom(), inner])
print(copy(Custom()), pair[0] === pair[1]) # expect: shallow true

# A hook that grows the container being copied does not keep the copy going.
type Growing { func __deepcopy(self, copier) { table[len(table)] = Growing(); ret 0 } }
table = {0: Growing()}
print(deepcopy(table)) # expect: {0: 0}

copy(iter([1])) # error: TypeError: 'iterator' object cannot be copied
