# Knights' moves and rooks' rays on a chessboard held in 64 bits.

import os

FULL = 0xFFFFFFFFFFFFFFFF
NOT_A = 0xFEFEFEFEFEFEFEFE
NOT_AB = 0xFCFCFCFCFCFCFCFC
NOT_H = 0x7F7F7F7F7F7F7F7F
NOT_GH = 0x3F3F3F3F3F3F3F3F

func knight_attacks(knights) {
    one = ((knights >> 1) & NOT_H) | ((knights << 1) & NOT_A)
    two = ((knights >> 2) & NOT_GH) | ((knights << 2) & NOT_AB)
    ret ((one << 16) | (one >> 16) | (two << 8) | (two >> 8)) & FULL
}

func file_attacks(rooks, empty) {
    north = south = rooks
    for _ in range(6) {
        north |= (north << 8) & empty
        south |= (south >> 8) & empty
    }
    ret ((north << 8) | (south >> 8)) & FULL
}

func count_squares(board) {
    count = 0
    while board != 0 {
        board &= board - 1
        count += 1
    }
    ret count
}

func main(positions) {
    board = 0xFFFF00000000FFFF
    total = 0
    for _ in range(positions) {
        board = (board * 6364136223846793005 + 1442695040888963407) & FULL
        empty = ~board & FULL
        pieces = board & (board >> 7) & (board >> 19)
        total += count_squares((knight_attacks(pieces) | file_attacks(pieces, empty)) & empty)
    }
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 3000000
main(n)
