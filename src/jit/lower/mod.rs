//! From our SSA to Cranelift's.
//!
//! Each block becomes a block and each phi a block parameter. Exits are cold and shared: a guard
//! jumps with its number to the one block that saves its snapshot, and all of those to one call.

mod activation;
mod call;
mod exit;
mod heap;
mod homes;
mod lanes;
mod number;
mod relays;
mod text;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, F64X2, I8, I64, I64X2};
use cranelift_codegen::ir::{
    self as clif, AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, Signature, SourceLoc,
    StackSlot, StackSlotData, StackSlotKind, Type, Value,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use foldhash::{HashMap, HashSet};
use ksjit_runtime::Powers;
use ksjit_runtime::layout::Addresses;
use ksjit_runtime::object::ENTRY_ARGS;

use super::deopt::Recipe;
use super::ssa::{B, End, Entry, Exit, Graph, Op, Repr, V};

/// The addresses that a unit's code embeds, besides those in its graph.
#[derive(Clone, Copy)]
pub struct Links {
    pub vm: Addresses,
    pub unit: usize,
    /// The flag that says that its assumptions are broken.
    pub broken: usize,
    /// The stub that calls a routine and saves every register.
    pub stub: usize,
    /// In a profiled run, the head of the thread's activations.
    pub activation: Option<usize>,
    /// Under `--stress=deopt`.
    pub is_stressed: bool,
}

pub struct Lowered {
    pub exits: Vec<Exit>,
    pub recipes: Vec<(Recipe, usize)>,
}

const TRUSTED: MemFlagsData = MemFlagsData::trusted();

struct Lowering<'a> {
    graph: &'a Graph,
    links: Links,
    convention: CallConv,
    builder: FunctionBuilder<'a>,
    itself: clif::FuncRef,
    params: Vec<Value>,
    values: Vec<Option<Value>>,
    blocks: Vec<Block>,
    signatures: HashMap<Signature, clif::SigRef>,
    homes: HashMap<V, u32>,
    /// By each test for a cell, the address that it worked out.
    cells: HashMap<V, Value>,
    /// The blocks that their predecessors go straight through.
    relays: HashSet<B>,
    /// Holds the homes, and then the arguments of a call that has many or what an exit saves.
    buffer: StackSlot,
    buffer_words: usize,
    exits: exit::Exits,
    /// For a profiled run: the slot for the activation, and the position of the current node.
    activation: Option<StackSlot>,
    position: Option<u32>,
    /// Those of the current node. Between nodes, all.
    powers: Powers,
}

fn machine_type(repr: Repr) -> Type {
    match repr {
        Repr::Float => F64,
        Repr::Bool => I8,
        Repr::Lanes => I64X2,
        Repr::FloatLanes => F64X2,
        _ => I64,
    }
}

fn signature_of(
    convention: CallConv,
    params: impl IntoIterator<Item = Type>,
    result: Option<Type>,
) -> Signature {
    let mut signature = Signature::new(convention);
    signature.params.extend(params.into_iter().map(AbiParam::new));
    signature.returns.extend(result.map(AbiParam::new));
    signature
}

/// A function takes only the arguments that it uses; a caller may pass more, in registers.
pub fn signature(graph: &Graph, convention: CallConv) -> Signature {
    let count = match graph.entry {
        Entry::Function => 2 + graph.parameters.min(ENTRY_ARGS),
        Entry::Generator => 2,
        Entry::Loop(_) => 3,
    };
    signature_of(convention, vec![I64; count], Some(I64))
}

/// `stub(vm, a, b, routine)`, which calls `routine(vm, a, b)` and leaves every register as it was.
pub fn stub(isa: &dyn TargetIsa, function: &mut clif::Function) {
    function.signature = signature_of(CallConv::PreserveAll, [I64; 4], None);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut context);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let params = builder.block_params(block).to_vec();
    let routine = builder.import_signature(signature_of(isa.default_call_conv(), [I64; 3], None));
    builder.ins().call_indirect(routine, params[3], &params[..3]);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
}

