//! Strs and bytes. A character is mostly just its code, and a slice just its place in another str:
//!
//! ```text
//! c = text[i]             v1 = Decode data, Offset(text, i)    v2 = Character v1
//! c == 'é'                v3 = Compare v1, 233
//! text[i:i + 3] == 'the'  v4 = Part text, start, size, count   then a test of size, and three loads
//! ```
//!
//! Nothing here uses `v2` or `v4`, so they are made only if an exit is taken (see `ssa/text.rs`).

mod character;
mod compare;
mod conversion;
mod method;
mod slice;
mod view;

pub use character::{at_index, from_int, indexed_length, next_character, ordinal};
pub use compare::{compare, contains};
pub use conversion::{binary, field, join, of, parse};
pub use method::call_method;
pub use slice::{find_key, made_here, slice};
pub use view::{byte_at, byte_length, half, known_length};
