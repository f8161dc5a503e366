//! What each consumer does with an item, in Rust and in kscript. The two must agree in every result,
//! call and error, since `driver.rs` changes from one to the other in mid-loop.

use std::ops::ControlFlow::{self, Break, Continue};

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Builtin, Intrinsic, Res, Value, Vm, fail};

use crate::collection::less;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Consumer {
    Sum,
    Product,
    Fold,
    Count,
    /// Pushes onto the total.
    Collect,
    Min,
    Max,
    Any,
    All,
    Find,
    Position,
    /// The position of the first item that equals what it has in place of a function.
    Index,
    Last,
}

/// A consumer at work.
pub(super) struct Job {
    pub consumer: Consumer,
    /// The consumer's own function, or `none`.
    pub function: Value,
    /// The result, if there are no more items.
    pub total: Value,
    /// The rank of the best item, or the index of the next one.
    pub extra: Value,
}

impl Job {
    #[inline(always)]
    pub fn new(consumer: Consumer, function: Value, total: Value) -> Job {
        Job { consumer, function, total, extra: Value::ZERO }
    }

    #[inline(always)]
    pub fn rank(&self, vm: &mut Vm, item: Value) -> Res {
        if self.function.is_none() { Ok(item) } else { vm.call(self.function, &[item]) }
    }

    /// Breaks if the item has settled the total.
    #[inline(always)]
    pub fn take(&mut self, vm: &mut Vm, item: Value) -> Res<ControlFlow<()>> {
        let (total, function) = (self.total, self.function);
        match self.consumer {
            Consumer::Sum => self.total = add(vm, total, item)?,
            Consumer::Product => self.total = vm.binary(BinOp::Mul, total, item)?,
            Consumer::Fold => self.total = vm.call(function, &[total, item])?,
            Consumer::Count if function.is_none() || vm.passes(function, item)? => {
                self.total = Value::small(total.small_unchecked() + 1);
            }
            Consumer::Collect => push(vm, total, item)?,
            Consumer::Min | Consumer::Max => {
                // Of equal values the first wins.
                let (rank, best) = (self.rank(vm, item)?, self.extra);
                let is_min = self.consumer == Consumer::Min;
                if if is_min { less(vm, rank, best)? } else { less(vm, best, rank)? } {
                    (self.total, self.extra) = (item, rank);
                }
            }
            Consumer::Any if vm.passes(function, item)? => return self.settle(Value::TRUE),
            Consumer::All if !vm.passes(function, item)? => return self.settle(Value::FALSE),
            Consumer::Find if vm.passes(function, item)? => return self.settle(item),
            Consumer::Position if vm.passes(function, item)? => return self.settle(self.extra),
            Consumer::Index if vm.same_item(item, function)? => return self.settle(self.extra),
            Consumer::Position | Consumer::Index => {
                self.extra = Value::small(self.extra.small_unchecked() + 1);
            }
            Consumer::Last => self.total = item,
            Consumer::Count | Consumer::Any | Consumer::All | Consumer::Find => {}
        }
        Ok(Continue(()))
    }

    #[inline(always)]
    fn settle(&mut self, total: Value) -> Res<ControlFlow<()>> {
        self.total = total;
        Ok(Break(()))
    }
}

impl Consumer {
    /// A program whose result is a function that does the rest of the job. It needs [`HELPERS`].
    pub fn source(self, has_function: bool) -> String {
        let applied = if has_function { "f(x)" } else { "x" };
        let step = match self {
            Consumer::Sum => {
                "if isinst(x, str) && !isinst(total, str), refuse(x)\ntotal = total + x".into()
            }
            Consumer::Product => "total = total * x".into(),
            Consumer::Fold => "total = f(total, x)".into(),
            Consumer::Count if has_function => "if f(x), total += 1".into(),
            Consumer::Count => "total += 1".into(),
            Consumer::Collect => "push(total, x)".into(),
            Consumer::Min | Consumer::Max => {
                let is_min = self == Consumer::Min;
                let (a, b) = if is_min { ("rank", "extra") } else { ("extra", "rank") };
                format!(
                    "rank = {applied}
                    kind = type(rank)
                    is_plain = kind === int || kind === float || kind === str || kind === tuple
                    if ({a} < {b} if is_plain && type(extra) === kind else less({a}, {b})) {{
                        extra = rank; total = x
                    }}"
                )
            }
            Consumer::Any => format!("if {applied}, ret true"),
            Consumer::All => format!("if !{applied}, ret false"),
            Consumer::Find => "if f(x), ret x".into(),
            Consumer::Position => "if f(x), ret extra\nextra += 1".into(),
            Consumer::Index => "if x === f || x == f, ret extra\nextra += 1".into(),
            Consumer::Last => "total = x".into(),
        };
        let name = format!("{self:?}_loop").to_lowercase();
        format!(
            "func {name}(items, f, total, extra) {{
                for x in items {{
                    {step}
                }}
                ret total
            }}
            {name}"
        )
    }
}

/// What the kscript calls where it has no operator of the same meaning.
pub(super) static HELPERS: &[Builtin] = &[
    Builtin::new("refuse(item)", "Throws for a str in a sum.", |vm, args| cannot_sum(vm, args[0])),
    Builtin::new("less(a, b)", "The order of min and max.", |vm, args| {
        less(vm, args[0], args[1]).map(Value::bool)
    }),
    Builtin::new("push(items, item)", "Appends, whatever the list's type.", |vm, args| {
        push(vm, args[0], args[1]).map(|()| Value::NONE)
    })
    .intrinsic(Intrinsic::ListPush),
];

#[inline(always)]
fn add(vm: &mut Vm, total: Value, item: Value) -> Res {
    if let (Some(a), Some(b)) = (total.as_small(), item.as_small()) {
        return Ok(vm.int(a + b));
    }
    match (total.as_float(), item.as_real()) {
        (Some(a), Some(b)) => Ok(Value::float(a + b)),
        _ if item.as_string().is_some() && total.as_string().is_none() => cannot_sum(vm, item),
        _ => vm.binary(BinOp::Add, total, item),
    }
}

#[cold]
fn cannot_sum(vm: &mut Vm, text: Value) -> Res {
    fail!(vm, TypeError, "Cannot sum the str {}; use 'join'", vm.describe(text)?)
}

#[inline(always)]
fn push(vm: &mut Vm, list: Value, item: Value) -> Res<()> {
    list.as_list().map_or(Ok(()), |list| list.push(vm, item))
}
