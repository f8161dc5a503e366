//! `util.Bitset`: a set of ints from 0 up, with a bit for each up to the greatest.

use std::cell::{Cell, RefCell};

use ksjit_builtins::argument::given;
use ksjit_builtins::collection::{repr_items, unhashable};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Obj, Payload, Res, TypeDef, Value, Vm, fail};
use num_bigint::BigUint;

use super::{finish_copy, instantiate, opening};

pub(super) static BITSET: TypeDef =
    TypeDef::new("util.Bitset", "A set of ints from 0 up, a bit each.", MEMBERS)
        .iterable()
        .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("util.Bitset.__new(tp, *args)", "An empty set.", |vm, args| {
        instantiate(vm, args, &BITSET, Bitset::default())
    }),
    Builtin::new(
        "util.Bitset.__init(self, objs=none)",
        "Adds the items of an iterable, or the positions of an int's one bits.",
        init,
    ),
    Builtin::new("util.Bitset.__repr(self)", "The call that makes it.", |vm, args| {
        let set = receiver(vm, args)?;
        let members = std::iter::successors(set.first_from(0), |&last| set.first_from(last + 1));
        repr_items(vm, args[0], [&opening(vm, args[0], '['), "])"], members.map(Value::size))
    }),
    Builtin::new("util.Bitset.__len(self)", "The number of members.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.len.get()))
    }),
    Builtin::new(
        "util.Bitset.__iter(self)",
        "An iterator over the members, least first.",
        |vm, args| {
            let set = receiver(vm, args)?;
            Ok(vm.new_iterator(Walk { set, from: Cell::new(0) }))
        },
    ),
    Builtin::new("util.Bitset.__contains(self, n)", "Whether n is a member.", contains),
    Builtin::new("util.Bitset.__int(self)", "The int with a one bit for each member.", to_int),
    Builtin::new("util.Bitset.__eq(L, R)", "Has the same members.", |_, args| {
        compare(CmpOp::Eq, args)
    }),
    Builtin::new("util.Bitset.__lt(L, R)", "Proper subset.", |_, args| compare(CmpOp::Lt, args)),
    Builtin::new("util.Bitset.__le(L, R)", "Subset.", |_, args| compare(CmpOp::Le, args)),
    Builtin::new("util.Bitset.__gt(L, R)", "Proper superset.", |_, args| compare(CmpOp::Gt, args)),
    Builtin::new("util.Bitset.__ge(L, R)", "Superset.", |_, args| compare(CmpOp::Ge, args)),
    Builtin::new("util.Bitset.__binior(L, R)", "The members of either.", |vm, args| {
        combine(vm, args, |a, b| a | b)
    }),
    Builtin::new("util.Bitset.__binand(L, R)", "The members of both.", |vm, args| {
        combine(vm, args, |a, b| a & b)
    }),
    Builtin::new("util.Bitset.__sub(L, R)", "The members of L alone.", |vm, args| {
        combine(vm, args, |a, b| a & !b)
    }),
    Builtin::new("util.Bitset.__binxor(L, R)", "The members of just one.", |vm, args| {
        combine(vm, args, |a, b| a ^ b)
    }),
    Builtin::new("util.Bitset.__copy(self)", "A set of the same members.", copy),
    Builtin::new("util.Bitset.__deepcopy(self, copier)", "A set of the same members.", copy),
    Builtin::new("util.Bitset.add(self, *ns)", "Adds members.", |vm, args| {
        let set = receiver(vm, args)?;
        args[1..].iter().try_for_each(|&member| set.add(vm, member)).map(|()| Value::NONE)
    }),
    Builtin::new("util.Bitset.rem(self, *ns)", "Removes those that are members.", remove),
    Builtin::new("util.Bitset.pop(self)", "Removes the least member and gives it.", pop),
    Builtin::new("util.Bitset.clear(self)", "Removes all members.", |vm, args| {
        let set = receiver(vm, args)?;
        set.words.take();
        set.len.set(0);
        Ok(Value::NONE)
    }),
];

const WORD_BITS: usize = u64::BITS as usize;

#[derive(Clone, Default)]
struct Bitset {
    words: RefCell<Vec<u64>>,
    len: Cell<usize>,
    /// No member is less. It makes popping them all linear.
    floor: Cell<usize>,
}

impl Payload for Bitset {
    fn external_bytes(&self) -> usize {
        self.words.borrow().capacity() * size_of::<u64>()
    }
}

/// The index of a member's word, and its bit there.
fn locate(member: usize) -> (usize, u64) {
    (member / WORD_BITS, 1 << (member % WORD_BITS))
}

/// The words of two sets in pairs, with zeros for the shorter.
fn aligned<'a>(left: &'a [u64], right: &'a [u64]) -> impl Iterator<Item = (u64, u64)> + 'a {
    let word = |words: &[u64], at: usize| words.get(at).copied().unwrap_or(0);
    (0..left.len().max(right.len())).map(move |at| (word(left, at), word(right, at)))
}

