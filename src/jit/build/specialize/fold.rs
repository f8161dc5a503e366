//! A comprehension that feeds `sum` or one of its kin. `interp/fold.rs` has the meaning.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Intrinsic, Value};

use super::{arithmetic, compare, integer, intrinsic};
use crate::interp::feedback::Types;
use crate::interp::fold;
use crate::ir::Consumer;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, invoke};
use crate::jit::routines::collection;
use crate::jit::ssa::{IntOp, Repr, V};

pub fn start(cx: &mut Builder, consumer: Consumer, callee: V) -> Option<V> {
    let partial = fold::first_partial(consumer, cx.value_of(callee)?)?;
    Some(cx.constant(partial))
}

pub fn step(cx: &mut Builder, consumer: Consumer, partial: V, item: V) -> Built {
    let (left, right) = (guess::likely(cx, partial, 0), guess::likely(cx, item, 1));
    let are_within = |types: Types| (left | right).without(Types::NONE).within(types);
    let folded = match consumer {
        Consumer::Sum if (left | right).within(Types::INT | Types::FLOAT | Types::BOOL) => {
            arithmetic::binary(cx, BinOp::Add, partial, item)?
        }
        Consumer::Len if left == Likely::SMALL => {
            let one = cx.emit.int(1);
            integer::binary(cx, BinOp::Add, (partial, left), (one, Likely::SMALL))?
        }
        Consumer::Min | Consumer::Max
            if !right.meets(Types::NONE)
                && (are_within(Types::INT64) || are_within(Types::REAL)) =>
        {
            Some(extreme(
                cx,
                consumer,
                (partial, left.without(Types::NONE) | right),
                (item, right),
            )?)
        }
        Consumer::Any | Consumer::All if left == Likely::BOOL && right.is_machine_int() => {
            let partial = guess::expect(cx, partial, left)?;
            let outcome = compare::truth(cx, item, right)?.expect("a number");
            let truth = flow::settle(cx, outcome)?;
            let op = if consumer == Consumer::Any { IntOp::Or } else { IntOp::And };
            Some(cx.emit.int_op(op, Repr::Bool, partial, truth))
        }
        _ => None,
    };
    folded.map_or_else(|| by_routine(cx, consumer, partial, item), Ok)
}

fn extreme(cx: &mut Builder, consumer: Consumer, best: (V, Likely), item: (V, Likely)) -> Built {
    let which = if consumer == Consumer::Min { Intrinsic::Min } else { Intrinsic::Max };
    let (checked, is_first) =
        (guess::expect(cx, item.0, item.1)?, convert::is_word(cx, best.0, Value::NONE));
    flow::either(cx, is_first, |cx, is_first| match is_first {
        true => Ok(checked),
        false => Ok(intrinsic::extreme(cx, which, &[best, item])?.expect("numbers")),
    })
}

fn by_routine(cx: &mut Builder, consumer: Consumer, partial: V, item: V) -> Built {
    let [partial, item] = [partial, item].map(|it| convert::tagged(cx, it));
    let inputs = [cx.vm_address(), cx.emit.raw(consumer as usize), partial, item];
    invoke::attempt_to_make(cx, collection::fold(), &inputs)
}

/// The result of the call, where the partial one is likely to be just that.
pub fn finish(cx: &mut Builder, partial: V) -> Built<Option<V>> {
    let likely = guess::likely(cx, partial, 1);
    let is_final = !likely.meets(Types::LIST | Types::NONE | Types::SHAPED);
    is_final.then(|| guess::expect(cx, partial, likely)).transpose()
}
