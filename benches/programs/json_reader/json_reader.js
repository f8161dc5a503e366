// Parses JSON orders with a hand-written recursive reader and totals their fields.

"use strict";

class Reader {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
    this.at = 0;
  }

  /** @returns {string} */
  peek() {
    while (this.text[this.at] === ' ') this.at++;
    return this.text[this.at];
  }

  /** @returns {string} */
  string() {
    const start = ++this.at;
    while (this.text[this.at] !== '"') this.at++;
    this.at++;
    return this.text.slice(start, this.at - 1);
  }

  /** @returns {number} */
  number() {
    const start = this.at;
    while (this.text[this.at] >= '0' && this.text[this.at] <= '9') this.at++;
    return Number(this.text.slice(start, this.at));
  }

  /** @returns {Array} */
  array() {
    const items = [];
    this.at++;
    while (this.peek() !== ']') {
      items.push(this.value());
      if (this.peek() === ',') this.at++;
    }
    this.at++;
    return items;
  }

  /** @returns {Object} */
  object() {
    const fields = {};
    this.at++;
    while (this.peek() !== '}') {
      const key = this.string();
      if (this.peek() === ':') this.at++;
      fields[key] = this.value();
      if (this.peek() === ',') this.at++;
    }
    this.at++;
    return fields;
  }

  /** @returns {*} */
  value() {
    const c = this.peek();
    if (c === '{') return this.object();
    if (c === '[') return this.array();
    if (c === '"') return this.string();
    if (c === 't' || c === 'f') {
      this.at += c === 't' ? 4 : 5;
      return c === 't';
    }
    return this.number();
  }
}

/** @param {number} rounds */
function main(rounds) {
  const parts = [];
  for (let i = 0; i < Math.min(rounds, 300); i++) {
    const paid = i % 3 === 0 ? 'false' : 'true';
    const buyer = '{"name": "customer ' + i % 41 + '", "zone": ' + i % 7 + '}';
    const cents = `[${i * 37}, 250, ${i % 90}]`;
    parts.push(`{"id": ${i}, "paid": ${paid}, "buyer": ${buyer}, "cents": ${cents}}`);
  }
  const text = '[' + parts.join(', ') + ']';
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    for (const order of new Reader(text).value()) {
      if (order.paid) check += order.cents[turn % 3] + order.buyer.name.length;
    }
    check %= 1000000007;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 2400));
