// Sorts linked chains of jobs by recursive splitting and merging, and totals their lateness.

"use strict";

class Job {
  /** @param {number} due @param {Job?} next */
  constructor(due, next) {
    this.due = due;
    this.next = next;
  }
}

/** @param {Job?} job @returns {Job?} */
function everyOther(job) {
  if (job === null) return null;
  if (job.next === null) return new Job(job.due, null);
  return new Job(job.due, everyOther(job.next.next));
}

/** @param {Job?} a @param {Job?} b @returns {Job?} */
function merge(a, b) {
  if (a === null) return b;
  if (b === null) return a;
  if (a.due <= b.due) {
    a.next = merge(a.next, b);
    return a;
  }
  b.next = merge(a, b.next);
  return b;
}

/** @param {Job?} job @returns {Job?} */
function ordered(job) {
  if (job === null || job.next === null) return job;
  return merge(ordered(everyOther(job)), ordered(everyOther(job.next)));
}

/** @param {Job?} job @param {number} now @returns {number} */
function lateness(job, now) {
  if (job === null) return 0;
  return Math.max(0, now - job.due) + lateness(job.next, now + 6);
}

/** @param {number} rounds */
function main(rounds) {
  let seed = 1;
  let check = 0;
  for (let day = 0; day < rounds; day++) {
    let jobs = null;
    for (let i = 0; i < 200; i++) {
      seed = (seed * 75 + 74) % 65537;
      jobs = new Job(i * 5 + seed % 8, jobs);
    }
    check = (check * 31 + lateness(ordered(jobs), 0)) % 1000000007;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 50000));
