// Writes a table as text, splits it up again and reports on it: formatting, joining, splitting
// and appending.

"use strict";

const NAMES = ["bolt", "hex nut", "washer", "wood screw", "rivet"];

/** @param {number} batch @returns {string} */
function writeTable(batch) {
  const rows = [];
  for (let i = 0; i < 100; i++) {
    const serial = batch * 100 + i;
    rows.push(`${serial},${NAMES[serial % 5]},${((serial % 977) / 4).toFixed(2)}`);
  }
  return rows.join("\n");
}

/** @param {string} table @returns {string} */
function report(table) {
  let text = "";
  for (const row of table.split("\n")) {
    const [serial, name, price] = row.split(",");
    const label = name.replaceAll(" ", "_").toUpperCase();
    const code = String(Number(serial) % 1000).padStart(3, "0");
    text += `${label.padEnd(12)}#${code} costs ${price};`;
  }
  return text;
}

/** @param {number} batches */
function main(batches) {
  let length = 0;
  let text = "";
  for (let batch = 0; batch < batches; batch++) {
    text = report(writeTable(batch));
    length += text.length + text.indexOf("HEX_NUT");
  }
  console.log(`${length} ${text.slice(0, 56)}`);
}

const n = Number(process.argv[2] ?? 7000);
main(n);
