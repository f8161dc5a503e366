# A short list has its items in its own cell, until it outgrows that.

type Stack extends list {}

func filled(item, count) { ret [item] * count }

for _ in range(12), filled(none, 3)
print([len(filled('a', count)) for count in range(-1, 15)])
# expect: [0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]

func grown(count) {
    xs = filled([count], count % 5)
    for i in range(count), xs.push(str(i) * 2 if i > 1 else i)
    ret xs
}
all = [grown(count) for count in range(20)]
print(all[7]) # expect: [[7], [7], 0, 1, '22', '33', '44', '55', '66']
print(all[7][0] === all[7][1], all[15][-1]) # expect: true 1414

for turn in range(12) {
    xs = [str(turn), [turn], turn]
    xs.extend(xs)
    stack = Stack([xs, str(turn)])
    stack.label = 'kept'
    stack.push(turn)
}
print(xs, stack.label, len(stack)) # expect: ['11', [11], 11, '11', [11], 11] kept 3
