//! Which registers hold a value that may still be read.
//!
//! This is liveness by path exploration (Appel, *Modern Compiler Implementation*, section 19.6):
//! from each read of a register, walk backward until a write. The answer is kept as ranges of
//! instructions for each register, so time and memory follow the size of the live ranges rather than
//! the product of instructions and registers.
//!
//! Any protected instruction is taken to be able to throw before it writes, so what a handler needs
//! is live throughout its range, apart from the register that receives the exception.

use std::ops::Range;

use super::{Function, Op, Pc, Reg};

/// The live registers on entry to each instruction of one function.
#[derive(Clone, Debug)]
pub struct Liveness {
    /// For each register, where it is live: ascending ranges that do not touch.
    ranges: Vec<Vec<Range<Pc>>>,
}

impl Liveness {
    pub fn new(function: &Function) -> Liveness {
        let mut accesses = vec![Accesses::default(); function.registers as usize];
        for (pc, inst) in (0..).zip(&function.code) {
            inst.reads().for_each(|reg| accesses[reg as usize].reads.push(pc));
            inst.writes().for_each(|reg| accesses[reg as usize].writes.push(pc));
        }
        let mut graph = Graph::new(function);
        let ranges = (0..).zip(&accesses).map(|(reg, accesses)| graph.explore(reg, accesses));
        Liveness { ranges: ranges.collect() }
    }

    /// The registers that are live just before the instruction at `pc`, ascending.
    pub fn live_in(&self, pc: Pc) -> impl Iterator<Item = Reg> + '_ {
        (0..self.ranges.len() as Reg).filter(move |&reg| self.is_live_in(pc, reg))
    }

    pub fn is_live_in(&self, pc: Pc, reg: Reg) -> bool {
        let ranges = &self.ranges[reg as usize];
        let index = ranges.partition_point(|range| range.end <= pc);
        ranges.get(index).is_some_and(|range| range.start <= pc)
    }
}

/// The instructions that use one register, ascending.
#[derive(Clone, Default)]
struct Accesses {
    reads: Vec<Pc>,
    writes: Vec<Pc>,
}

/// A way into a block.
#[derive(Clone, Copy)]
enum Edge {
    /// From an instruction that has written its results.
    After(Pc),
    /// From an instruction that jumped without writing.
    Instead(Pc),
    /// From any instruction in a handler's range.
    Thrown { start: Pc, end: Pc, exception: Reg },
}

struct Block {
    start: Pc,
    entries: Vec<Edge>,
    /// The last register whose exploration passed through the start of this block.
    visitor: Option<Reg>,
}

/// The code, cut at each place where paths join.
struct Graph {
    blocks: Vec<Block>,
    block_of: Vec<usize>,
}

impl Graph {
    fn new(function: &Function) -> Graph {
        let mut blocks = Vec::new();
        let mut block_of = Vec::with_capacity(function.code.len());
        let mut falls_in = false;
        for ((pc, inst), is_join) in (0..).zip(&function.code).zip(function.join_points()) {
            if is_join || !falls_in {
                let entries = if falls_in { vec![Edge::After(pc - 1)] } else { Vec::new() };
                blocks.push(Block { start: pc, entries, visitor: None });
            }
            block_of.push(blocks.len() - 1);
            falls_in = inst.op.falls_through();
        }
        let mut enter = |target: Pc, edge| blocks[block_of[target as usize]].entries.push(edge);
        for (pc, inst) in (0..).zip(&function.code) {
            match (inst.op, inst.op.jump_target()) {
                (Op::IterNext { done }, _) => enter(done, Edge::Instead(pc)),
                (_, Some(target)) => enter(target, Edge::After(pc)),
                (_, None) => {}
            }
        }
        for handler in &function.handlers {
            let (start, end, exception) = (handler.start, handler.end, handler.exception);
            enter(handler.target, Edge::Thrown { start, end, exception });
        }
        Graph { blocks, block_of }
    }

    fn explore(&mut self, reg: Reg, accesses: &Accesses) -> Vec<Range<Pc>> {
        let writes = &accesses.writes;
        let mut ranges = Vec::new();
        // Instructions at which the register is known to be live, yet to be followed backward.
        let mut pending = accesses.reads.clone();
        while let Some(pc) = pending.pop() {
            let block = &mut self.blocks[self.block_of[pc as usize]];
            let earlier_writes = &writes[..writes.partition_point(|&write| write < pc)];
            if let Some(&write) = earlier_writes.last().filter(|&&write| write >= block.start) {
                ranges.push(write + 1..pc + 1);
                continue;
            }
            ranges.push(block.start..pc + 1);
            if block.visitor.replace(reg) == Some(reg) {
                continue;
            }
            for &edge in &self.blocks[self.block_of[pc as usize]].entries {
                match edge {
                    Edge::After(from) if writes.binary_search(&from).is_ok() => {}
                    Edge::After(from) | Edge::Instead(from) => pending.push(from),
                    Edge::Thrown { exception, .. } if exception == reg => {}
                    Edge::Thrown { start, end, .. } => {
                        ranges.push(start..end);
                        pending.push(start);
                        let later_blocks = &self.blocks[self.block_of[start as usize] + 1..];
                        let starts = later_blocks.iter().map(|block| block.start);
                        pending.extend(starts.take_while(|&pc| pc < end));
                    }
                }
            }
        }
        coalesce(ranges)
    }
}

fn coalesce(mut ranges: Vec<Range<Pc>>) -> Vec<Range<Pc>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}
