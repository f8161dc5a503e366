"""Knights' moves and rooks' rays on a chessboard held in 64 bits."""

import sys

FULL = 0xFFFFFFFFFFFFFFFF
NOT_A = 0xFEFEFEFEFEFEFEFE
NOT_AB = 0xFCFCFCFCFCFCFCFC
NOT_H = 0x7F7F7F7F7F7F7F7F
NOT_GH = 0x3F3F3F3F3F3F3F3F


def knight_attacks(knights: int) -> int:
    one = ((knights >> 1) & NOT_H) | ((knights << 1) & NOT_A)
    two = ((knights >> 2) & NOT_GH) | ((knights << 2) & NOT_AB)
    return ((one << 16) | (one >> 16) | (two << 8) | (two >> 8)) & FULL


def file_attacks(rooks: int, empty: int) -> int:
    north = south = rooks
    for _ in range(6):
        north |= (north << 8) & empty
        south |= (south >> 8) & empty
    return ((north << 8) | (south >> 8)) & FULL


def count_squares(board: int) -> int:
    count = 0
    while board != 0:
        board &= board - 1
        count += 1
    return count


def main(positions: int) -> None:
    board = 0xFFFF00000000FFFF
    total = 0
    for _ in range(positions):
        board = (board * 6364136223846793005 + 1442695040888963407) & FULL
        empty = ~board & FULL
        pieces = board & (board >> 7) & (board >> 19)
        total += count_squares((knight_attacks(pieces) | file_attacks(pieces, empty)) & empty)
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 3000000
main(n)