fn count_ones(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

impl Bitset {
    fn has(&self, member: usize) -> bool {
        let (at, bit) = locate(member);
        self.words.borrow().get(at).is_some_and(|word| word & bit != 0)
    }

    fn first_from(&self, from: usize) -> Option<usize> {
        let ((start, bit), words) = (locate(from.max(self.floor.get())), self.words.borrow());
        let first = words.get(start)? & !(bit - 1);
        let later = words[start + 1..].iter().copied();
        let (word, at) =
            [first].into_iter().chain(later).zip(start..).find(|&(word, _)| word != 0)?;
        Some(at * WORD_BITS + word.trailing_zeros() as usize)
    }

    /// Makes sure of at least this many words.
    fn grow(&self, vm: &mut Vm, count: usize) -> Res<()> {
        let capacity = self.words.borrow().capacity();
        if count > capacity {
            let wanted = count.max(capacity + capacity / 2);
            vm.reserve(wanted.saturating_mul(size_of::<u64>()))?;
            vm.heap.note_external((wanted - capacity) * size_of::<u64>());
            let mut words = self.words.borrow_mut();
            let additional = wanted - words.len();
            words.reserve_exact(additional);
        }
        let mut words = self.words.borrow_mut();
        if count > words.len() {
            words.resize(count, 0);
        }
        Ok(())
    }

    fn add(&self, vm: &mut Vm, member: Value) -> Res<()> {
        let Ok(member) = usize::try_from(vm.expect_i64("n", member)?) else {
            return fail!(
                vm,
                ValError,
                "A Bitset cannot hold {}, which is negative",
                vm.describe(member)?
            );
        };
        if !self.has(member) {
            let (at, bit) = locate(member);
            self.grow(vm, at + 1)?;
            self.words.borrow_mut()[at] |= bit;
            self.len.set(self.len.get() + 1);
            self.floor.set(self.floor.get().min(member));
        }
        Ok(())
    }

    fn remove(&self, member: usize) {
        if self.has(member) {
            let (at, bit) = locate(member);
            self.words.borrow_mut()[at] &= !bit;
            self.len.set(self.len.get() - 1);
        }
    }
}

/// Goes by value, so the set may change meanwhile, as in a sieve.
struct Walk {
    set: Obj<Bitset>,
    from: Cell<usize>,
}

impl Payload for Walk {
    const IS_ITERATOR: bool = true;

    fn next(&self, _: &mut Vm) -> Res<Option<Value>> {
        let member = self.set.first_from(self.from.get());
        self.from.set(member.map_or(usize::MAX, |member| member + 1));
        Ok(member.map(Value::size))
    }
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Bitset>> {
    vm.expect_self("a util.Bitset", args[0])
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    let Some(source) = given(args, 1) else { return Ok(Value::NONE) };
    let Some(int) = source.as_int() else {
        return vm.for_each(source, |vm, member| set.add(vm, member)).map(|()| Value::NONE);
    };
    if int.is_negative() {
        return fail!(
            vm,
            ValError,
            "A Bitset cannot be made from {}, which is negative",
            vm.describe(source)?
        );
    }
    let int = int.to_big();
    set.grow(vm, int.iter_u64_digits().len())?;
    let mut words = set.words.borrow_mut();
    words.iter_mut().zip(int.iter_u64_digits()).for_each(|(word, digit)| *word |= digit);
    set.len.set(count_ones(&words));
    set.floor.set(0);
    Ok(Value::NONE)
}

fn contains(vm: &mut Vm, args: &[Value]) -> Res {
    let (set, int) = (receiver(vm, args)?, vm.try_integral(args[1])?);
    let member = int.and_then(Value::as_small).and_then(|n| usize::try_from(n).ok());
    Ok(member.is_some_and(|member| set.has(member)).into())
}

fn to_int(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    vm.reserve(2 * set.external_bytes())?;
    let halves =
        set.words.borrow().iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect();
    Ok(vm.big(BigUint::new(halves).into()))
}

fn operands(args: &[Value]) -> Option<(Obj<Bitset>, Obj<Bitset>)> {
    args[0].as_native().zip(args[1].as_native())
}

fn compare(op: CmpOp, args: &[Value]) -> Res {
    let Some((left, right)) = operands(args) else { return Ok(Value::UNDEFINED) };
    let (inner, outer) =
        if matches!(op, CmpOp::Gt | CmpOp::Ge) { (right, left) } else { (left, right) };
    let is_subset = aligned(&inner.words.borrow(), &outer.words.borrow()).all(|(a, b)| a & !b == 0);
    Ok((is_subset && op.test(left.len.get(), right.len.get())).into())
}

fn combine(vm: &mut Vm, args: &[Value], operator: impl Fn(u64, u64) -> u64) -> Res {
    let Some((left, right)) = operands(args) else { return Ok(Value::UNDEFINED) };
    vm.reserve(left.external_bytes().max(right.external_bytes()))?;
    let words: Vec<u64> =
        aligned(&left.words.borrow(), &right.words.borrow()).map(|(a, b)| operator(a, b)).collect();
    let (ty, len) = (vm.type_for(&BITSET), Cell::new(count_ones(&words)));
    Ok(vm.new_native(ty, Bitset { words: RefCell::new(words), len, floor: Cell::new(0) }).value())
}

fn copy(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    vm.reserve(set.external_bytes())?;
    finish_copy(vm, args, Bitset::clone(&set), &[])
}

fn remove(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    for &member in &args[1..] {
        if let Ok(member) = usize::try_from(vm.expect_i64("n", member)?) {
            set.remove(member);
        }
    }
    Ok(Value::NONE)
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    let Some(least) = set.first_from(0) else {
        return fail!(vm, KeyError, "Cannot pop from an empty Bitset");
    };
    set.remove(least);
    set.floor.set(least + 1);
    Ok(Value::size(least))
}
