"""Plays blackjack with hands and a shoe that extend list."""

import sys
from typing import Callable

N = int(sys.argv[1]) if len(sys.argv) > 1 else 100000


def make_rng(state: int) -> Callable[[int], int]:
    def draw(n: int) -> int:
        nonlocal state
        state = state * 48271 % 2147483647
        return state % n

    return draw


rnd = make_rng(924)

VALUES = {str(n): n for n in range(2, 11)} | {"J": 10, "Q": 10, "K": 10, "A": 1}


class Shoe(list):
    def draw(self) -> str:
        if not self:
            self.extend(list(VALUES) * 8)
            for i in reversed(range(1, len(self))):
                j = rnd(i + 1)
                self[i], self[j] = self[j], self[i]
        return self.pop()


class Hand(list):
    def value(self) -> int:
        total = sum(VALUES[card] for card in self)
        return total + 10 if "A" in self and total <= 11 else total

    def play(self, shoe: Shoe, stand: int) -> int:
        while self.value() < stand:
            self.append(shoe.draw())
        return self.value()


shoe = Shoe()
results = {"win": 0, "lose": 0, "tie": 0}
for game in range(N):
    mine, dealer = Hand().play(shoe, 12 + game % 6), Hand().play(shoe, 17)
    if mine > 21 or mine < dealer <= 21:
        results["lose"] += 1
    else:
        results["tie" if mine == dealer else "win"] += 1
print(results)
