//! Input and output: `print`, `open`, `input`, and the stream types that module `io` names.
//!
//! Each file uses only those above it, and names them directly, not by what is exported here.
//!
//! | File | Job |
//! |---|---|
//! | `path` | Paths as arguments |
//! | `request` | Modes, data to write, origins to seek from |
//! | `codec` | How bytes stand for text |
//! | `position` | From positions in characters to offsets, and back |
//! | `child` | The pipes to a child process, served together |
//! | `descriptor` | The system's open files, and their numbers |
//! | `file` | A buffer on a descriptor |
//! | `file_stream` | That as a script's value |
//! | `acquire` | Getting a descriptor |
//! | `memory` | A stream on a buffer in memory |
//! | `stream` | `io.BaseIO`: the methods of both kinds of stream |
//! | `memory_types` | `io.StringIO` and `io.BytesIO` |
//! | `open` | `io.FileIO` and the other ways to open a file |
//! | `console` | `print`, `input` and the standard streams |

mod acquire;
mod child;
mod codec;
mod console;
mod descriptor;
mod file;
mod file_stream;
mod memory;
mod memory_types;
mod open;
mod path;
mod position;
mod request;
mod stream;

pub use acquire::{expect_descriptor, with_spare_descriptors};
pub use child::ChildPipes;
pub use console::{FUNCTIONS, define_standard_streams};
pub use descriptor::Descriptor;
pub(crate) use file::flush_all_files;
pub use file::{OpenFile, flush_files};
pub use file_stream::as_file;
pub use memory_types::{BYTES_IO, STRING_IO};
pub use open::{FDOPEN, FILE_IO, RAW_IO, new_pipe_stream};
pub use path::{ScriptPath, expect_path, path_error};
pub use stream::BASE_IO;
