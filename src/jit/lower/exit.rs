//! Lowering exits, and writing the recipes by which `deopt` reads what they save.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use foldhash::HashMap;

use super::{Lowered, Lowering};
use crate::jit::deopt::{self, Source};
use crate::jit::ssa::{Exit, Op, Repr, Snapshot, V};

#[derive(Default)]
pub struct Exits {
    /// Those in use. Their snapshots are indexes into `snapshots`.
    used: Vec<Exit>,
    /// The snapshots in use, each with the block that saves it.
    snapshots: Vec<(u32, Block)>,
    index_of: HashMap<u32, u32>,
    /// The blocks that give their exit's number to its snapshot's block.
    stubs: Vec<(Block, u32)>,
    stub_of: HashMap<u32, Block>,
}

impl Lowering<'_> {
    /// Gives an exit its number.
    fn enlist(&mut self, exit: u32) -> u32 {
        let exit = self.graph.exits[exit as usize];
        let index = self.exits.index_of.get(&exit.snapshot).copied().unwrap_or_else(|| {
            let block = self.cold_block();
            self.builder.append_block_param(block, I64);
            self.exits.snapshots.push((exit.snapshot, block));
            self.exits.snapshots.len() as u32 - 1
        });
        self.exits.index_of.insert(exit.snapshot, index);
        self.exits.used.push(Exit { snapshot: index, ..exit });
        self.exits.used.len() as u32 - 1
    }

    fn jump_with(&mut self, number: u32) {
        let target = self.exits.snapshots[self.exits.used[number as usize].snapshot as usize].1;
        let number = self.word(number.into());
        self.builder.ins().jump(target, &[number.into()]);
    }

    pub(super) fn jump_to_exit(&mut self, exit: u32) {
        let number = self.enlist(exit);
        self.jump_with(number);
    }

    /// The cold block that takes a node's exit.
    pub(super) fn exit_block(&mut self, node: V) -> Block {
        let exit = self.graph[node].exit.expect("the node can exit");
        self.exits.stub_of.get(&exit).copied().unwrap_or_else(|| {
            let (block, number) = (self.cold_block(), self.enlist(exit));
            self.exits.stubs.push((block, number));
            self.exits.stub_of.insert(exit, block);
            block
        })
    }

    pub(super) fn exit_unless(&mut self, node: V, condition: Value) {
        let exit = self.exit_block(node);
        self.stay_if(condition, true, exit);
    }

    pub(super) fn exit_if(&mut self, node: V, condition: Value) {
        let exit = self.exit_block(node);
        self.stay_if(condition, false, exit);
    }

    pub(super) fn finish_exits(&mut self) -> Lowered {
        let mut recipes = Vec::new();
        if !self.exits.used.is_empty() {
            for (block, number) in std::mem::take(&mut self.exits.stubs) {
                self.builder.switch_to_block(block);
                self.jump_with(number);
            }
            let tail = self.cold_block();
            let number = self.builder.append_block_param(tail, I64);
            for (snapshot, block) in std::mem::take(&mut self.exits.snapshots) {
                self.builder.switch_to_block(block);
                recipes.push(self.save(&self.graph.snapshots[snapshot as usize]));
                let number = self.builder.block_params(block)[0];
                self.builder.ins().jump(tail, &[number.into()]);
            }
            self.builder.switch_to_block(tail);
            let buffer = self.builder.ins().stack_addr(I64, self.buffer, 0);
            let args = [
                self.address(self.links.vm.vm),
                self.address(self.links.unit),
                number,
                buffer,
                self.params[1],
            ];
            let result = self.call_address(deopt::deoptimize as *const () as usize, &args, I64);
            self.builder.ins().return_(&[result]);
        }
        Lowered { exits: std::mem::take(&mut self.exits.used), recipes }
    }

    fn save(&mut self, snapshot: &Snapshot<V>) -> (deopt::Recipe, usize) {
        let mut saved: Vec<V> = Vec::new();
        let recipe = snapshot.map(|&value| self.source(snapshot, value, &mut saved));
        let words: Vec<Value> = saved.iter().map(|&value| self.saved_word(value)).collect();
        self.spill(&words);
        (recipe, self.homes.len() + saved.len())
    }

    fn saved_word(&mut self, value: V) -> Value {
        let word = self.get(value);
        if self.graph[value].repr == Repr::Bool {
            self.builder.ins().uextend(I64, word)
        } else {
            word
        }
    }

    pub(super) fn store_at_home(&mut self, value: V) {
        if let Some(&home) = self.homes.get(&value) {
            let word = self.saved_word(value);
            self.builder.ins().stack_store(I64, word, self.buffer, home as i32 * 8);
        }
    }

    fn source(&self, snapshot: &Snapshot<V>, value: V, saved: &mut Vec<V>) -> Source {
        let mut value = self.graph.saved_form(value);
        if let Some((op, inputs)) = self.graph.deferred_text(value) {
            value = self.graph.root(value);
            if self.values[value.0 as usize].is_none() {
                let inputs = inputs.iter().map(|&input| self.source(snapshot, input, saved));
                return Source::Text(op, inputs.collect());
            }
        }
        let node = &self.graph[value];
        match node.op {
            Op::Const(bits) => Source::Constant(bits, node.repr),
            Op::Virtual => {
                let index = snapshot.objects.iter().position(|object| object.0 == value);
                Source::Object(index.expect("a snapshot describes its objects") as u32)
            }
            Op::Big { op, deferred: true } => Source::Big(
                op,
                Box::new([0, 1].map(|nth| self.source(snapshot, node.inputs[nth], saved))),
            ),
            _ if let Some(&home) = self.homes.get(&value) => Source::Saved(home, node.repr),
            _ => {
                let index = saved.iter().position(|&it| it == value).unwrap_or(saved.len());
                saved.extend((index == saved.len()).then_some(value));
                Source::Saved((self.homes.len() + index) as u32, node.repr)
            }
        }
    }
}
