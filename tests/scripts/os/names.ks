# Names that are not UTF-8 stay apart, and lead back to their files.
import os

os.exec(r'''for name in '\376' '\377' '\357\277\275' '\357\277\275\363\240\205\277'; do
    folder=d/$(printf "$name"); mkdir -p "$folder"; printf %s "$name" >"$folder/$(printf "$name").txt"
done''')
dirs, files = os.listdir('d')
print(len(set(dirs)), dirs == sorted(dirs), '\uFFFD' in dirs) # expect: 4 true true

found = os.glob('d/*/*.txt')
print(len({open(path).read() for path in found}), len(os.glob('d/?'))) # expect: 4 3
assert found == sorted([f'd/{name}/{name}.txt' for name in dirs])
for topdown in [false, true] {
    walked = [str(path / name) for path, _, names in os.walk('d', topdown) for name in names]
    assert sorted(walked) == found
}

home = os.cwd()
for name in dirs {
    path = f'd/{name}/{name}.txt'
    assert os.glob(f'd/{name}/*') == [path] && open(path).name == path
    assert os.path(path).parts == ('d', name, name + '.txt')
    assert os.path(str(os.path(path).real())).isfile()
    os.setenv('NAME', path)
    assert os.getenv('NAME') == path && os.exec('test -f "$NAME"') == 0
    assert os.exec(['test', '-f', path]) == 0
    os.chdir('d/' + name)
    assert os.cwd().last() == name
    os.chdir(home)
    os.rm(path)
    os.rm('d/' + name)
}
print(os.listdir('d')) # expect: ([], [])
