# Prints the lines that match a regular expression, in files and in whole folders.
#
#     ks examples/search.ks -i 'todo|fixme' src docs
#
# args: --count ^func.files_in search.ks
# expect: search.ks: 1

import getarg
import os

# The path itself if it is a file, and otherwise each file under it that is not hidden.
func files_in(path) {
    if !os.path(path).isdir() {
        yield path
        ret
    }
    dirs, files = os.listdir(path)
    for name in sorted(files + dirs) {
        inner = os.path(path) / name
        if name.startswith('.') || inner.islink(), cont
        for file in files_in(inner) {
            yield file
        }
    }
}

func search(file, pattern, only_count) {
    found = 0
    stream = open(file)
    try {
        for index, line in enumerate(stream) {
            if !pattern.matches(line), cont
            found += 1
            if !only_count, print(f'{file}:{index + 1}: {line}')
        }
    } finally {
        stream.close()
    }
    if only_count && found > 0, print(f'{file}: {found}')
    ret found
}

parser = getarg.Parser('search', '1.0', 'Prints the lines that match a regular expression.', [])
parser.flag('ignore_case', ['-i', '--ignore-case'], 'Match upper and lower case alike')
parser.flag('count', ['-c', '--count'], 'Print only how many lines of each file match')
parser.pos('pattern', 'What to look for')
parser.pos('paths', 'Files and folders; by default, the current folder', -1)
args = parser.parse()

pattern = regex('(?i)' + args.pattern if args.ignore_case else args.pattern)
found = 0
for file in (args.paths || ['.']).map(files_in).flatten() {
    try {
        found += search(file, pattern, args.count)
    } catch (IOError, OSError) as error {
        os.stderr.write(f'search: skipped {file}: {error}\n')
    }
}
exit(0 if found > 0 else 1)
