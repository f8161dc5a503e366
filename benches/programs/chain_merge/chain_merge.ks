# Sorts linked chains of jobs by recursive splitting and merging, and totals their lateness.

import os

type Job {
    func __init(self, due, next) {
        self.due = due
        self.next = next
    }
}

func every_other(job) {
    if job == none, ret none
    if job.next == none, ret Job(job.due, none)
    ret Job(job.due, every_other(job.next.next))
}

func merge(a, b) {
    if a == none, ret b
    if b == none, ret a
    if a.due <= b.due {
        a.next = merge(a.next, b)
        ret a
    }
    b.next = merge(a, b.next)
    ret b
}

func ordered(job) {
    if job == none || job.next == none, ret job
    ret merge(ordered(every_other(job)), ordered(every_other(job.next)))
}

func lateness(job, now) {
    if job == none, ret 0
    ret max(0, now - job.due) + lateness(job.next, now + 6)
}

func main(rounds) {
    seed = 1
    check = 0
    for day in range(rounds) {
        jobs = none
        for i in range(200) {
            seed = (seed * 75 + 74) % 65537
            jobs = Job(i * 5 + seed % 8, jobs)
        }
        check = (check * 31 + lateness(ordered(jobs), 0)) % 1000000007
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 50000)
