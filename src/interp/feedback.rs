//! What the interpreter has seen at each instruction.
//!
//! Feedback grows, so code that is compiled again is compiled more generally. But one odd value early
//! on must not slow a site for good, so before hot code is compiled its mixed sites *age*: each starts
//! afresh when it next runs. A site ages at most twice, and so still settles.

use std::cell::Cell;
use std::hash::BuildHasher;

use ksjit_runtime::heap::Header;
use ksjit_runtime::object::{Elements, Packing, Proto};
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Gc, Intrinsic, Kind, Value, Vm};

use super::nesting::{Nesting, Witness};
use super::{Script, TIER};
use crate::ir::{Op, Test};

pub use super::types::Types;

/// Up to `N` distinct things, or the knowledge that there were more.
pub struct Few<T, const N: usize> {
    items: [Cell<Option<T>>; N],
    overflowed: Cell<bool>,
}

impl<T, const N: usize> Default for Few<T, N> {
    fn default() -> Self {
        Few { items: [const { Cell::new(None) }; N], overflowed: Cell::new(false) }
    }
}

impl<T: Copy + PartialEq, const N: usize> Few<T, N> {
    /// Returns whether the item was stored just now.
    #[inline]
    fn add(&self, item: T) -> bool {
        for slot in &self.items {
            match slot.get() {
                Some(known) if known == item => return false,
                Some(_) => {}
                None => {
                    slot.set(Some(item));
                    return true;
                }
            }
        }
        self.overflowed.set(true);
        false
    }

    #[inline]
    fn covers(&self, item: T) -> bool {
        self.overflowed.get() || self.items.iter().any(|slot| slot.get() == Some(item))
    }

    pub fn get(&self, index: usize) -> Option<T> {
        self.items[index].get()
    }

    pub fn are_several(&self) -> bool {
        self.extent() > 1
    }

    /// All of them, unless there were too many.
    pub fn all(&self) -> Option<Vec<T>> {
        (!self.overflowed.get()).then(|| self.items.iter().filter_map(Cell::get).collect())
    }

    /// A number that grows whenever the contents do.
    fn extent(&self) -> usize {
        self.items.iter().filter_map(Cell::get).count() + usize::from(self.overflowed.get())
    }
}

/// The steps of the ranges that a loop has walked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    One,
    Up,
    Down,
    Any,
}

impl Steps {
    /// The bit of [`Site::elements`] for a step.
    #[inline(always)]
    pub(super) fn bit(step: i64) -> u8 {
        if step == 1 {
            0x10
        } else if step > 0 {
            0x20
        } else {
            0x40
        }
    }
}

/// The objects seen at one instruction. Most instructions see none, so this is made on demand.
#[derive(Default)]
pub struct Objects {
    /// Of the first two arguments.
    pub shapes: [Few<ShapeId, 8>; 2],
    /// What was called, or whose attribute was read: a prototype's cell, a builtin, a type or a module.
    pub targets: Few<Value, 8>,
    /// Of the objects that were called.
    pub callables: Few<ShapeId, 4>,
    /// Of the instances that hold the attributes of a function or of a subtype of a builtin type. The
    /// internal shape stands for having none.
    pub holders: Few<ShapeId, 4>,
    nestings: Few<Nesting, 1>,
    /// Of the first two arguments, where a sequence is taken apart or joined.
    lengths: [Few<u8, 1>; 2],
}

#[derive(Default)]
pub struct Site {
    /// Of the first arguments. For a call, those after the callee.
    pub args: [Cell<Types>; 3],
    /// Kept only where an operation can leave the small ints.
    pub result: Cell<Types>,
    pub flags: Cell<u16>,
    /// A bit for each [`Elements`] seen in the list operated on, and above those, for [`Steps`].
    pub elements: Cell<u8>,
    /// How many times a guard for this instruction has cost native code its place.
    pub failures: Cell<u8>,
    /// How many exceptions have come out of it, up to 255.
    pub throws: Cell<u8>,
    /// How often it has aged.
    age: Cell<u8>,
    objects: std::cell::OnceCell<Box<Objects>>,
}

