//! Input and output.

mod console;

pub use console::FUNCTIONS;
