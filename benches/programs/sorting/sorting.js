// Sorts records by an int key, a string key and a compound key.

"use strict";

/** @typedef {{ name: string, team: number, score: number }} Player */

/** @param {number} count @returns {Player[]} */
function randomPlayers(count) {
  const players = [];
  let seed = 11;
  for (let i = 0; i < count; i++) {
    seed = (seed * 16807) % 2147483647;
    players.push({ name: `player${(seed * 31) % 2147483647}`, team: seed % 50, score: seed });
  }
  return players;
}

/** @param {Player[]} players @returns {string} */
function checksum(players) {
  let total = 0;
  for (const player of players) total = (total * 31 + player.score) % 1000000007;
  return `${total}`;
}

const n = Number(process.argv[2] ?? 130000);
const players = randomPlayers(n);
console.log(checksum([...players].sort((a, b) => a.score - b.score)));
console.log(checksum([...players].sort((a, b) => (a.name < b.name ? -1 : 1))));
console.log(checksum([...players].sort((a, b) => a.team - b.team || b.score - a.score)));