impl Site {
    pub const EXECUTED: u16 = 1;
    pub const THREW: u16 = 2;
    pub const NEGATIVE_INDEX: u16 = 4;
    /// Text that is not ASCII, a range that is not compact, or a callee with no entry in `targets`.
    pub const UNUSUAL: u16 = 8;
    /// A bound method was called; `targets` has its function.
    pub const BOUND: u16 = 16;
    /// A method call got no receiver.
    pub const NO_RECEIVER: u16 = 32;
    pub const RECEIVER: u16 = 64;
    /// A guard for this instruction failed where it had been moved out of a loop.
    pub const KEEP_IN_LOOP: u16 = 128;
    /// The types are to be forgotten when the instruction next runs. Until then they are the best guess.
    const STALE: u16 = 256;
    /// A list that starts with something other than an int.
    pub const NOT_INTS: u16 = 1 << 13;
    const MAX_AGE: u8 = 2;

    /// The flag for having met a list that is packed in this way.
    pub fn packed(packing: Packing) -> u16 {
        if packing == Packing::Signed { 1 << 14 } else { 1 << 15 }
    }

    /// Marks the site as stale if it has seen a mix that makes slower code, and returns whether it did.
    pub(super) fn age(&self, op: Op) -> bool {
        let is_mixed = |seen: &Cell<Types>| {
            seen.get().0.count_ones() > 1 && !seen.get().within(Types::SHAPED | Types::NONE)
        };
        let has_mixed_lists = self.elements.get() & 0xE != 0 && self.only_elements().is_none();
        let ages = self.age.get() < Site::MAX_AGE
            && !matches!(op, Op::GetAttr(_) | Op::GetMethod(_) | Op::SetAttr(_))
            && (has_mixed_lists || self.args.iter().chain([&self.result]).any(is_mixed));
        if ages {
            self.age.update(|age| age + 1);
            self.raise(Site::STALE);
        }
        ages
    }

    #[cold]
    fn forget(&self) {
        self.args.iter().chain([&self.result]).for_each(|seen| seen.set(Types::NOTHING));
        self.elements.set(0);
        self.flags.set(self.flags.get() & !Site::STALE);
    }

    #[inline(always)]
    pub fn has(&self, flag: u16) -> bool {
        self.flags.get() & flag != 0
    }

    #[inline(always)]
    pub fn raise(&self, flag: u16) {
        self.flags.set(self.flags.get() | flag);
    }

    #[inline(always)]
    pub fn arg(&self, index: usize) -> Types {
        self.args[index].get()
    }

    #[inline]
    pub fn objects(&self) -> &Objects {
        self.objects.get_or_init(Box::default)
    }

    pub fn steps(&self) -> Steps {
        match self.elements.get() >> 4 {
            1 => Steps::One,
            2 | 3 => Steps::Up,
            4 => Steps::Down,
            _ => Steps::Any,
        }
    }

    /// A number that changes whenever the interpreter learns something about the operands.
    pub fn digest(&self) -> u64 {
        let objects = self.objects.get().map_or(0, |it| {
            it.shapes[0].extent()
                + it.shapes[1].extent()
                + it.targets.extent()
                + it.callables.extent()
                + it.holders.extent()
                + it.nestings.extent()
                + it.lengths[0].extent()
                + it.lengths[1].extent()
        });
        let flags =
            self.flags.get() & !(Site::THREW | Site::KEEP_IN_LOOP | Site::STALE | Site::NOT_INTS);
        let seen = (self.args.each_ref().map(Cell::get), self.result.get(), self.elements.get());
        foldhash::fast::FixedState::default().hash_one((seen, flags, objects))
    }

    /// The one kind of list seen here.
    pub fn only_elements(&self) -> Option<Elements> {
        let seen = self.elements.get() & 0xF & !(1 << Elements::Nothing as u8);
        seen.is_power_of_two().then(|| Elements::from_bits(seen.trailing_zeros() as u8))
    }

    #[inline(always)]
    pub(super) fn record_result(&self, result: Value) {
        self.result.set(self.result.get() | Types::of(result));
    }

    /// Whether recording a builtin's call with these arguments would add nothing.
    #[inline(always)]
    pub(super) fn covers(&self, args: &[Value]) -> bool {
        args.first().inspect(|&&first| self.record_container(first));
        self.args.iter().zip(args).enumerate().all(|(index, (seen, &value))| {
            let types = Types::of(value);
            if types.meets(Types::SHAPED) && index < 2 {
                self.objects().shapes[index].add(value.shape());
            }
            types.meets(seen.get())
        })
    }

