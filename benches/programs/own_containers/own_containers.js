// Groups sales with a growable vector and a hash map of its own, walked by closures.

"use strict";

class Vector {
  constructor() {
    this.items = new Array(4).fill(null);
    this.size = 0;
  }

  /** @param {*} item */
  append(item) {
    if (this.size === this.items.length) {
      const bigger = new Array(2 * this.size).fill(null);
      for (let i = 0; i < this.size; i++) bigger[i] = this.items[i];
      this.items = bigger;
    }
    this.items[this.size] = item;
    this.size += 1;
  }

  /** @param {Function} action */
  forEach(action) {
    for (let i = 0; i < this.size; i++) action(this.items[i]);
  }

  /** @param {Function} test @returns {Vector} */
  select(test) {
    const chosen = new Vector();
    this.forEach((item) => {
      if (test(item)) chosen.append(item);
    });
    return chosen;
  }
}

class Entry {
  /** @param {number} key @param {*} value @param {Entry?} next */
  constructor(key, value, next) {
    this.key = key;
    this.value = value;
    this.next = next;
  }
}

class HashMap {
  constructor() {
    this.buckets = new Array(8).fill(null);
    this.size = 0;
  }

  /** @param {number} key @returns {number} */
  slot(key) {
    return (key ^ (key >> 5)) & (this.buckets.length - 1);
  }

  /** @param {number} key @param {Function} make @returns {*} */
  getOrAdd(key, make) {
    for (let entry = this.buckets[this.slot(key)]; entry !== null; entry = entry.next) {
      if (entry.key === key) return entry.value;
    }
    if (this.size === this.buckets.length) this.grow();
    const slot = this.slot(key);
    this.buckets[slot] = new Entry(key, make(), this.buckets[slot]);
    this.size += 1;
    return this.buckets[slot].value;
  }

  grow() {
    const old = this.buckets;
    this.buckets = new Array(2 * old.length).fill(null);
    for (let entry of old) {
      while (entry !== null) {
        const next = entry.next;
        const slot = this.slot(entry.key);
        entry.next = this.buckets[slot];
        this.buckets[slot] = entry;
        entry = next;
      }
    }
  }

  /** @param {Function} action */
  forEach(action) {
    for (let entry of this.buckets) {
      for (; entry !== null; entry = entry.next) action(entry.key, entry.value);
    }
  }
}

class Sale {
  /** @param {number} customer @param {number} cents */
  constructor(customer, cents) {
    this.customer = customer;
    this.cents = cents;
  }
}

/** @param {Vector} sales @param {number} least @returns {number} */
function summarize(sales, least) {
  const groups = new HashMap();
  const large = sales.select((sale) => sale.cents >= least);
  large.forEach((sale) => groups.getOrAdd(sale.customer, () => new Vector()).append(sale));
  let check = 0;
  groups.forEach((customer, group) => {
    let total = 0;
    group.forEach((sale) => {
      total += sale.cents;
    });
    check = (check * 31 + customer + total) % 1000003;
  });
  return check;
}

/** @param {number} rounds */
function main(rounds) {
  let seed = 1;
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    const sales = new Vector();
    for (let i = 0; i < 600; i++) {
      seed = (seed * 75 + 74) % 65537;
      sales.append(new Sale((seed % 97) * 11, seed % 1000));
    }
    check = (check + summarize(sales, 100) + summarize(sales, 600)) % 1000003;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 5000));
