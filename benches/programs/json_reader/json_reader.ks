# Parses JSON orders with a hand-written recursive reader and totals their fields.

import os

type Reader {
    func __init(self, text) {
        self.text = text
        self.at = 0
    }

    func peek(self) {
        while self.text[self.at] == ' ', self.at++
        ret self.text[self.at]
    }

    func string(self) {
        start = ++self.at
        while self.text[self.at] != '"', self.at++
        self.at++
        ret self.text[start:self.at - 1]
    }

    func number(self) {
        start = self.at
        while self.text[self.at] >= '0' && self.text[self.at] <= '9', self.at++
        ret int(self.text[start:self.at])
    }

    func array(self) {
        items = []
        self.at++
        while self.peek() != ']' {
            items.push(self.value())
            if self.peek() == ',', self.at++
        }
        self.at++
        ret items
    }

    func object(self) {
        fields = {}
        self.at++
        while self.peek() != '}' {
            key = self.string()
            if self.peek() == ':', self.at++
            fields[key] = self.value()
            if self.peek() == ',', self.at++
        }
        self.at++
        ret fields
    }

    func value(self) {
        c = self.peek()
        if c == '{', ret self.object()
        if c == '[', ret self.array()
        if c == '"', ret self.string()
        if c == 't' || c == 'f' {
            self.at += 4 if c == 't' else 5
            ret c == 't'
        }
        ret self.number()
    }
}

func main(rounds) {
    parts = []
    for i in range(min(rounds, 300)) {
        paid = 'false' if i % 3 == 0 else 'true'
        buyer = '{"name": "customer ' + i % 41 + '", "zone": ' + i % 7 + '}'
        cents = [i * 37, 250, i % 90]
        parts.push(f'{{"id": {i}, "paid": {paid}, "buyer": {buyer}, "cents": {cents}}}')
    }
    text = '[' + ', '.join(parts) + ']'
    check = 0
    for turn in range(rounds) {
        for order in Reader(text).value() {
            if order['paid'], check += order['cents'][turn % 3] + len(order['buyer']['name'])
        }
        check %= 1000000007
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 2400)