    #[inline]
    pub(super) fn record(&self, vm: &mut Vm, script: Script, op: Op, args: &[Value]) {
        if self.has(Site::STALE) {
            self.forget();
        }
        self.raise(Site::EXECUTED);
        match op {
            Op::Call => self.record_call(vm, script, args[0], None, &args[1..]),
            Op::CallMethod => {
                self.raise(if args[1].is_empty() { Site::NO_RECEIVER } else { Site::RECEIVER });
                self.record_call(vm, script, args[0], args[1].present(), &args[2..]);
            }
            Op::CallSpread => {
                let spread = args[1].as_list().expect("gathered by the IR");
                self.record_call(vm, script, args[0], None, spread.as_slice(TIER));
            }
            Op::GetAttr(_) | Op::GetMethod(_) | Op::SetAttr(_) | Op::DelAttr(_) => {
                let has_holder =
                    |cell: Gc<Header>| cell.is_extended() || cell.kind() == Kind::Function;
                if args[0].as_cell().is_some_and(has_holder) {
                    let holder = vm.holder(args[0]);
                    self.objects()
                        .holders
                        .add(holder.map_or(ShapeId::INTERNAL, |it| it.value().shape()));
                }
                self.record_operands(args.iter().copied());
                self.objects().shapes[0].add(args[0].shape());
                if matches!(args[0].kind(), Some(Kind::Type | Kind::Module)) {
                    self.record_target(vm, script, args[0]);
                }
            }
            Op::Binary(BinOp::Add) if args[0].as_tuple().is_some() => self.record_lengths(args),
            Op::GetElem
                if args[0]
                    .as_tuple()
                    .and(args.get(1))
                    .is_some_and(|it| it.as_slice().is_some()) =>
            {
                self.record_lengths(args);
            }
            Op::ListExtend
            | Op::Unpack { rest: Some(_), .. }
            | Op::MatchSequence { rest: Some(_), .. } => self.record_lengths(args),
            Op::GetElem | Op::SetElem | Op::DelElem => {
                self.record_operands(args.iter().copied());
                if args.get(1).and_then(|index| index.as_small()).is_some_and(|index| index < 0) {
                    self.raise(Site::NEGATIVE_INDEX);
                }
            }
            Op::Update(_) => self.record_operands(args[1..].iter().copied()),
            Op::IterNext { .. } => {
                self.record_operands([args[0]].into_iter());
                Recorder { site: self, vm, script, is_loop: true }.record_nesting(args[0]);
            }
            Op::Binary(_)
            | Op::Compare(_)
            | Op::Unary(_)
            | Op::Not
            | Op::Identical
            | Op::Contains
            | Op::Branch { test: Test::Truth | Test::Compare(_) | Test::Identical, .. }
            | Op::ListPush
            | Op::SetAdd
            | Op::MakesFresh(_)
            | Op::Fold(_)
            | Op::FoldEnd { .. }
            | Op::MatchKey
            | Op::IsDict
            | Op::Unpack { .. }
            | Op::Item(_)
            | Op::IterStart
            | Op::Format
            | Op::CheckHint { .. }
            | Op::FitsHint
            | Op::MatchSequence { .. } => self.record_operands(args.iter().copied()),
            _ => {}
        }
    }

    #[inline]
    fn record_operands(&self, operands: impl Iterator<Item = Value>) {
        for (index, (seen, value)) in self.args.iter().zip(operands).enumerate() {
            let types = Types::of(value);
            seen.set(seen.get() | types);
            if types.meets(Types::SHAPED) && index < 2 {
                self.objects().shapes[index].add(value.shape());
            }
            if index == 0 && value.is_cell() && (types != Types::OTHER || value.as_list().is_some())
            {
                self.record_container(value);
            }
        }
    }

    fn record_lengths(&self, operands: &[Value]) {
        self.record_operands(operands.iter().copied());
        for (seen, operand) in self.objects().lengths.iter().zip(operands) {
            operand.as_items().map(|items| seen.add(items.len().try_into().unwrap_or(u8::MAX)));
        }
    }

