// Knights' moves and rooks' rays on a chessboard held in 64 bits.

"use strict";

const NOT_A = 0xfefefefefefefefen;
const NOT_AB = 0xfcfcfcfcfcfcfcfcn;
const NOT_H = 0x7f7f7f7f7f7f7f7fn;
const NOT_GH = 0x3f3f3f3f3f3f3f3fn;

/** @param {bigint} knights @returns {bigint} */
function knightAttacks(knights) {
  const one = ((knights >> 1n) & NOT_H) | ((knights << 1n) & NOT_A);
  const two = ((knights >> 2n) & NOT_GH) | ((knights << 2n) & NOT_AB);
  return BigInt.asUintN(64, (one << 16n) | (one >> 16n) | (two << 8n) | (two >> 8n));
}

/** @param {bigint} rooks @param {bigint} empty @returns {bigint} */
function fileAttacks(rooks, empty) {
  let north = rooks;
  let south = rooks;
  for (let i = 0; i < 6; i++) {
    north |= (north << 8n) & empty;
    south |= (south >> 8n) & empty;
  }
  return BigInt.asUintN(64, (north << 8n) | (south >> 8n));
}

/** @param {bigint} board @returns {number} */
function countSquares(board) {
  let count = 0;
  for (; board !== 0n; count++) board &= board - 1n;
  return count;
}

/** @param {number} positions */
function main(positions) {
  let board = 0xffff00000000ffffn;
  let total = 0;
  for (let i = 0; i < positions; i++) {
    board = BigInt.asUintN(64, board * 6364136223846793005n + 1442695040888963407n);
    const empty = BigInt.asUintN(64, ~board);
    const pieces = board & (board >> 7n) & (board >> 19n);
    total += countSquares((knightAttacks(pieces) | fileAttacks(pieces, empty)) & empty);
  }
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 3000000);
main(n);
