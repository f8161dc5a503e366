# Withdrawals that are often refused: an exception thrown through two calls and caught in a hot
# loop.

import os

type Overdrawn extends Error {
    func __init(self, shortfall) {
        Error.__init(self, 'not enough money')
        self.shortfall = shortfall
    }
}

func withdraw(balances, account, amount) {
    if amount > balances[account], throw Overdrawn(amount - balances[account])
    balances[account] -= amount
}

func transfer(balances, source, target, amount) {
    withdraw(balances, source, amount)
    balances[target] += amount
}

func main(transfers) {
    balances = [200] * 101
    refused = 0
    missing = 0
    seed = 3
    for _ in range(transfers) {
        seed = seed * 16807 % 2147483647
        try {
            transfer(balances, seed % 101, seed % 10007 % 101, seed % 64)
        } catch Overdrawn as error {
            refused += 1
            missing += error.shortfall
        }
    }
    print(refused, missing)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 6000000
main(n)
