//! Reading text without asking whether it has been made.

use ksjit_runtime::layout;
use ksjit_runtime::operator::CmpOp;

use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{exit, memory};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Known, Op, Repr, TextOp, V, Width};

pub const fn half(offset: u16, part: Effects) -> Access {
    Access { offset, width: Width::Half, part }
}

/// Where the bytes of some text are.
#[derive(Clone, Copy)]
pub struct View {
    pub whole: V,
    pub start: V,
    pub size: V,
    pub chars: V,
}

impl View {
    /// Of a value that is checked to be a str.
    pub fn of(cx: &mut Builder, value: V) -> Built<View> {
        let cell = guess::expect_cell(cx, value, Likely::STR)?;
        Ok(View::of_cell(cx, cell))
    }

    /// Of a cell that is known to be a str or bytes.
    pub fn of_cell(cx: &mut Builder, cell: V) -> View {
        if let Some((TextOp::Part, &[whole, start, size, chars])) =
            cx.emit.graph.deferred_text(cell)
        {
            return View { whole, start, size, chars };
        }
        View::of_whole(cx, cell)
    }

    /// The same, though a slice must then be made.
    pub fn of_whole(cx: &mut Builder, whole: V) -> View {
        let [size, chars] = [layout::TEXT_BYTE_LEN, layout::TEXT_CHAR_LEN]
            .map(|field| memory::load_length(cx, whole, half(field, Effects::NONE)));
        View { whole, start: cx.emit.int(0), size, chars }
    }

    /// As a routine takes it.
    pub fn inputs(self) -> [V; 3] {
        [self.whole, self.start, self.size]
    }

    pub fn data(self, cx: &mut Builder) -> V {
        memory::load(cx, self.whole, Access::word(layout::TEXT_DATA, Effects::NONE), Repr::Raw)
    }

    /// An offset in the view as one in the whole.
    pub fn place(self, cx: &mut Builder, at: V) -> V {
        cx.emit.int_op(IntOp::Add, Repr::Int, at, self.start)
    }

    /// `at` must depend on whatever shows that it is inside.
    pub fn byte_at(self, cx: &mut Builder, at: V) -> V {
        let (data, at) = (self.data(cx), self.place(cx, at));
        let access = Access { offset: 0, width: Width::Byte, part: Effects::NONE };
        memory::load_through(cx, self.whole, data, Some(at), access, Repr::Int)
    }

    /// The byte offset of an index that is at most the length. The view must be of a whole str.
    pub fn offset_of(self, cx: &mut Builder, index: V) -> V {
        match cx.emit.constant(index) {
            Some(0) => index,
            _ if index == self.chars => self.size,
            _ if self.size == self.chars => index,
            _ => {
                let range = Interval::new(0, u32::MAX.into());
                cx.emit.ranged(Op::Text(TextOp::Offset), Repr::Int, &[self.whole, index], range)
            }
        }
    }

    pub fn expect_ascii(self, cx: &mut Builder) -> Built<()> {
        let is_ascii = cx.emit.compare(CmpOp::Eq, self.chars, self.size);
        exit::require(cx, is_ascii, Cause::Elements)
    }
}

/// A str that is made only if something needs it.
pub fn defer(cx: &mut Builder, op: TextOp, inputs: &[V]) -> V {
    cx.emit.typed(Op::Text(op), Repr::Cell, inputs, Known::always(Types::STR))
}

/// The length of a deferred str, if that is known without making it.
pub fn known_length(cx: &mut Builder, text: V) -> Option<V> {
    match cx.emit.graph.deferred_text(text)? {
        (TextOp::Character, _) => Some(cx.emit.int(1)),
        (TextOp::Part, &[.., chars]) => Some(chars),
        _ => None,
    }
}

pub fn byte_length(cx: &mut Builder, text: V) -> V {
    View::of_cell(cx, text).size
}

pub fn byte_at(cx: &mut Builder, text: V, at: V) -> V {
    View::of_cell(cx, text).byte_at(cx, at)
}
