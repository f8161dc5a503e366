// The Sun and the four giant planets under gravity: float arithmetic on the fields of objects.

"use strict";

const SOLAR_MASS = 4 * Math.PI * Math.PI;
const DAYS_PER_YEAR = 365.24;

class Body {
  /**
   * @param {number} x @param {number} y @param {number} z
   * @param {number} vx @param {number} vy @param {number} vz @param {number} mass
   */
  constructor(x, y, z, vx, vy, vz, mass) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.vx = vx * DAYS_PER_YEAR;
    this.vy = vy * DAYS_PER_YEAR;
    this.vz = vz * DAYS_PER_YEAR;
    this.mass = mass * SOLAR_MASS;
  }
}

/** @param {Body[]} bodies */
function offsetMomentum(bodies) {
  const sun = bodies[0];
  for (let i = 1; i < bodies.length; i++) {
    const body = bodies[i];
    sun.vx -= (body.vx * body.mass) / SOLAR_MASS;
    sun.vy -= (body.vy * body.mass) / SOLAR_MASS;
    sun.vz -= (body.vz * body.mass) / SOLAR_MASS;
  }
}

/** @param {Body[]} bodies @returns {number} */
function energy(bodies) {
  let total = 0;
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    total += 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz);
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      total -= (a.mass * b.mass) / Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
  }
  return total;
}

/** @param {Body[]} bodies @param {number} dt */
function advance(bodies, dt) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < bodies.length; j++) {
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      const squared = dx * dx + dy * dy + dz * dz;
      const pull = dt / (squared * Math.sqrt(squared));
      a.vx -= dx * b.mass * pull;
      a.vy -= dy * b.mass * pull;
      a.vz -= dz * b.mass * pull;
      b.vx += dx * a.mass * pull;
      b.vy += dy * a.mass * pull;
      b.vz += dz * a.mass * pull;
    }
  }
  for (const body of bodies) {
    body.x += dt * body.vx;
    body.y += dt * body.vy;
    body.z += dt * body.vz;
  }
}

/** @param {number} steps */
function main(steps) {
  const bodies = [
    new Body(0, 0, 0, 0, 0, 0, 1),
    new Body(4.84143144, -1.16032004, -0.10362204, 0.00166008, 0.00769901, -0.00006905, 0.00095479),
    new Body(8.34336672, 4.12479856, -0.40352342, -0.00276743, 0.00499853, 0.00002304, 0.00028589),
    new Body(12.8943696, -15.1111514, -0.22330758, 0.0029646, 0.00237847, -0.00002966, 0.00004366),
    new Body(15.3796971, -25.9193146, 0.17925877, 0.00268068, 0.00162824, -0.00009516, 0.00005151),
  ];
  offsetMomentum(bodies);
  console.log(energy(bodies).toFixed(9));
  for (let i = 0; i < steps; i++) advance(bodies, 0.01);
  console.log(energy(bodies).toFixed(9));
}

const n = Number(process.argv[2] ?? 4000000);
main(n);
