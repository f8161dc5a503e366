//! Control flow: the walk over a function, and what happens to the state where paths part and meet.

pub mod entry;
pub mod flow;
mod form;
pub mod inline;
pub mod loops;
pub mod merge;
pub mod plan;
pub mod throw;
pub mod walk;
