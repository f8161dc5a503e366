//! The ways out of native code, and the interpreter state that each one restores.
//!
//! Many guards share one snapshot: it is taken at the start of an instruction and stays good until
//! the next side effect, because the interpreter can simply repeat the work in between.

use ksjit_runtime::heap::Header;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Sym};
use smallvec::SmallVec;

use crate::ir::{Pc, Reg};

/// Stands for a binding's address where the variable is the exception that is being handled.
pub const HANDLING: usize = 0;

/// What a frame does with the result of the call that it is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum After {
    /// It is the instruction's result.
    Call,
    /// The same, with any second result in `Thread::second_result`.
    Execute,
    /// It is a method to call with no receiver.
    Method,
    /// It is dropped for the instance that the frame holds.
    Construct,
    /// It is the answer of an operator method of this name. The frame holds the method and the operands.
    Operator(Sym),
    /// It is the answer of the `__iter` of the object that the frame holds.
    Iter,
    /// It is for the loop's step, or says that the loop is done. The frame may hold the adaptors that
    /// wait for it, as `Vm::finish_step` takes them.
    Item,
    /// The same from a `__next`, which says so by throwing `OutOfIterException`.
    Next,
    /// It is an item for `next`, which the frame holds with any default: from a generator, or if the flag
    /// is set from a `__next`.
    Pull(bool),
    /// Its truth is what counts.
    Truth,
    /// It is the answer of a `__len` to the builtin that the frame holds.
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resume {
    /// Run the instruction.
    At,
    After(After),
}

#[derive(Clone, Debug)]
pub struct Frame<T> {
    pub script: usize,
    pub pc: Pc,
    pub resume: Resume,
    pub callee: T,
    pub held: SmallVec<[T; 3]>,
    pub registers: Vec<(Reg, T)>,
}

/// The contents of a cell that has not been allocated.
#[derive(Clone, Debug)]
pub struct Object<T> {
    pub shape: ShapeId,
    pub kind: Kind,
    pub detail: u8,
    pub bytes: u16,
    /// Those after the header, and any more are zeros. For a list, its items.
    pub words: SmallVec<[T; 4]>,
}

impl<T> Object<T> {
    pub fn header(&self) -> u64 {
        match self.is_extended() {
            true => Header::extended_word(self.shape, self.kind),
            false => Header::word(self.shape, self.kind, self.detail),
        }
    }

    /// Whether it is an instance of a subtype of `tuple`. Its last word then holds its attributes.
    pub fn is_extended(&self) -> bool {
        self.kind == Kind::Tuple && self.shape != Core::Tuple.shape()
    }
}

#[derive(Clone, Debug)]
pub struct Snapshot<T> {
    /// Outermost first.
    pub frames: Vec<Frame<T>>,
    /// What the innermost frame was waiting for, if it resumes after a call.
    pub result: Option<T>,
    /// The generator that the outermost frame belongs to.
    pub generator: Option<T>,
    /// Module variables whose latest value is not yet in their binding, by its address or [`HANDLING`].
    pub globals: Vec<(usize, T)>,
    /// The objects to allocate, each with the value that stands for it.
    pub objects: Vec<(T, Object<T>)>,
}

impl<T> Snapshot<T> {
    pub fn values(&self) -> impl Iterator<Item = &T> {
        let of_frames = self.frames.iter().flat_map(|frame| {
            let registers = frame.registers.iter().map(|(_, value)| value);
            [&frame.callee].into_iter().chain(&frame.held).chain(registers)
        });
        (of_frames.chain(&self.result).chain(&self.generator))
            .chain(self.globals.iter().map(|(_, value)| value))
            .chain(self.objects.iter().flat_map(|(_, object)| &object.words))
    }

    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Snapshot<U> {
        let frames = self.frames.iter().map(|frame| Frame {
            script: frame.script,
            pc: frame.pc,
            resume: frame.resume,
            callee: convert(&frame.callee),
            held: frame.held.iter().map(&mut convert).collect(),
            registers: frame.registers.iter().map(|(at, value)| (*at, convert(value))).collect(),
        });
        let frames = frames.collect();
        let objects = self.objects.iter().map(|(name, object)| {
            let &Object { shape, kind, detail, bytes, .. } = object;
            let words = object.words.iter().map(&mut convert).collect();
            (convert(name), Object { shape, kind, detail, bytes, words })
        });
        let objects = objects.collect();
        Snapshot {
            frames,
            objects,
            result: self.result.as_ref().map(&mut convert),
            generator: self.generator.as_ref().map(&mut convert),
            globals: self.globals.iter().map(|(at, value)| (*at, convert(value))).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Type,
    Shape,
    Callee,
    Overflow,
    /// An int that was to be stored outgrew the small ones.
    Size,
    Bounds,
    /// An operand outside the range that the fast path covers, such as a divisor of zero.
    Domain,
    Elements,
    /// A loop changes a list that it was compiled only to read.
    Alias,
    Key,
    Memory,
    Unbound,
    Unreached,
    /// A call threw, or broke the code's assumptions.
    Call,
    /// A signal is pending.
    Poll,
    /// The compiled loop is over.
    Leave,
    Stress,
}

impl Cause {
    /// Whether leaving for this cause means that the code guessed wrong.
    pub fn is_failure(self) -> bool {
        !matches!(self, Cause::Call | Cause::Poll | Cause::Leave | Cause::Stress)
    }
}

/// The instruction whose feedback a guess came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub script: usize,
    pub pc: Pc,
    /// A digest of that feedback. If a guard fails and this is still the same, compiling again
    /// would make the same guess.
    pub feedback: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub snapshot: u32,
    pub cause: Cause,
    pub origin: Origin,
    pub may_hoist: bool,
    pub was_hoisted: bool,
}
