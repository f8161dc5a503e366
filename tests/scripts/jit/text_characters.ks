# Native code holds a character as its code, and finds one in text that is not ASCII by an index.

func mismatches(text) {
    letters, wrong = list(text), 0
    for i in range(len(text)) {
        if text[i] != letters[i] || text[-1 - i] != letters[-1 - i], wrong += 1
        if ord(text[i]) != ord(letters[i]) || chr(ord(text[i])) != letters[i], wrong += 1
    }
    for i, c in enumerate(text), wrong += c != letters[i]
    for a, b in zip(reversed(text), reversed(letters)), wrong += a != b
    ret wrong
}

# The first texts are ASCII. The others have each width of character, across the index's blocks.
texts = ['plain' * 9] * 6 + ['aé語🙂' * 50, '🙂' * 129, 'x' * 127 + 'é', 'é', '\u07ff\u0800\uffff\U0010ffff']
print([mismatches(text) for text in texts]) # expect: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]

# Strs that share a buffer share its index, which grows with them.
func grow() {
    text, letters, earlier, wrong = '', [], [], 0
    for i in range(700) {
        letter = 'x' if i < 90 else 'aé語🙂'[i * i % 7 % 4]
        text += letter
        letters.push(letter)
        if i % 100 == 99, earlier.push(text)
        for at in (i // 2, i // 3, i), wrong += text[at] != letters[at]
    }
    forks = [text + 'ß' + text for text in earlier]
    ret wrong + sum([mismatches(text) for text in earlier + forks])
}
print(grow()) # expect: 0

type Name extends str {}
print(mismatches(Name('aé語🙂' * 40))) # expect: 0

# A character against strs of any length.
func order(text, other) {
    ret ''.join(['<' if c < other else '=' if c == other else '>' for c in text])
}
for _ in range(8), order('abc', 'b')
print([order('abc', other) for other in ('b', '', 'bb', 'é')]) # expect: ['<=>', '>>>', '<<>', '<<<']
print([order('aéя', other) for other in ('é', 'éa', 'è', 'z')]) # expect: ['<=>', '<<>', '<>>', '<>>']

func classes(text) {
    counts = [0] * 6
    for c in text {
        counts[0] += c in 'aeiou?é'
        counts[1] += c in ('語', 'ab', '?')
        counts[2] += c in 'αβγδεζηθικλμνξé'
        counts[3] += c.isalpha()
        counts[4] += c.isnum() || c.isspace()
        counts[5] += c.upper() != c.lower()
    }
    ret counts
}
for _ in range(8), classes('warm')
print(classes('Quiz? 42 @[`{'))  # expect: [3, 1, 0, 4, 4, 4]
print(classes('é語β ٣©\u00bf')) # expect: [1, 1, 2, 3, 2, 2]

# A character that was never made is there after a guard fails, and errors are the interpreter's.
func late(text, i, step) {
    c = text[i]
    ret (i + step, c)
}
for i in range(12), late('aé語', i % 3, 1)
print(late('aé語', 2, 0.5))            # expect: (2.5, '語')
print(late('aé語', 3, 1) ?? 'outside') # expect: outside
print([ord(chr(code)) ?? -1 for code in range(0xD7FC, 0xD802)]) # expect: [55292, 55293, 55294, 55295, -1, -1]
