type A { n = 1; func f(self) { ret 'f' } }
a = A()
setattr(a, 'two words', 2)
print(getattr(a, 'two words'), getattr(a, 'f')(), getattr(a, 'f', 0)(), getattr(a, 'z', none)) # expect: 2 f f none
print([name for name in dir(a) if !name.startswith('__')]) # expect: ['f', 'n', 'two words']
delattr(a, 'two words')
print(hasattr(a, 'two words'), hasattr(a, 'n'), hasattr([], 'push')) # expect: false true true
print('push' in dir([]), 'fold' in dir([]), 'fold' in dir(a), 'push' in dir(list)) # expect: true true false true
print('A' in dir(), 'print' in dir()) # expect: true false
print(indexable([]), indexable('a'), indexable({1}), indexable(a)) # expect: true true false false

type Dynamic {
    func __getattr(self, name) {
        if name == 'known', ret 1
        throw AttrError(name) if name == 'unknown' else ValError(name)
    }
}
print(hasattr(Dynamic(), 'known'), getattr(Dynamic(), 'unknown', 'default')) # expect: true default
hasattr(Dynamic(), 'broken') # error: ValError: broken
