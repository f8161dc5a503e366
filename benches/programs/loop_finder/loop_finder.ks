# Finds the dominators and loops of control-flow graphs: objects, small lists and sets.

import os

type Block {
    func __init(self) {
        self.successors = []
        self.predecessors = []
        self.order = -1
        self.is_seen = false
        self.dominator = none
        self.depth = 0
    }

    func link(self, other) {
        self.successors.push(other)
        other.predecessors.push(self)
        ret other
    }

    func dominates(self, other) {
        while other.order < self.order, other = other.dominator
        ret other === self
    }
}

type Builder {
    func __init(self, seed) { self.seed = seed }

    # Adds a random statement after `start`, and gives the block in which it ends.
    func statement(self, start, depth) {
        if depth == 0, ret start.link(Block())
        self.seed = (self.seed * 75 + 74) % 65537
        kind = self.seed % 4
        if kind == 0 {
            header = start.link(Block())
            self.statement(self.statement(header, depth - 1), depth - 1).link(header)
            ret header.link(Block())
        }
        if kind == 1 {
            join = Block()
            self.statement(start, depth - 1).link(join)
            ret self.statement(start, depth - 1).link(join)
        }
        ret self.statement(self.statement(start, depth - 1), depth - 1)
    }
}

func visit(block, postorder) {
    block.is_seen = true
    for next in block.successors {
        if !next.is_seen, visit(next, postorder)
    }
    block.order = len(postorder)
    postorder.push(block)
}

func common_dominator(a, b) {
    while !(a === b) {
        if a.order < b.order, a = a.dominator
        else b = b.dominator
    }
    ret a
}

func find_dominators(entry, blocks) {
    entry.dominator = entry
    changed = true
    while changed {
        changed = false
        for block in blocks {
            if block === entry, cont
            best = none
            for source in block.predecessors {
                if source.dominator == none, cont
                best = source if best == none else common_dominator(best, source)
            }
            if !(best === block.dominator) {
                block.dominator = best
                changed = true
            }
        }
    }
}

func loop_body(header, latch) {
    body = {header}
    pending = [latch]
    while pending {
        block = pending.pop()
        if block in body, cont
        body.add(block)
        for source in block.predecessors, pending.push(source)
    }
    ret body
}

func main(rounds) {
    builder = Builder(1)
    loops = 0
    check = 0
    for turn in range(rounds) {
        entry = Block()
        builder.statement(entry, 8)
        blocks = []
        visit(entry, blocks)
        blocks.reverse()
        find_dominators(entry, blocks)
        for block in blocks {
            for source in block.predecessors {
                if block.dominates(source) {
                    loops += 1
                    for member in loop_body(block, source), member.depth += 1
                }
            }
        }
        for block in blocks, check = (check * 31 + block.depth + block.dominator.order) % 1000003
    }
    print(loops, check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 4000)
