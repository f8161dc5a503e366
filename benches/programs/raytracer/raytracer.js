// Traces mirrored spheres with shadows: arithmetic on small, short-lived vector objects.

"use strict";

class Vec {
  /** @param {number} x @param {number} y @param {number} z */
  constructor(x, y, z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  /** @param {Vec} b @returns {Vec} */
  plus(b) {
    return new Vec(this.x + b.x, this.y + b.y, this.z + b.z);
  }

  /** @param {Vec} b @returns {Vec} */
  minus(b) {
    return new Vec(this.x - b.x, this.y - b.y, this.z - b.z);
  }

  /** @param {number} k @returns {Vec} */
  times(k) {
    return new Vec(this.x * k, this.y * k, this.z * k);
  }

  /** @param {Vec} b @returns {number} */
  dot(b) {
    return this.x * b.x + this.y * b.y + this.z * b.z;
  }

  /** @returns {Vec} */
  unit() {
    return this.times(1 / Math.sqrt(this.dot(this)));
  }
}

class Sphere {
  /** @param {Vec} center @param {number} radius @param {Vec} color @param {number} shine */
  constructor(center, radius, color, shine) {
    this.center = center;
    this.radius = radius;
    this.color = color;
    this.shine = shine;
  }

  /** @param {Vec} origin @param {Vec} direction @returns {number} */
  distance(origin, direction) {
    const offset = this.center.minus(origin);
    const along = offset.dot(direction);
    const gap = along * along - offset.dot(offset) + this.radius * this.radius;
    if (gap < 0) return Infinity;
    const near = along - Math.sqrt(gap);
    return near > 1e-6 ? near : Infinity;
  }
}

const LIGHT = new Vec(-1, 2, -1.5).unit();
const SKY = new Vec(0.4, 0.6, 0.9);

/** @param {Sphere[]} scene @param {Vec} point @returns {boolean} */
function inShadow(scene, point) {
  for (const sphere of scene) {
    if (sphere.distance(point, LIGHT) < Infinity) return true;
  }
  return false;
}

/**
 * @param {Sphere[]} scene @param {Vec} origin @param {Vec} direction @param {number} bounces
 * @returns {Vec}
 */
function trace(scene, origin, direction, bounces) {
  let nearest = Infinity;
  let hit = null;
  for (const sphere of scene) {
    const distance = sphere.distance(origin, direction);
    if (distance < nearest) {
      nearest = distance;
      hit = sphere;
    }
  }
  if (hit === null) return SKY;
  const point = origin.plus(direction.times(nearest));
  const normal = point.minus(hit.center).unit();
  const light = inShadow(scene, point) ? 0 : Math.max(normal.dot(LIGHT), 0);
  const color = hit.color.times(0.1 + light);
  if (bounces === 0) return color;
  const mirrored = direction.minus(normal.times(2 * direction.dot(normal)));
  return color.plus(trace(scene, point, mirrored, bounces - 1).times(hit.shine));
}

/** @param {number} size */
function main(size) {
  const scene = [new Sphere(new Vec(0, -1001, 6), 1000, new Vec(0.5, 0.5, 0.5), 0.2)];
  for (let i = 0; i < 9; i++) {
    const center = new Vec((i % 3) * 2.1 - 2.1, i * 0.15 - 0.2, 5 + i * 0.7);
    scene.push(new Sphere(center, 0.8, new Vec(i / 9, 0.3, 1 - i / 9), 0.5));
  }
  const eye = new Vec(0, 0.5, 0);
  let total = new Vec(0, 0, 0);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const direction = new Vec(x / size - 0.5, 0.5 - y / size, 1).unit();
      total = total.plus(trace(scene, eye, direction, 4));
    }
  }
  console.log(total.x.toFixed(4), total.y.toFixed(4), total.z.toFixed(4));
}

const n = Number(process.argv[2] ?? 1000);
main(n);