    /// The one length that the `nth` operand has had. 255 stands for any greater.
    pub fn only_length(&self, nth: usize) -> Option<usize> {
        self.objects().lengths[nth].all()?.pop().map(usize::from)
    }

    /// Whether an operand has had one length so far, so that the next may be worth recording.
    pub(super) fn watches_lengths(&self) -> bool {
        self.objects.get().is_some_and(|it| it.lengths.iter().any(|seen| seen.extent() == 1))
    }

    /// The one build of iterator that has been stepped here, if native code can step it.
    pub fn only_nesting(&self) -> Option<Nesting> {
        self.objects().nestings.all()?.pop().filter(|it| it.links().next().is_some())
    }

    /// Whether a call of this function would add nothing.
    #[inline]
    pub(super) fn has_called(&self, proto: &Proto) -> bool {
        self.objects().targets.covers(proto.value())
    }

    /// Notes an instance's shape at an attribute, and returns whether that is all there is to note.
    #[inline]
    pub(super) fn note_instance(&self, shape: ShapeId) -> bool {
        self.objects().shapes[0].add(shape);
        self.arg(0).meets(Types::OBJECT)
    }

    #[inline]
    fn record_container(&self, value: Value) {
        if let Some(list) = value.as_list() {
            self.elements.set(self.elements.get() | 1 << list.elements() as u8);
            match list.packing() {
                Some(packing) => self.raise(Site::packed(packing)),
                None if list.get(0).is_some_and(|first| first.as_fixed().is_none()) => {
                    self.raise(Site::NOT_INTS);
                }
                None => {}
            }
        } else if let Some((_, _, step)) = value.as_range().and_then(|range| range.compact()) {
            self.elements.set(self.elements.get() | Steps::bit(step));
        } else if value.as_string().is_some_and(|it| !it.is_ascii()) || value.as_range().is_some() {
            self.raise(Site::UNUSUAL);
        }
    }

    fn record_call(
        &self,
        vm: &mut Vm,
        script: Script,
        mut callee: Value,
        mut receiver: Option<Value>,
        args: &[Value],
    ) {
        if let Some(method) = callee.as_method().filter(|_| receiver.is_none()) {
            self.raise(Site::BOUND);
            (callee, receiver) = (method.function, Some(method.receiver));
        }
        match (callee.as_function(), callee.kind()) {
            (Some(function), _) => self.record_target(vm, script, function.proto().value()),
            (_, Some(Kind::Builtin | Kind::Type)) => {
                self.record_target(vm, script, callee);
                self.record_operands(receiver.into_iter().chain(args.iter().copied()));
                let intrinsic = callee.as_builtin().and_then(|it| it.intrinsic);
                if let (Some(Intrinsic::Next), [iterator, ..]) = (intrinsic, args) {
                    Recorder { site: self, vm, script, is_loop: false }.record_nesting(*iterator);
                }
            }
            (_, Some(Kind::Instance)) if receiver.is_none() => {
                self.objects().callables.add(callee.shape());
            }
            _ => self.raise(Site::UNUSUAL),
        }
    }

    #[inline]
    fn record_target(&self, vm: &mut Vm, script: Script, target: Value) {
        if self.objects().targets.add(target) {
            script.proto.keep.get(TIER).push_bounded(vm, target);
        }
    }
}

/// Records how the iterator that a site steps is put together.
struct Recorder<'a> {
    site: &'a Site,
    vm: &'a mut Vm,
    script: Script,
    is_loop: bool,
}

impl Recorder<'_> {
    fn record_nesting(&mut self, iterator: Value) {
        let site = self.site;
        if Types::of(iterator) == Types::OTHER && !site.objects().nestings.are_several() {
            site.objects().nestings.add(Nesting::of(iterator, self));
        }
    }
}

impl Witness for Recorder<'_> {
    fn see_sequence(&mut self, sequence: Value) {
        self.site.record_container(sequence);
    }

    fn see_target(&mut self, proto: Value) -> Option<u8> {
        // The targets of a call are what it calls.
        if !self.is_loop {
            return None;
        }
        self.site.record_target(self.vm, self.script, proto);
        let mut targets = self.site.objects().targets.items.iter();
        targets.position(|it| it.get() == Some(proto)).map(|at| at as u8)
    }
}
