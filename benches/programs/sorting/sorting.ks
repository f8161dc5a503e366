# Sorts records by an int key, a string key and a compound key.

import os

type Player {
    func __init(self, name, team, score) {
        self.name = name
        self.team = team
        self.score = score
    }
}

func random_players(count) {
    players = []
    seed = 11
    for _ in range(count) {
        seed = seed * 16807 % 2147483647
        players.push(Player(f'player{seed * 31 % 2147483647}', seed % 50, seed))
    }
    ret players
}

func checksum(players) {
    total = 0
    for player in players, total = (total * 31 + player.score) % 1000000007
    ret total
}

n = int(os.argv[1]) if len(os.argv) > 1 else 130000
players = random_players(n)
print(checksum(sorted(players, p -> p.score)))
print(checksum(sorted(players, p -> p.name)))
print(checksum(sorted(players, p -> (p.team, -p.score))))
