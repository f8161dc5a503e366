"""Sorts records by an int key, a string key and a compound key."""

import sys


class Player:
    def __init__(self, name: str, team: int, score: int) -> None:
        self.name = name
        self.team = team
        self.score = score


def random_players(count: int) -> list[Player]:
    players = []
    seed = 11
    for _ in range(count):
        seed = seed * 16807 % 2147483647
        players.append(Player(f"player{seed * 31 % 2147483647}", seed % 50, seed))
    return players


def checksum(players: list[Player]) -> int:
    total = 0
    for player in players:
        total = (total * 31 + player.score) % 1000000007
    return total


n = int(sys.argv[1]) if len(sys.argv) > 1 else 130000
players = random_players(n)
print(checksum(sorted(players, key=lambda p: p.score)))
print(checksum(sorted(players, key=lambda p: p.name)))
print(checksum(sorted(players, key=lambda p: (p.team, -p.score))))
