# The errors of builtin operations are jumps where they are caught, yet read as they always do.
type Thing { func __init(self) { self.size = 1 } }
things, grid = [Thing(), none, 3, object()], {(0, 0): 1}

func last_error(attempt) {
    loop = eval(f"""func (things, grid) {{
        for i in range(61) {{
            try {{ {attempt} }} catch Exception as e {{ if i > 55, kept = e }}
        }}
        ret kept
    }}""")
    print(repr(loop(things, grid)))
}
last_error('[1, 2][i % 4 - 3]') # expect: IndexError('Index out of range')
last_error('xs = [1]; xs[i % 2] = 0') # expect: IndexError('Index out of range')
last_error('"é"[i % 2]') # expect: IndexError('Index out of range')
last_error('7 % (i % 2)') # expect: MathError('Modulo by 0')
last_error('7.5 / (i % 2 * 0.5)') # expect: MathError('Division by 0')
last_error('things[i % 2].size') # expect: AttrError('\'none_type\' object had no attribute \'size\'')
last_error('things[i % 3].size') # expect: AttrError('\'int\' object had no attribute \'size\'')
last_error('things[i % 4].size') # expect: AttrError('\'object\' object had no attribute \'size\'')
last_error('grid[i % 2, 0]') # expect: KeyError('(1, 0)')
last_error('[1][:i % 2].pop()') # expect: IndexError('Cannot pop from an empty list')
last_error('it = iter([1][:i % 2]); next(it)')
# expect: OutOfIterException('The iterator has no more items')
last_error('assert i % 2') # expect: AssertError('Assertion failed: \'i % 2\'')

# An index that turns out to be good after all.
func read(xs, at) { ret xs[at] ?? 'outside' }
print([read([1, 2], 5 if i < 40 else -1) for i in range(41)][-2:]) # expect: ['outside', 2]

# The report still suggests a name.
for i in range(60) {
    try { things[0].sise } catch AttrError as e { if i == 59, throw e }
}
# error: Hint: did you mean 'size'?
