# Picks values out of the JSON on standard input. A query is keys and indexes joined by dots, and
# `*` stands for every item.
#
#     cargo metadata --format-version 1 | ks examples/json_query.ks --raw 'packages.*.name'
#
# args: users.*.name
# stdin: {"users": [{"name": "Ada"}, {"id": 7}, {"name": "Alan"}]}
# expect: "Ada"
# expect: "Alan"

import getarg
import json
import os

# Yields each part of `value` that the steps lead to. A step that does not fit leads nowhere.
func select(value, steps) {
    if !steps {
        yield value
        ret
    }
    children = match (value, steps[0]) {
        (fields: dict, '*') => fields.values()
        (items: list, '*') => items
        (fields: dict, key) if key in fields => [fields[key]]
        (items: list, index) => [items[int(index)]] ?? []
        _ => []
    }
    for child in children {
        for found in select(child, steps[1:]) {
            yield found
        }
    }
}

parser = getarg.Parser('json_query', '1.0', 'Picks values out of the JSON on standard input.', [])
parser.flag('raw', ['-r', '--raw'], 'Print strings without quotes')
parser.opt('indent', ['--indent'], 'Spread values over lines, indented by this much', int, none)
parser.pos('query', "Such as users.0.name; '.' is the whole document")
args = parser.parse()

try {
    document = json.parse(os.stdin.read())
} catch ValError as error {
    os.stderr.write(f'json_query: {error}\n')
    exit(1)
}
for value in select(document, filter(args.query.split('.')) as list) {
    print(value if args.raw && isinst(value, str) else json.dump(value, args.indent))
}
