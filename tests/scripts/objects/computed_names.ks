# Names that appear nowhere in the source, so that nothing has interned them.
func name(*parts) { ret ''.join(parts) }

# Members of builtin types that have not been used yet: own, inherited and borrowed from iterators.
type Mine extends set { }
print(getattr('a', name('up', 'per'))(), hasattr(Mine, name('cle', 'ar'))) # expect: A true
print(hasattr(range(2), name('peek', 'able')), hasattr(len, name('__s', 'ig'))) # expect: true true
print(hasattr(logger, name('lev', 'els')), hasattr(1, name('no', 'pe'))) # expect: true false

# An object that keeps its attributes in a dict.
it = object()
it.__attr[name('on', 'e')] = 1
setattr(it, name('tw', 'o'), 2)
print(getattr(it, name('on', 'e')), eval(name('it.tw', 'o'))) # expect: 1 2
delattr(it, name('on', 'e'))
print(it.__attr) # expect: {'two': 2}

# More names than shapes are made for.
many = [object() for _ in range(100)]
for n, each in enumerate(many), setattr(each, 'field' + n, n)
print(sum([getattr(each, 'field' + n) for n, each in enumerate(many)])) # expect: 4950

# Hooks get a plain str.
type Text extends str { }
type Echo { func __getattr(self, key) { ret (type(key), key) } }
print(getattr(Echo(), Text(name('an', 'y')))) # expect: (str, 'any')

# Code that missed a name finds it once it is there.
late = object()
read = eval(name('() -> (late.la', 'ter ?? 0) + (la', 'test ?? 0)'))
print(sum([read() for _ in range(20)])) # expect: 0
setattr(late, name('la', 'ter'), 1); eval(name('la', 'test = 2'))
print(read()) # expect: 3

getattr([], name('pu', 'hs')) # error: AttrError: 'list' object had no attribute 'puhs'
