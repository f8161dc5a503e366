//! A function as the interpreter holds it: the IR, its quick instructions, and its feedback.

use std::cell::{Cell, OnceCell};
use std::ops::Deref;
use std::rc::Rc;

use ksjit_runtime::object::{self, Function};
use ksjit_runtime::{Gc, Obj, Payload, Slot, Value};

use super::feedback::Site;
use super::names::Names;
use crate::ir::{self, Liveness, Operand, Pc};

/// A handle to the cell that holds a prototype and its [`Code`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Script(pub(super) Obj<object::Script<Code>>);

impl Deref for Script {
    type Target = object::Script<Code>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Script {
    #[inline(always)]
    pub fn of(function: Gc<Function>) -> Script {
        Script::of_proto(function.proto())
    }

    /// The script that a cell holds, if it is one.
    pub fn in_cell(value: Value) -> Option<Script> {
        value.as_native().map(Script)
    }

    pub fn address(self) -> usize {
        self.0.address()
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.0.value()
    }

    /// Such as `nbody.ks:12`.
    pub fn location(self, pc: Pc) -> String {
        let source = &self.proto.source;
        format!("{}:{}", source.name, source.position(self.code.ir.code[pc as usize].span.start).0)
    }
}

/// `Proto::keep` holds all the cells that this refers to.
pub struct Code {
    pub(super) quick: Box<[Cell<Quick>]>,
    /// The arguments of the instructions that have many.
    pub(super) operands: Box<[Source]>,
    pub constants: Box<[Value]>,
    pub(super) registers: usize,
    /// Calls left until the tier above is asked about this function.
    pub countdown: Cell<u32>,
    /// Whatever the tier above keeps for this function, which then dies with it.
    pub tier: Slot,
    pub ir: Rc<ir::Function>,
    pub sites: Box<[Site]>,
    pub names: Names,
    pub children: Box<[Script]>,
    pub(super) liveness: OnceCell<Liveness>,
}

impl Payload for Code {
    fn external_bytes(&self) -> usize {
        let per_instruction = size_of::<Quick>() + size_of::<Site>() + size_of::<ir::Inst>() + 64;
        self.quick.len() * per_instruction + 1024
    }
}

impl Code {
    pub fn liveness(&self) -> &Liveness {
        self.liveness.get_or_init(|| Liveness::new(&self.ir))
    }

    /// Ages the feedback of these instructions, and returns whether any of it was worth forgetting.
    pub fn age(&self, instructions: std::ops::Range<Pc>) -> bool {
        let aged = instructions
            .map(|pc| pc as usize)
            .filter(|&pc| self.sites[pc].age(self.ir.code[pc].op));
        aged.map(|pc| self.quick[pc].update(|it| Quick { opcode: Opcode::Slow, ..it })).count() > 0
    }

    /// Roughly how often the call at `pc` has run.
    pub fn call_count(&self, pc: Pc) -> u32 {
        self.quick[pc as usize].get().c
    }

    /// Makes the loop that ends at `end` ask the tier above after this many turns.
    pub fn set_loop_countdown(&self, end: Pc, turns: u32) {
        let quick = &self.quick[end as usize];
        quick.set(Quick { c: turns, ..quick.get() });
    }
}

/// Where an operand is: a byte offset into the registers or, with the low bit set, the constants.
pub(super) type Source = u32;

pub(super) fn source(operand: Operand) -> Source {
    match operand {
        Operand::Reg(register) => register * 8,
        Operand::Const(index) => index * 8 + 1,
    }
}

/// Unless an opcode says otherwise, `a` is the byte offset of the result's register, or a jump's
/// signed distance in bytes, and `b` and `c` are the first two operands.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Quick {
    pub opcode: Opcode,
    /// An operator, or a set of list kinds.
    pub variant: u8,
    /// An attribute's offset, or the sense of a branch.
    pub short: u16,
    pub a: u32,
    pub b: u32,
    pub c: u32,
    /// What the instruction caches.
    pub j: u64,
    pub k: u64,
}

/// The quick forms. Those named `Seen…` take any operands whose types are already in the feedback:
/// `j` has the sets for the first two, in its halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Opcode {
    /// Records, executes and quickens.
    Slow,
    /// Records and executes, for a site that no quick form suits.
    General,
    Move,
    /// `k` is the binding.
    GetGlobal,
    SetGlobal,
    CheckBound,
    GetCell,
    SetCell,
    /// `b` is the index among the defaults and captures.
    GetCapture,
    Callee,
    SwapHandled,
    AddInt,
    SubInt,
    MulInt,
    FloorDivInt,
    ModInt,
    AndInt,
    OrInt,
    XorInt,
    ShlInt,
    ShrInt,
    AddFloat,
    SubFloat,
    MulFloat,
    DivFloat,
    /// Small ints and floats, with a float result.
    SeenReal,
    SeenBinary,
    SeenUnary,
    SeenCompare,
    SeenNot,
    SeenContains,
    JumpIfLess,
    JumpIfAtMost,
    JumpIfEqual,
    JumpIfUnequal,
    JumpOnFloats,
    SeenJumpOnCompare,
    JumpOnBool,
    SeenJumpOnTruth,
    SeenJumpOnIdentity,
    JumpOnBound,
    /// `j` is the shape.
    GetField,
    /// `variant` and `a` are the contents that the value must suit.
    SetField,
    /// `j` is the shape and `k` the next one.
    AddField,
    /// A method of objects of shape `j`, in binding `k`. `c` is the receiver's register.
    GetMethod,
    /// For instances of several shapes. `j` is the site and `k` the name.
    GetAnyField,
    GetAnyMethod,
    SetAnyField,
    /// An attribute of the module or type `j`, in binding `k`.
    GetStatic,
    GetStaticMethod,
    GetListItem,
    SeenGetElem,
    /// `k` is the third operand.
    SetListItem,
    SeenSetElem,
    ListPush,
    /// For calls, `b` indexes `Code::operands`, `short` is the number of them, and `c` counts calls.
    NewTuple,
    NewList,
    /// `c` is the count.
    UnpackTuple,
    /// `c` is the index.
    SeenItem,
    SeenFold,
    /// `k` is the last prototype and `j` the site. `variant` is how many operands precede the
    /// arguments.
    CallScript,
    /// `k` is the builtin.
    SeenCallBuiltin,
    /// `k` is the type.
    Construct,
    /// `c` is the register of the position, and `k` the distance to jump at the end.
    NextInRange,
    NextInList,
    SeenNext,
    Jump,
    Nothing,
    /// `c` counts down the turns.
    Loop,
    Return,
    Yield,
}
