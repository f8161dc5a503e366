//! The operations on strs.
//!
//! Those that make a str and cannot fail are *deferred*: a snapshot holds their inputs, and an exit
//! makes the str. The builder reads such a str through its inputs too, so mostly nothing needs it, and
//! dead code removal drops the node.

use ksjit_runtime::Powers;

use super::{Graph, Op, V};

/// Each comment starts with the inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub enum TextOp {
    /// `(str, index)`: the byte offset of a character or of the end.
    Offset,
    /// `(bytes, offset)`: the code of the character that starts there.
    Decode,
    /// `(bytes)`: whether there is room for a str of that size.
    Fits,
    /// `(code)`: the str of one character. Deferred.
    Character,
    /// `(str, offset, bytes, characters)`: that part of it, for which there is room. Deferred.
    Part,
    /// `(value)`: the text of a 64-bit int or a float. Deferred.
    Number,
    /// `(values...)`: their texts joined, or empty if that might run script code.
    Join,
    /// `(format, values...)`: `format % values`, or empty.
    Printf,
}

impl TextOp {
    pub fn powers(self) -> Powers {
        match self {
            TextOp::Offset | TextOp::Decode => Powers::NONE,
            TextOp::Character | TextOp::Part | TextOp::Number => Powers::COLLECT,
            TextOp::Fits | TextOp::Join | TextOp::Printf => Powers::COLLECT | Powers::THROW,
        }
    }
}

impl Graph {
    /// How a deferred str is made.
    pub fn deferred_text(&self, value: V) -> Option<(TextOp, &[V])> {
        let node = &self[self.root(value)];
        match node.op {
            Op::Text(op @ (TextOp::Character | TextOp::Part | TextOp::Number)) => {
                Some((op, &node.inputs))
            }
            _ => None,
        }
    }
}
