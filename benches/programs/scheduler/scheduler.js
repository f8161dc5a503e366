// Runs tasks of five types by priority, as they pass packets through linked queues.

"use strict";

class Packet {
  /** @param {number} id */
  constructor(id) {
    this.id = id;
    this.next = null;
    this.hops = 0;
    this.data = [0, 0, 0, 0];
  }
}

class Task {
  /** @param {Task?} target */
  constructor(target) {
    this.target = target;
    this.lower = null;
    this.first = null;
    this.last = null;
    this.handled = 0;
  }

  /** @returns {boolean} */
  isReady() {
    return this.first !== null;
  }

  /** @param {Packet} packet */
  receive(packet) {
    packet.next = null;
    packet.hops += 1;
    if (this.first === null) this.first = packet;
    else this.last.next = packet;
    this.last = packet;
  }

  step() {
    const packet = this.first;
    this.first = packet.next;
    this.handled += 1;
    this.handle(packet);
  }
}

class Source extends Task {
  /** @param {Task?} target @param {number} count */
  constructor(target, count) {
    super(target);
    this.remaining = count;
    this.seed = count;
  }

  /** @returns {boolean} */
  isReady() {
    return this.remaining > 0 && this.first !== null;
  }

  /** @param {Packet} packet */
  handle(packet) {
    this.remaining -= 1;
    for (let i = 0; i < packet.data.length; i++) {
      this.seed = (this.seed * 75 + 74) % 65537;
      packet.data[i] = this.seed & 255;
    }
    this.target.receive(packet);
  }
}

class Router extends Task {
  /** @param {Task?} target @param {Task} other */
  constructor(target, other) {
    super(target);
    this.other = other;
  }

  /** @param {Packet} packet */
  handle(packet) {
    if (packet.data[0] % 4 === 0) this.other.receive(packet);
    else this.target.receive(packet);
  }
}

class Cipher extends Task {
  /** @param {Task?} target @param {number} key */
  constructor(target, key) {
    super(target);
    this.key = key;
  }

  /** @param {Packet} packet */
  handle(packet) {
    packet.data[packet.id % 4] ^= this.key;
    this.key = (this.key * 5 + 1) & 255;
    this.target.receive(packet);
  }
}

class Delay extends Task {
  /** @param {Task?} target */
  constructor(target) {
    super(target);
    this.held = null;
  }

  /** @param {Packet} packet */
  handle(packet) {
    if (this.held !== null) this.target.receive(this.held);
    this.held = packet;
  }
}

class Sink extends Task {
  constructor() {
    super(null);
    this.check = 0;
  }

  /** @param {Packet} packet */
  handle(packet) {
    for (const byte of packet.data) this.check = (this.check * 31 + byte + packet.hops) % 1000003;
    packet.hops = 0;
    this.target.receive(packet);
  }
}

class Scheduler {
  constructor() {
    this.highest = null;
  }

  /** @param {Task} task @returns {Task} */
  add(task) {
    task.lower = this.highest;
    this.highest = task;
    return task;
  }

  run() {
    let task = this.highest;
    while (task !== null) {
      if (task.isReady()) {
        task.step();
        task = this.highest;
      } else {
        task = task.lower;
      }
    }
  }
}

/** @param {number} rounds */
function main(rounds) {
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    const scheduler = new Scheduler();
    const sink = scheduler.add(new Sink());
    const delay = scheduler.add(new Delay(sink));
    const cipher = scheduler.add(new Cipher(delay, turn % 256));
    const router = scheduler.add(new Router(cipher, sink));
    const source = scheduler.add(new Source(router, 500 + (turn % 10)));
    sink.target = source;
    for (let id = 0; id < 6; id++) source.receive(new Packet(id));
    scheduler.run();
    check = (check * 31 + sink.check + cipher.handled) % 1000003;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 10000));
