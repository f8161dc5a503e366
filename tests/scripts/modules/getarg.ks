import getarg
p = getarg.Parser('tool', '1.2', 'Does things.', ['Ada'])
p.flag('verbose', ['-v', '--verbose'], 'Say more')
p.opt('num', ['-n', '--num'], 'How many', int, 3)
p.opt('ppt', ['-ppt'], 'Points', float, none)
p.pos('sources', 'What to read', -1)
p.pos('target', 'What to write')

func show(line) {
    try { print(list(p.parse(['tool'] + line.split()).__attr.values())) }
    catch ArgError as e { print(e.what.split('\n')[0]) }
}
show('out') # expect: [0, 3, none, [], 'out']
show('-n 4 a b out') # expect: [0, 4, none, ['a', 'b'], 'out']
show('out -n4 -v --verbose') # expect: [2, 4, none, [], 'out']
show('--num -4 -ppt 2 -5') # expect: [0, -4, 2.0, [], '-5']
show('--num=4 -ppt=1.5 -') # expect: [0, 4, 1.5, [], '-']
show('-vvn7 -- -v --') # expect: [2, 7, none, ['-v'], '--']
show('') # expect: Missing argument 'target'
show('out -n') # expect: Option '-n' needs a value
show('out --verbose=1') # expect: Option '--verbose' takes no value
show('out --nope=1') # expect: Unknown option '--nope'
show('out -vé') # expect: Unknown option '-vé'
try { show('--version') } catch ExitException as e { print(e.code) }
# expect: tool 1.2
# expect: 0
print(p.help().split('\n')[0]) # expect: usage: tool [options] [sources...] target

p = getarg.Parser('other', '1', '', [])
p.opt('host', ['-h'], 'Required, and in the place of the built-in -h')
p.flag('a', ['-a'], '', (parser, name, spelling) -> print(parser === p, name, spelling))
p.flag('b', ['-b'], '', () -> print('b'))
p.pos('size', '', 2, int)
show('-h x -ab 1 2')
# expect: true a -a
# expect: b
# expect: ['x', 1, 1, [1, 2]]
show('1 2') # expect: Missing option '-h'
show('-h x 1 2 3') # expect: Unexpected argument '3'
p.flag('again', ['-a'], '') # error: ValError: There is already an option '-a'
