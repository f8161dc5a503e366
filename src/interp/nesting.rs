//! How a builtin iterator is put together, as feedback for the loop or the `next` that steps it.

use ksjit_runtime::object::Class;
use ksjit_runtime::ops::{Part, Parts, TableIterator};
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Kind, Value};

use super::feedback::Types;

const MAX_LINKS: usize = 12;

/// What a `map` or a `filter` calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    Nothing,
    /// A function that takes just its arguments, by its place among the site's targets.
    Script(u8),
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    /// A list, a tuple, a range or a str, which the adaptor before it walks by position.
    Sequence(Types),
    Cursor,
    Enumerate,
    Zip(u8),
    Reversed,
    Table(Part),
    Map(Callee),
    SpreadMap(Callee),
    Filter(Callee),
    Generator,
    /// An object that has a `__next`.
    Object(ShapeId),
    /// An iterator that the runtime steps.
    Other,
}

impl Link {
    pub fn may_call(self) -> bool {
        use Link::{Cursor, Enumerate, Reversed, Sequence, Table, Zip};
        !matches!(self, Sequence(_) | Cursor | Enumerate | Zip(_) | Reversed | Table(_))
    }
}

/// Each adaptor comes before its sources: `enumerate(zip(xs, reversed(ys)))` is
/// `Enumerate Zip Sequence Reversed Sequence`. It is empty if native code cannot step the iterator.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Nesting([Option<Link>; MAX_LINKS]);

/// The site that is recording.
pub(super) trait Witness {
    fn see_sequence(&mut self, sequence: Value);

    /// The place of a prototype's cell among the site's targets, if there is room for it.
    fn see_target(&mut self, proto: Value) -> Option<u8>;
}

impl Nesting {
    #[inline]
    pub(super) fn of(iterator: Value, witness: &mut impl Witness) -> Nesting {
        let mut survey = Survey { links: Nesting::default(), parts: [Value::NONE; _], len: 0 };
        let is_whole = survey.add(iterator, true, witness).is_some();
        if is_whole && survey.links.0[0] != Some(Link::Other) {
            survey.links
        } else {
            Nesting::default()
        }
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
    /// `is_first` if a step takes nothing from any other source before it comes to this part.
    fn add(&mut self, part: Value, is_first: bool, witness: &mut impl Witness) -> Option<()> {
        let (types, parts) = (Types::of(part), Parts::of(part));
        // An iterator that is there twice, as in `zip(it, it)`, would have to see its own step.
        if self.len == MAX_LINKS || (parts.is_some() && self.parts.contains(&part)) {
            return None;
        }
        let link = match &parts {
            Some(parts) => adaptor_link(part, parts, is_first, witness),
            None if types.meets(Types::LIST | Types::TUPLE | Types::RANGE | Types::STR) => {
                witness.see_sequence(part);
                Link::Sequence(types)
            }
            None if types == Types::GENERATOR => Link::Generator,
            None if types == Types::OBJECT => Link::Object(part.shape()),
            None if part.kind() == Some(Kind::Native) => Link::Other,
            None => return None,
        };
        (self.links.0[self.len], self.parts[self.len]) = (Some(link), part);
        self.len += 1;
        let Some(parts) = parts.filter(|_| !matches!(link, Link::Table(_) | Link::Other)) else {
            return Some(());
        };
        let mut sources = parts.sources().iter().enumerate();
        sources.try_for_each(|(nth, &source)| self.add(source, is_first && nth == 0, witness))
    }
}

fn adaptor_link(part: Value, parts: &Parts, is_first: bool, witness: &mut impl Witness) -> Link {
    let source = parts.sources()[0];
    let mut callee = |count: usize| match parts.function.as_function() {
        Some(it) if it.proto().arity == count => {
            witness.see_target(it.proto().value()).map_or(Callee::Other, Callee::Script)
        }
        _ if parts.function.is_none() => Callee::Nothing,
        _ => Callee::Other,
    };
    match parts.class {
        Class::Cursor => Link::Cursor,
        Class::Enumerate => Link::Enumerate,
        Class::Zip2 | Class::Zip3 => Link::Zip(parts.sources().len() as u8),
        Class::Reversed if source.quick_len().is_some() => Link::Reversed,
        Class::Table if let Some(it) = part.as_native::<TableIterator>() => Link::Table(it.part()),
        Class::Map => Link::Map(callee(1)),
        Class::SpreadMap if let Some(row) = Parts::of(source) => {
            Link::SpreadMap(callee(row.sources().len()))
        }
        // An item that fails its test starts the loop's next turn, so nothing may have been taken.
        Class::Filter if is_first => Link::Filter(callee(1)),
        _ => Link::Other,
    }
}
