"""Pancake flips over every permutation: swaps in short lists of ints."""

import sys


def count_flips(order: list[int], stack: list[int]) -> int:
    for i in range(len(order)):
        stack[i] = order[i]
    flips = 0
    while stack[0] != 0:
        low = 0
        high = stack[0]
        while low < high:
            stack[low], stack[high] = stack[high], stack[low]
            low += 1
            high -= 1
        flips += 1
    return flips


def next_permutation(order: list[int], turns: list[int]) -> bool:
    for i in range(1, len(order)):
        first = order[0]
        for j in range(i):
            order[j] = order[j + 1]
        order[i] = first
        turns[i] += 1
        if turns[i] <= i:
            return True
        turns[i] = 0
    return False


def main(n: int) -> None:
    order = list(range(n))
    turns = [0] * n
    stack = [0] * n
    sign = 1
    checksum = 0
    most = 0
    while True:
        flips = count_flips(order, stack)
        checksum += sign * flips
        sign = -sign
        if flips > most:
            most = flips
        if not next_permutation(order, turns):
            break
    print(checksum, most)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 10
main(n)
