//! From IR and feedback to SSA, by abstract interpretation.
//!
//! The builder walks the instructions in order with a [`State`]: which node each register holds,
//! what is known about those nodes, which loads are still good, which objects exist only as their
//! fields, and which module variables have not been written back. Specializing, inlining, constant
//! folding, value numbering, load elimination and partial escape analysis (Stadler et al., 2014) all
//! happen in this one walk, where each helps the others.
//!
//! A loop is entered before its body is known, so the builder guesses what the body does. If the
//! back edge shows a guess wrong, it corrects its [`Plans`] and builds the graph again.
//!
//! This runs on the script's thread and reads the heap. It never collects or runs script code.

mod adaptor;
mod arithmetic;
mod attribute;
mod call;
mod compare;
mod convert;
mod element;
mod emit;
mod exit;
mod flow;
mod guard;
mod inline;
mod instruction;
mod integer;
mod intrinsic;
mod iterate;
mod loops;
mod memory;
mod merge;
mod overload;
mod state;
mod table;
mod walk;

use std::cell::Cell;
use std::rc::Rc;

use foldhash::HashMap;
use ksjit_runtime::binding::{Binding, Subject};
use ksjit_runtime::layout::Addresses;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Gc, Value, Vm};
use smallvec::SmallVec;

use self::loops::Plans;
use self::state::State;
use self::walk::Scope;
use super::ssa::{B, Entry, Graph, Inputs, Op, Repr, V};
use crate::interp::feedback::Types;
use crate::interp::{self, Script};
use crate::ir::Pc;

/// Code with more instructions, registers, nodes or values in snapshots than these stays in the interpreter.
const MAX_INSTRUCTIONS: usize = 6_000;
const MAX_REGISTERS: u32 = 1_000;
const MAX_NODES: usize = 40_000;
const MAX_SNAPSHOT_VALUES: usize = 250_000;
/// After this many builds, loops are entered with no guesses.
const MAX_GUESSES: usize = 10;

pub struct Request<'a> {
    pub script: Script,
    pub entry: Entry,
    /// For a loop, the types in the registers of the frame that is waiting for it.
    pub observed: &'a [Types],
    /// The address of the counter that makes guards fail under `--stress=deopt`.
    pub stress_counter: Option<usize>,
    /// Inline calls however rarely they have run.
    pub is_eager: bool,
}

/// What a graph needs from the heap for as long as its code may run.
#[derive(Default)]
pub struct Needs {
    pub constants: Vec<Gc<Binding>>,
    pub subjects: Vec<Subject>,
    pub values: Vec<Value>,
    /// For each lookup of a constant key: where it last found the key.
    pub hints: Vec<Rc<Cell<u64>>>,
    pub inlined_calls: u64,
}

/// The path being built has ended.
struct Ended;

type Built<T = V> = Result<T, Ended>;

/// A method that was looked up on a value of one of several shapes.
#[derive(Clone)]
struct Dispatch {
    shape: V,
    methods: Vec<(ShapeId, Value)>,
}

struct Builder<'a> {
    vm: &'a mut Vm,
    request: &'a Request<'a>,
    addresses: Addresses,
    plans: &'a mut Plans,
    graph: Graph,
    needs: Needs,
    block: B,
    state: State,
    /// The function being compiled, and then those being inlined into it.
    scopes: Vec<Scope>,
    numbered: HashMap<(Op, Repr, Inputs), SmallVec<[V; 1]>>,
    dispatches: HashMap<V, Dispatch>,
    /// For each constant operand of a big operation, the machine int that it was made from.
    unboxed_operands: HashMap<V, V>,
    /// How often each instruction has been met, to name its loops and objects across builds.
    occurrences: HashMap<(usize, Pc), u32>,
    depth: V,
    generator: Option<V>,
    inlined_size: usize,
    snapshot_values: usize,
}

impl Builder<'_> {
    fn is_too_large(&self) -> bool {
        self.graph.nodes.len() > MAX_NODES || self.snapshot_values > MAX_SNAPSHOT_VALUES
    }
}

/// `None` if the code is too large to compile.
pub fn build(vm: &mut Vm, request: &Request) -> Option<(Graph, Needs)> {
    let ir = &request.script.code.ir;
    if walk::extent(ir, request.entry).len() > MAX_INSTRUCTIONS
        || ir.registers > MAX_REGISTERS
        || (interp::is_wide(ir.registers as usize) && !matches!(request.entry, Entry::Loop(_)))
    {
        return None;
    }
    let name = match request.entry {
        Entry::Loop(head) => format!("loop in '{}' ({})", ir.name, request.script.location(head)),
        _ => format!("'{}' ({})", ir.name, request.script.location(0)),
    };
    let mut plans = Plans::default();
    for attempt in 0..2 * MAX_GUESSES {
        plans.begin(attempt >= MAX_GUESSES);
        let mut builder = Builder {
            addresses: Addresses::of(vm),
            vm,
            request,
            plans: &mut plans,
            graph: Graph::new(name.clone(), request.entry, ir.params.len()),
            needs: Needs::default(),
            block: B(0),
            state: State::default(),
            scopes: Vec::new(),
            numbered: HashMap::default(),
            dispatches: HashMap::default(),
            unboxed_operands: HashMap::default(),
            occurrences: HashMap::default(),
            depth: V(0),
            generator: None,
            inlined_size: 0,
            snapshot_values: 0,
        };
        builder.walk_entry();
        if builder.is_too_large() {
            return None;
        }
        let Builder { graph, needs, .. } = builder;
        // Building may itself make a variable of a constant, or give a shape a successor.
        let is_stable =
            |subject: &Subject| !matches!(*subject, Subject::Shape(id) if !vm.shape(id).stable);
        if !plans.has_changed
            && needs.constants.iter().all(|binding| !binding.is_variable())
            && needs.subjects.iter().all(is_stable)
        {
            return Some((graph, needs));
        }
    }
    None
}
