//! As much of the text of MIR as the lint needs.

use std::collections::BTreeMap;

pub const BORROWED_TEXT: [&str; 4] =
    ["&str", "&[u8]", "std::borrow::Cow<'_, str>", "std::borrow::Cow<'_, [u8]>"];

/// A function, a closure or a constant.
#[derive(Default)]
pub struct Body {
    pub name: String,
    /// The type of each variable and temporary, by its name, such as `_3`.
    pub locals: BTreeMap<String, String>,
    /// Each struct, enum and closure that is made: its type, and the types of its fields.
    pub aggregates: Vec<(String, String)>,
    /// The types that `Vm::state` returns.
    pub states: Vec<String>,
}

pub fn parse(text: &str) -> Vec<Body> {
    let mut bodies: Vec<Body> = Vec::new();
    for line in text.lines() {
        if let Some(head) = ["fn ", "const ", "static "].iter().find_map(|it| line.strip_prefix(it))
        {
            bodies.push(Body::new(head));
        } else if let (Some(body), Some(statement)) = (bodies.last_mut(), line.strip_suffix(';')) {
            body.add(statement.trim_start());
        }
    }
    bodies
}

impl Body {
    fn new(head: &str) -> Body {
        let (name, mut rest) =
            head.split_at(head.find("(_1: ").or(head.find("()")).unwrap_or(head.len()));
        let mut body = Body { name: name.to_owned(), ..Body::default() };
        while let Some((local, after)) = rest.trim_start_matches(['(', ',', ' ']).split_once(": ")
            && local.starts_with('_')
        {
            let ty;
            (ty, rest) = after.split_at(end(after, ","));
            body.locals.insert(local.to_owned(), ty.to_owned());
        }
        body
    }

    fn add(&mut self, statement: &str) {
        if let Some((local, ty)) = statement.strip_prefix("let ").and_then(|it| it.split_once(": "))
        {
            self.locals.insert(local.trim_start_matches("mut ").to_owned(), ty.to_owned());
        } else if let Some((local, value)) = statement.split_once(" = ")
            && let Some(ty) = self.locals.get(local)
        {
            let is_copy = ["copy ", "move ", "const ", "&"].iter().any(|it| value.starts_with(it));
            if value.contains("Vm::state::<") {
                self.states.push(ty.clone());
            } else if !is_copy && !value.contains(") -> [") && !value.contains(") -> bb") {
                // What precedes the fields is the type's own name.
                let fields =
                    value.split_once(" { ").or(value.split_once('(')).map_or("", |it| it.1);
                let types = names(fields).map(|name| self.locals.get(name).map_or("", |ty| ty));
                let fields = types.chain([fields]).collect::<Vec<_>>().join(", ");
                self.aggregates.push((ty.clone(), fields));
            }
        }
    }
}

/// Where `text` has one of `stops` outside any brackets, or closes a bracket that it did not open.
fn end(text: &str, stops: &str) -> usize {
    let mut depth = 0;
    for (at, ch) in text.char_indices() {
        match ch {
            '>' if text[..at].ends_with('-') => {}
            '<' | '(' | '[' | '{' => depth += 1,
            '>' | ')' | ']' | '}' if depth == 0 => return at,
            '>' | ')' | ']' | '}' => depth -= 1,
            _ if depth == 0 && stops.contains(ch) => return at,
            _ => {}
        }
    }
    text.len()
}

fn is_in_path(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_' || ch == ':'
}

/// The paths and closures in a type, other than in the signature of a function, which holds nothing.
/// Each of [`BORROWED_TEXT`] is one name.
pub fn names(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        while let Some(first) = text.chars().next() {
            let is_signature = ["fn(", "dyn ", "for<"].iter().any(|it| text.starts_with(it));
            let borrowed = BORROWED_TEXT
                .into_iter()
                .find(|it| text.strip_prefix(it).is_some_and(|rest| !rest.starts_with(is_in_path)));
            let (length, is_name) = match borrowed {
                Some(name) => (name.len(), true),
                None if is_signature => (end(text, ","), false),
                None if text.starts_with("{closure@") => (end(&text[1..], "") + 2, true),
                None if is_in_path(first) => {
                    (text.find(|ch| !is_in_path(ch)).unwrap_or(text.len()), true)
                }
                None => (first.len_utf8(), false),
            };
            let name;
            (name, text) = text.split_at(length.min(text.len()));
            if is_name {
                return Some(name.trim_end_matches(':'));
            }
        }
        None
    })
}

/// Each generic type inside `ty`, with its arguments.
pub fn generics(ty: &str) -> impl Iterator<Item = (&str, &str)> {
    ty.match_indices('<').map(|(at, _)| {
        let (before, after) = (&ty[..at], &ty[at + 1..]);
        (&before[before.trim_end_matches(is_in_path).len()..], &after[..end(after, "")])
    })
}
