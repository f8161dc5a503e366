# Reads INI files, guessing the type of each value.

import os

N = int(os.argv[1]) if len(os.argv) > 1 else 1200

type Random {
    func __init(self, seed) { self.state = seed }
    func below(self, n) {
        self.state = (self.state * 1664525 + 1013904223) & 0xFFFFFFFF
        ret (self.state >> 10) % n
    }
    func choice(self, xs) { ret xs[self.below(len(xs))] }
}
rng = Random(269)

func convert(text) {
    if text.lower() in ('yes', 'no'), ret text.lower() == 'yes'
    try {
        ret int(text)
    } catch ValError {
        ret [part.trim() for part in text.split(',')] if ',' in text else text
    }
}

func parse(text) {
    config = {}
    for line in text.lines() {
        line = line.split(';')[0].trim()
        if !line, cont
        if line.startswith('[') && line.endswith(']') {
            section = config.setdefault(line[1:-1], {})
        } else {
            key, value = line.split('=', 1)
            section[key.trim().lower()] = convert(value.trim())
        }
    }
    ret config
}

total = 0
for _ in range(N) {
    text = '; generated\n'
    for _ in range(10) {
        text += f'\n[host{rng.below(20)}]\n'
        for _ in range(12) {
            value = rng.choice(['Yes', 'no', 8080, 25, 'a, b, c', '/var/log ; path'])
            text += f'  Key{rng.below(30)} = {value}\n'
        }
    }
    total += sum(v if isinst(v, int) else len(v) for s in parse(text).values() for v in s.values())
}
print(total)
