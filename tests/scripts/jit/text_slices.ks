# A slice that is only measured, compared, searched or looked up is never made.

func cut(text, a, b) {
    ret text[a:b]
}

func mismatches(text) {
    letters, wrong = list(text), 0
    for a in range(-9, 10) {
        for b in range(-9, 10) {
            model = ''.join(letters[a:b])
            wrong += cut(text, a, b) != model || len(cut(text, a, b)) != len(model)
            wrong += text[a:][1:b] != ''.join(letters[a:][1:b])
            wrong += (text[a:b] < 'cd') != (model < 'cd') || (text[a:b] == 'c') != (model == 'c')
            wrong += (text[a:b] in ('', 'cd', 'é語')) != (model in ['', 'cd', 'é語'])
            wrong += text.startswith(model, a) != (a <= len(text) && text[a:].startswith(model))
            wrong += text[a:b][::-1] != ''.join(reversed(letters[a:b]))
        }
    }
    ret wrong
}
print([mismatches(text) for text in ('abcdefg', 'cd', '', 'abcé語d🙂')]) # expect: [0, 0, 0, 0]

# Literals of each size that is compared in its own way.
func count(text) {
    found = [0] * 5
    for i in range(len(text)) {
        found[0] += text[i:i + 3] == 'abc'
        found[1] += text[i:i + 5] == 'abcde'
        found[2] += text[i:i + 11] == 'abcdefghijk'
        found[3] += text.startswith(('abcd', 'é'), i)
        found[4] += text[:i].endswith('cdefghijk')
    }
    ret found
}
print(count('abcdefghijk abcdefghijx abcdx abx ab')) # expect: [3, 2, 1, 3, 1]
print(count('é abcdefghijk abcdé'))                  # expect: [2, 1, 1, 4, 1]

# As a key, it finds a str, or an instance of a subtype that equals it.
type Name extends str {}
func tally(counts, text) {
    for i in range(len(text) - 1) {
        pair = text[i:i + 2]
        counts[pair] = counts.get(pair, 0) + 1
    }
    ret counts
}
for _ in range(4), tally({}, 'abababab')
print(tally({}, 'abababb'))                # expect: {'ab': 3, 'ba': 2, 'bb': 1}
print(tally({}, 'éaéaé'))                  # expect: {'éa': 2, 'aé': 2}
print(len(tally({Name('ab'): 5}, 'abab'))) # expect: 2
print(tally({b'ab': 5}, 'abab')[b'ab'])    # expect: 5

# It is made when a guard fails, also inside an object that was not allocated.
func late(text, i, step) {
    parts = (text[i:i + 2], text[i:][1:2], str(i))
    ret (i + step, parts)
}
for i in range(12), late('abcdef', i % 3, 1)
print(late('abcdef', 2, 0.5))     # expect: (2.5, ('cd', 'd', '2'))
print(late('aé語def', 1, 1))      # expect: (2, ('é語', '語', '1'))
print(type(cut(Name('ab'), 0, 2)) == str, cut('abc', none, -1)) # expect: true ab