/// Fills in `function`, whose signature is set and in which `itself` names it. `None` if the code
/// would be too large.
pub fn lower(
    graph: &Graph,
    links: Links,
    isa: &dyn TargetIsa,
    function: &mut clif::Function,
    itself: clif::FuncRef,
) -> Option<Lowered> {
    let homes = homes::assign(graph, links.is_stressed)?;
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let mut lowering = Lowering {
        graph,
        links,
        convention: isa.default_call_conv(),
        itself,
        params: builder.block_params(entry).to_vec(),
        values: vec![None; graph.nodes.len()],
        blocks: graph.blocks.iter().map(|_| builder.create_block()).collect(),
        signatures: HashMap::default(),
        buffer: builder.create_sized_stack_slot(StackSlotData::new(
            StackSlotKind::ExplicitSlot,
            0,
            3,
        )),
        buffer_words: homes.len().max(1),
        homes,
        cells: HashMap::default(),
        relays: relays::find(graph),
        exits: exit::Exits::default(),
        activation: None,
        position: None,
        powers: Powers::ALL,
        builder,
    };
    lowering.check_entry();
    let ids: Vec<B> = graph.block_ids().filter(|id| !lowering.relays.contains(id)).collect();
    for &id in &ids {
        for &phi in &graph[id].phis {
            let param = lowering
                .builder
                .append_block_param(lowering.blocks[id.0 as usize], machine_type(graph[phi].repr));
            lowering.values[phi.0 as usize] = Some(param);
        }
    }
    ids.into_iter().for_each(|id| lowering.block(id));
    let lowered = lowering.finish_exits();
    let Lowering { mut builder, buffer, buffer_words, .. } = lowering;
    builder.func.sized_stack_slots[buffer].size = buffer_words as u32 * 8;
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    Some(lowered)
}

