//! How a builtin iterator is put together, as feedback for the loop or the `next` that steps it.

use ksjit_runtime::Value;
use ksjit_runtime::ops::{Enumerate, Part, Reversed, StoredCursor, TableIterator, Zip};

use super::feedback::Types;

const MAX_LINKS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    /// A list, a tuple, a range or a str, which the adaptor before it walks by position.
    Sequence(Types),
    Cursor,
    Enumerate,
    Zip,
    Reversed,
    Table(Part),
}

/// Each adaptor comes before its sources: `enumerate(zip(xs, reversed(ys)))` is
/// `Enumerate Zip Sequence Reversed Sequence`. It is empty if native code cannot step the iterator.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Nesting([Option<Link>; MAX_LINKS]);

impl Nesting {
    /// `visit` is shown each sequence.
    #[inline]
    pub(super) fn of(iterator: Value, mut visit: impl FnMut(Value)) -> Nesting {
        let mut survey = Survey { links: Nesting::default(), parts: [Value::NONE; _], len: 0 };
        let is_whole = survey.add(iterator, &mut visit).is_some();
        if is_whole { survey.links } else { Nesting::default() }
    }

    pub fn links(&self) -> impl Iterator<Item = Link> + use<> {
        self.0.into_iter().flatten()
    }
}

struct Survey {
    links: Nesting,
    parts: [Value; MAX_LINKS],
    len: usize,
}

impl Survey {
    fn add(&mut self, part: Value, visit: &mut impl FnMut(Value)) -> Option<()> {
        let types = Types::of(part);
        let (link, sources) = if types.meets(Types::LIST | Types::TUPLE | Types::RANGE | Types::STR)
        {
            visit(part);
            (Link::Sequence(types), [None; 2])
        } else if types != Types::OTHER || self.parts.contains(&part) {
            // An iterator that is there twice, as in `zip(it, it)`, would have to see its own step.
            return None;
        } else if let Some(it) = part.as_native::<Enumerate>() {
            (Link::Enumerate, [Some(it.source()), None])
        } else if let Some(it) = part.as_native::<Zip<2>>() {
            (Link::Zip, it.sources().map(Some))
        } else if let Some(it) = part.as_native::<StoredCursor>() {
            (Link::Cursor, [Some(it.source()), None])
        } else if let Some(it) = part.as_native::<Reversed>() {
            it.source().quick_len()?;
            (Link::Reversed, [Some(it.source()), None])
        } else {
            (Link::Table(part.as_native::<TableIterator>()?.part), [None; 2])
        };
        // A step in a table cannot be taken back, so no check may follow it.
        if self.len == MAX_LINKS || self.links.links().any(|it| matches!(it, Link::Table(_))) {
            return None;
        }
        (self.links.0[self.len], self.parts[self.len]) = (Some(link), part);
        self.len += 1;
        sources.into_iter().flatten().try_for_each(|source| self.add(source, visit))
    }
}
