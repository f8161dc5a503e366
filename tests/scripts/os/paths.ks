import os

p = os.path('/a//./b.txt')
print(p, [p], p.root, p.parts, p.last()) # expect: /a/b.txt [os.path('/a/b.txt')] / ('a', 'b.txt') b.txt
print(p.parent(), p / 'c', 'x' / os.path('y'), p / '/z', p.join('c', os.path('d')))
# expect: /a /a/b.txt/c x/y /z /a/b.txt/c/d
print(os.path(), os.path('').parts, os.path('../a').parts, os.path('a').root) # expect: . () ('..', 'a') none
print([str(os.path(it).parent()) for it in ['/', 'a', '.', '..']]) # expect: ['/', '.', '..', '../..']
print(p == os.path('/a/b.txt/'), p == '/a/b.txt', p < os.path('/b'), {p: 1}[os.path(p)])
# expect: true false true 1

os.mkdir('d')
open('d/f', 'w').close()
os.exec(['ln', '-s', 'd', 'link'])
for name in ['d', 'd/f', 'link', 'missing'] {
    it = os.path(name)
    print(it.exists(), it.isfile(), it.isdir(), it.islink())
}
# expect: true false true false
# expect: true true false false
# expect: true false true true
# expect: false false false false
print(os.path('link/f').real() == os.cwd() / 'd/f', abs(os.path('link/no/../new')) == os.cwd() / 'd/new')
# expect: true true
p / 1 # error: TypeError
