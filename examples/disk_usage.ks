# Shows which kinds of file take up the space under a folder, as bars or as JSON.
#
#     ks examples/disk_usage.ks --top 5 .
#
# args: .

import getarg
import json
import os

BAR_WIDTH = 30

func kind_of(name) {
    ret `.(\.\w+)$`.find(name)?[1].lower() || '(other)'
}

func readable(size) {
    if size < 1000, ret f'{size} B'
    for unit in ['kB', 'MB', 'GB', 'TB'] {
        size /= 1000
        if size < 1000, break
    }
    ret f'{size:.1f} {unit}'
}

# A record for each kind of file, the largest first.
func survey(root) {
    kinds = {}
    for folder, _, files in os.walk(root) {
        for name in files {
            kind = kind_of(name)
            record = kinds.setdefault(kind, {'kind': kind, 'files': 0, 'bytes': 0})
            record['files'] += 1
            record['bytes'] += os.lstat(folder / name).size
        }
    }
    ret sorted(kinds.values(), record -> -record['bytes'])
}

func draw(records) {
    largest = max(1, records[0]['bytes'])
    for record in records {
        kind, files, size = record.values()
        bar = '█' * round(BAR_WIDTH * size / largest)
        print(f'{kind:<12}{files:>8,} files{readable(size):>10}  {bar}')
    }
}

parser = getarg.Parser('disk_usage', '1.0', 'Shows which kinds of file take up the space.', [])
parser.opt('top', ['-n', '--top'], 'How many kinds to show', int, 10)
parser.flag('json', ['--json'], 'Print JSON')
parser.pos('folder', 'Where to look')
args = parser.parse()

records = survey(args.folder)[:args.top]
if args.json {
    print(json.dump(records, 2))
} elif records {
    draw(records)
} else {
    print('No files')
}
