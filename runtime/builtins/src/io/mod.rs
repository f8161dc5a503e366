//! Input and output: `print`, `open`, `input`, and the stream types that module `io` names.
//!
//! [`stream`] has the methods that scripts see. They act on a `memory` stream or on a `file`, which
//! buffers a `descriptor` and reads its text through a `codec`. The descriptors of a `child` are
//! served together.

mod child;
mod codec;
mod console;
mod descriptor;
mod file;
mod memory;
mod open;
mod path;
mod position;
mod stream;

pub use child::ChildPipes;
pub use console::{FUNCTIONS, define_standard_streams};
pub use descriptor::{Descriptor, expect_descriptor, with_spare_descriptors};
pub(crate) use file::flush_all_files;
pub use file::{OpenFile, flush_files};
pub use memory::{BYTES_IO, STRING_IO};
pub use open::{FDOPEN, FILE_IO, RAW_IO, as_file, new_pipe_stream};
pub use path::{ScriptPath, expect_path, path_error};
pub use stream::BASE_IO;
