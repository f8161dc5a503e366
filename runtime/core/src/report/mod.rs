//! The text that reports an uncaught exception.
//!
//! The exception comes first and its causes after it, so the first line always says what ended the
//! program. Making a report cannot fail: whatever script code throws on the way is dropped.

mod fold;
mod suggest;

use std::fmt::Write;
use std::rc::Rc;

use self::fold::{Entry, fold};
use crate::error::Frame;
use crate::source::Source;
use crate::{Core, Res, Sym, Value, Vm};

/// The most causes that a report shows.
const MAX_CAUSES: usize = 8;

#[derive(Clone, Copy)]
struct Palette {
    error: &'static str,
    strong: &'static str,
    faint: &'static str,
    reset: &'static str,
}

const PLAIN: Palette = Palette { error: "", strong: "", faint: "", reset: "" };
const COLORED: Palette =
    Palette { error: "\x1b[1;31m", strong: "\x1b[1m", faint: "\x1b[2m", reset: "\x1b[0m" };

impl Vm {
    /// The whole report, ending in a newline.
    pub fn report(&mut self, exception: Value, color: bool) -> String {
        let palette = if color { COLORED } else { PLAIN };
        let mut text = self.report_one(exception, palette);
        let (shown, mut current) = (self.new_list(&[exception]), exception);
        while let Some(cause) = self.own_attribute(current, Sym::CAUSE)
            && self.is_instance(cause, Core::Exception)
            && !shown.iter().any(|it| it == cause)
        {
            if shown.len() > MAX_CAUSES {
                text += "\nEarlier causes are not shown.\n";
                break;
            }
            text += "\nThis happened while handling:\n";
            text += &self.report_one(cause, palette);
            shown.push_bounded(self, cause);
            current = cause;
        }
        text
    }

    fn report_one(&mut self, exception: Value, palette: Palette) -> String {
        let Palette { error, strong, reset, .. } = palette;
        // `__str` could throw the exception anew, which would replace its frames.
        let stack = call_stack(self.frames(exception), palette);
        let hint = suggest::hint(self, exception).map(|it| format!("{strong}Hint{reset}: {it}\n"));
        let (ty, message) = (self.type_of(exception), self.message_of(exception));
        let separator = if message.is_empty() { "" } else { ": " };
        format!(
            "{error}{ty}{reset}{separator}{message}\nCall Stack:\n{stack}In <thread '{}'>\n{}",
            self.thread.name,
            hint.unwrap_or_default()
        )
    }

    fn message_of(&mut self, exception: Value) -> String {
        let text = self.to_str(exception).map(|text| text.value());
        let text = self.ignoring_errors(text).or_else(|| self.own_attribute(exception, Sym::WHAT));
        text.as_ref().and_then(Value::as_str).unwrap_or_default().to_owned()
    }

    fn own_attribute(&mut self, exception: Value, name: Sym) -> Option<Value> {
        let found = exception.as_instance()?.get(self, name);
        self.ignoring_errors(found)?
    }

    fn ignoring_errors<T>(&mut self, result: Res<T>) -> Option<T> {
        result.map_err(|thrown| self.catch(thrown)).ok()
    }
}

/// `frames` is innermost first.
fn call_stack(mut frames: Vec<Frame>, palette: Palette) -> String {
    frames.reverse();
    let main =
        frames.iter().find_map(|frame| frame.code.as_proto().map(|it| Rc::clone(&it.source)));
    let places: Vec<_> = frames.iter().map(|frame| (frame.code, frame.span)).collect();
    let Palette { faint, reset, .. } = palette;
    let mut text = String::new();
    for entry in fold(&places) {
        // Writing to a `String` cannot fail.
        _ = match entry {
            Entry::Frame(at) => {
                writeln!(text, "  #{at}: In {}", describe(frames[at], main.as_deref(), palette))
            }
            Entry::Repeats { period: 1, times } => {
                writeln!(text, "  {faint}... the frame above repeats {times} more times{reset}")
            }
            Entry::Repeats { period, times } => writeln!(
                text,
                "  {faint}... the {period} frames above repeat {times} more times{reset}"
            ),
            Entry::Omitted(count) => writeln!(text, "  {faint}... {count} more frames{reset}"),
        };
    }
    text
}

/// `main` is the source of the outermost frame. A function from any other says where it is.
fn describe(frame: Frame, main: Option<&Source>, palette: Palette) -> String {
    let Palette { error, strong, reset, .. } = palette;
    let Some(proto) = frame.code.as_proto() else {
        return format!("{} [cfunc]", frame.code.as_builtin().map_or("?", |it| it.signature));
    };
    let source = &proto.source;
    let (line, column) = source.position(frame.span.start);
    let (excerpt, marker) = source.excerpt(frame.span);
    let name = if proto.is_module { &source.name } else { &proto.signature };
    let is_elsewhere = !proto.is_module && main.is_some_and(|main| main.name != source.name);
    let file = if is_elsewhere { format!(" in '{}'", source.name) } else { String::new() };
    format!(
        "'{strong}{name}{reset}' (line {line}, col {column}){file}:\n{excerpt}\n{error}{marker}{reset}"
    )
}
