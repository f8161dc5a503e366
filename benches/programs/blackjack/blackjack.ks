# Plays blackjack with hands and a shoe that extend list.

import os

N = int(os.argv[1]) if len(os.argv) > 1 else 100000

func make_rng(state) {
    func draw(n) {
        outer state
        state = state * 48271 % 2147483647
        ret state % n
    }
    ret draw
}
rnd = make_rng(924)

VALUES = {str(n): n for n in range(2, 11)} | {'J': 10, 'Q': 10, 'K': 10, 'A': 1}

type Shoe extends list {
    func draw(self) {
        if !self {
            self.extend(list(VALUES) * 8)
            for i in reversed(range(1, len(self))) {
                j = rnd(i + 1)
                self[i], self[j] = self[j], self[i]
            }
        }
        ret self.pop()
    }
}

type Hand extends list {
    func value(self) {
        total = sum(VALUES[card] for card in self)
        ret total + 10 if 'A' in self && total <= 11 else total
    }
    func play(self, shoe, stand) {
        while self.value() < stand, self.push(shoe.draw())
        ret self.value()
    }
}

shoe = Shoe()
results = {'win': 0, 'lose': 0, 'tie': 0}
for game in range(N) {
    mine, dealer = Hand().play(shoe, 12 + game % 6), Hand().play(shoe, 17)
    if mine > 21 || mine < dealer <= 21, results['lose'] += 1
    else results['tie' if mine == dealer else 'win'] += 1
}
print(results)