impl Lowering<'_> {
    fn block(&mut self, id: B) {
        let (block, here) = (&self.graph[id], self.blocks[id.0 as usize]);
        self.builder.switch_to_block(here);
        if id != B(0) && (block.is_cold || matches!(block.end, End::Exit(_))) {
            self.builder.set_cold_block(here);
        }
        block.phis.iter().for_each(|&phi| self.store_at_home(phi));
        for &value in &block.nodes {
            self.builder.set_srcloc(SourceLoc::new(self.graph[value].position));
            self.position = Some(self.graph[value].position);
            self.powers = self.graph[value].op.powers();
            self.node(value).inspect(|&result| self.define(value, result));
        }
        (self.position, self.powers) = (None, Powers::ALL);
        match block.end {
            End::Jump(target) if self.relays.contains(&target) => {
                let End::Branch(_, yes, no) = self.graph[target].end else {
                    unreachable!("a relay")
                };
                let (_, test) = self.graph.phi_inputs(id, target).next().expect("its one phi");
                self.branch(test, yes, no);
            }
            End::Jump(target) => {
                let inputs = self.graph.phi_inputs(id, target);
                let args: Vec<BlockArg> = inputs.map(|(_, input)| self.get(input).into()).collect();
                self.builder.ins().jump(self.blocks[target.0 as usize], &args);
            }
            End::Branch(test, yes, no) => self.branch(test, yes, no),
            End::Return(value) => {
                let value = self.get(value);
                self.builder.ins().return_(&[value]);
            }
            End::Exit(exit) => self.jump_to_exit(exit),
            End::Open => unreachable!("the builder closes every block"),
        }
    }

    fn branch(&mut self, test: V, yes: B, no: B) {
        let [yes, no] = [yes, no].map(|it| self.blocks[it.0 as usize]);
        if let Some(truth) = self.graph.constant(test) {
            self.builder.ins().jump(if truth != 0 { yes } else { no }, &[]);
        } else {
            let test = self.get(test);
            self.builder.ins().brif(test, yes, &[], no, &[]);
        }
    }

    fn define(&mut self, value: V, result: Value) {
        if self.values[value.0 as usize].replace(result).is_none() {
            self.store_at_home(value);
        }
    }

    fn get(&mut self, value: V) -> Value {
        match (self.graph.constant(value), self.graph[value].repr) {
            (Some(bits), Repr::Float) => self.builder.ins().f64const(f64::from_bits(bits)),
            (Some(bits), repr) => self.builder.ins().iconst(machine_type(repr), bits as i64),
            (None, _) => self.values[value.0 as usize].expect("definitions come before uses"),
        }
    }

    fn word(&mut self, bits: u64) -> Value {
        self.builder.ins().iconst(I64, bits as i64)
    }

    fn address(&mut self, address: usize) -> Value {
        self.word(address as u64)
    }

    fn is(&mut self, condition: IntCC, value: Value, bits: u64) -> Value {
        let constant = self.word(bits);
        self.builder.ins().icmp(condition, value, constant)
    }

    fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    /// A block that is cold if the current one is.
    fn next_block(&mut self) -> Block {
        let is_cold =
            self.builder.current_block().is_some_and(|it| self.builder.func.layout.is_cold(it));
        if is_cold { self.cold_block() } else { self.builder.create_block() }
    }

    /// `usual` if `condition` holds, or else what `unusual` gives in a cold block.
    fn unless(
        &mut self,
        condition: Value,
        usual: Value,
        unusual: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        self.otherwise(condition, usual, true, unusual)
    }

    /// The same, with the block cold only if `is_rare`.
    fn otherwise(
        &mut self,
        condition: Value,
        usual: Value,
        is_rare: bool,
        unusual: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let other = if is_rare { self.cold_block() } else { self.next_block() };
        let done = self.next_block();
        let result = self.builder.append_block_param(done, self.builder.func.dfg.value_type(usual));
        self.builder.ins().brif(condition, done, &[usual.into()], other, &[]);
        self.builder.switch_to_block(other);
        let value = unusual(self);
        self.builder.ins().jump(done, &[value.into()]);
        self.builder.switch_to_block(done);
        result
    }

    /// Goes on in a new block when `condition` is `when`, and otherwise to `away`.
    fn stay_if(&mut self, condition: Value, when: bool, away: Block) {
        let next = self.next_block();
        let (yes, no) = if when { (next, away) } else { (away, next) };
        self.builder.ins().brif(condition, yes, &[], no, &[]);
        self.builder.switch_to_block(next);
    }

    fn node(&mut self, value: V) -> Option<Value> {
        let node = &self.graph[value];
        let inputs: smallvec::SmallVec<[Value; 4]> =
            node.inputs.iter().map(|&input| self.get(input)).collect();
        if self.has_lanes(value) {
            return self.lanes(value, &inputs);
        }
        Some(match node.op {
            Op::Param(nth) => self.params[nth as usize],
            Op::Pin | Op::Same => inputs[0],
            Op::Guard => {
                self.exit_unless(value, inputs[1]);
                inputs[0]
            }
            Op::Poll => {
                let limit = self.stack_limit();
                let is_quiet = self.is(IntCC::NotEqual, limit, u64::MAX);
                self.exit_unless(value, is_quiet);
                return None;
            }
            Op::Select => self.builder.ins().select(inputs[0], inputs[1], inputs[2]),
            Op::Not => {
                let zero = self.builder.ins().iconst(I8, 0);
                self.builder.ins().icmp(IntCC::Equal, inputs[0], zero)
            }
            Op::Load(access) => self.load(access, node.repr, &inputs),
            Op::Store { access, barrier } => {
                let address = self.store(access, &inputs);
                if barrier && self.graph[node.inputs[1]].op != Op::Encode {
                    let is_field =
                        self.graph[node.inputs[0]].repr == Repr::Cell && inputs.len() == 2;
                    self.mark_card(address, if is_field { 0 } else { access.offset });
                }
                return None;
            }
            Op::Allocate { header, bytes } => {
                // The memory is already zero.
                let fields = (1..)
                    .zip(inputs)
                    .zip(&node.inputs)
                    .filter(|(_, input)| self.graph.constant(**input) != Some(0));
                let fields: Vec<(i32, Value)> =
                    fields.map(|((nth, field), _)| (nth * 8, field)).collect();
                self.allocate(header, bytes.into(), &fields)
            }
            Op::AllocateList { header, capacity } => {
                self.allocate_list(header, capacity.into(), inputs[0], &inputs[1..])
            }
            Op::ExpectLink(shape) => self.expect_link(value, inputs[0], shape),
            Op::Prepare { grow } => {
                self.prepare_list(value, inputs[0], inputs[1], grow);
                return None;
            }
            Op::Expect(types) => self.expect(value, inputs[0], types),
            Op::Routine(routine) if node.repr == Repr::Nothing => {
                self.call_preserving(routine.address, inputs[0], inputs[1]);
                return None;
            }
            Op::Routine(routine) => {
                self.call_address(routine.address, &inputs, machine_type(node.repr))
            }
            Op::Text(op) => self.text(op, &inputs),
            Op::Big { op, .. } => self.big_binary(value, op, &inputs),
            Op::Call { target, caught } => self.call(value, target, caught, &inputs),
            _ => self.number(value, &inputs),
        })
    }
}
