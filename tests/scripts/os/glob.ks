import os

for folder in ['d/sub', 'd/.git', 'out'], os.mkdir(folder, 0o777, true)
for name in ['d/.a', 'd/b', 'd/sub/.keep', 'd/sub/c', 'd/.git/e', 'd/.git/.f', 'out/c'], open(name, 'w')

print(os.glob('d/.*'), os.glob('d/.?'), os.glob('d/..*'), os.glob('d/?a'), os.glob('d/[.]*'), os.glob('d/*.*'))
# expect: ['d/.a', 'd/.git'] ['d/.a'] [] [] [] []
print(os.glob('d/.*/*'), os.glob('d/*/.*'), os.glob('d/.git/*'), os.glob('**/.keep'))
# expect: ['d/.git/e'] ['d/sub/.keep'] ['d/.git/e'] ['d/sub/.keep']
print(os.glob('./d/b*'), os.glob('d/./b*'), os.glob('d/s*/../b'), os.glob('d/*/.'), os.glob('d/b/..'))
# expect: ['./d/b'] ['d/./b'] ['d/sub/../b'] ['d/sub/.'] []
print(os.glob('d/*/'), os.glob('d/b/'), os.glob('d/**'), os.glob('d/**/*'), os.glob(''), os.glob('/'))
# expect: ['d/sub'] [] ['d/sub'] ['d/b', 'd/sub', 'd/sub/c'] [] ['/']
print(os.glob('**/**/c'), os.glob('**/*/**/c')) # expect: ['d/sub/c', 'out/c'] ['d/sub/c', 'out/c']
print(os.glob(os.cwd() / 'o*') == [str(os.cwd() / 'out')]) # expect: true
try { os.glob('d/[') } catch ValError as e { print(e) }
# expect: Invalid pattern 'd/[': invalid range pattern

# `**` follows a link, unless that leads back.
os.exec('cd d; ln -s . here; ln -s .. up; ln -s ../out away; ln -s ../d ../out/back; ln -s self self')
print(os.glob('d/**/c'), os.glob('d/here/b*'), os.glob('d/se*'), os.glob('d/self'))
# expect: ['d/away/c', 'd/sub/c'] ['d/here/b'] ['d/self'] ['d/self']
print([str(path) for path, dirs, files in os.walk('d')]) # expect: ['d/.git', 'd/sub', 'd']

for path in ['d/.', 'd/./', 'd/sub/..', 'd/away/.'] {
    try { os.rm(path, true) } catch OSError[22] { cont }
    print('removed', path)
}
for path in os.glob('d/.*') + os.glob('d/*'), os.rm(path, true)
print(os.listdir('d'), os.listdir('out')) # expect: ([], []) (['back'], ['c'])
