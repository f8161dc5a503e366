"""Withdrawals that are often refused: an exception thrown through two calls and caught in a hot
loop.
"""

import sys


class Overdrawn(Exception):
    def __init__(self, shortfall: int) -> None:
        super().__init__("not enough money")
        self.shortfall = shortfall


def withdraw(balances: list[int], account: int, amount: int) -> None:
    if amount > balances[account]:
        raise Overdrawn(amount - balances[account])
    balances[account] -= amount


def transfer(balances: list[int], source: int, target: int, amount: int) -> None:
    withdraw(balances, source, amount)
    balances[target] += amount


def main(transfers: int) -> None:
    balances = [200] * 101
    refused = 0
    missing = 0
    seed = 3
    for _ in range(transfers):
        seed = seed * 16807 % 2147483647
        try:
            transfer(balances, seed % 101, seed % 10007 % 101, seed % 64)
        except Overdrawn as error:
            refused += 1
            missing += error.shortfall
    print(refused, missing)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 6000000
main(n)
