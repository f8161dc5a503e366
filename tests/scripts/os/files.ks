import os

func attempt(f) {
    try { print(f()) } catch Error as e { print(type(e), e) }
}

os.mkdir('top/a/deep', 0o777, true)
os.mkdir('top/b', 0o700)
for name in ['top/z.txt', 'top/.hidden', 'top/a/y.txt'], open(name, 'w').write('abc')
os.exec(['ln', '-s', 'a', 'top/link'])
print(os.listdir('top')) # expect: (['a', 'b', 'link'], ['.hidden', 'z.txt'])
print(os.glob('top/*'), os.glob('top/.h*'), os.glob('top/[ab]/*.txt'), os.glob('no*'))
# expect: ['top/a', 'top/b', 'top/link', 'top/z.txt'] ['top/.hidden'] ['top/a/y.txt'] []

print([str(path) for path, dirs, files in os.walk('top')])
# expect: ['top/a/deep', 'top/a', 'top/b', 'top']
for path, dirs, files in os.walk('top', true) {
    print(path, dirs, files)
    if 'a' in dirs, dirs.remove('a')
}
# expect: top ['a', 'b', 'link'] ['.hidden', 'z.txt']
# expect: top/b [] []

s = os.stat('top/z.txt')
print(s.size, s.inode == os.fstat(open('top/z.txt')).inode, s.dev == os.stat('top').dev)
# expect: 3 true true
print([type(it) for it in [s.uid, s.gid, s.mtime, s.atime, s.ctime]])
# expect: [int, int, float, float, float]
print(oct(os.stat('top/b').mode), os.stat('top/link').mode >> 12, os.lstat('top/link').mode >> 12)
# expect: 0o40700 4 10

os.chdir('top')
print(os.cwd().last()) # expect: top
attempt(() -> os.rm('.', true)) # expect: OSError[22] Failed to remove '.' (Invalid argument)
attempt(() -> os.rm('a')) # expect: OSError[39] Failed to remove 'a' (Directory not empty)
attempt(() -> os.mkdir('a')) # expect: OSError[17] Failed to make the directory 'a' (File exists)
attempt(() -> os.chdir('no')) # expect: OSError[2] Failed to enter 'no' (No such file or directory)
attempt(() -> os.stat('no')) # expect: OSError[2] Failed to stat 'no' (No such file or directory)
attempt(() -> list(os.walk('no')))
# expect: OSError[2] Failed to list 'no' (No such file or directory)

# Removal never follows a link, whether it is named or met on the way.
os.exec(['ln', '-s', '../a', 'b/inner'])
os.rm('link/', true)
os.rm('b', true)
os.rm('z.txt')
print(os.listdir(), os.listdir('a')) # expect: (['a'], ['.hidden']) (['deep'], ['y.txt'])
