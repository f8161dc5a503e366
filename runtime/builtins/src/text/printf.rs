//! `printf`, `sprintf` and `str % args`. A directive is `%[flags][width][.precision]letter`.

use ksjit_runtime::format_spec::Align;
use ksjit_runtime::{Core, Res, Value, Vm, fail};

use super::characters::{expect_char, expect_code_point};
use super::field::{Layout, Notation, cut, insert_zeros, write_int, write_real};
use super::write::is_real_or_str;
use super::{append, is_plain, write_repr, write_str};

/// Appends `format` with its directives filled from `args`, all of which must be used.
pub fn printf(vm: &mut Vm, out: &mut String, format: &str, args: &[Value]) -> Res<()> {
    fill(vm, out, Reader { rest: format, args, used: 0 }, false)
}

fn fill(vm: &mut Vm, out: &mut String, mut reader: Reader, is_plain: bool) -> Res<()> {
    let args = reader.args;
    while let Some(at) = reader.rest.bytes().position(|byte| byte == b'%') {
        append(vm, out, &reader.rest[..at])?;
        reader.rest = &reader.rest[at + 1..];
        let is_bare = match (reader.rest.bytes().next(), args.get(reader.used)) {
            (Some(b'd' | b'i'), Some(value)) => value.is_small(),
            (letter, _) => letter == Some(b's'),
        };
        if is_bare {
            reader.rest = &reader.rest[1..];
            let value = reader.argument(vm)?;
            write_str(vm, out, value)?;
            continue;
        }
        let directive = reader.directive(vm)?;
        if directive.letter == '%' {
            append(vm, out, "%")?;
        } else {
            let value = reader.argument(vm)?;
            if is_plain && !directive.takes_as_it_is(value) {
                return fail!(vm, TypeError, "'%{}' must convert its argument", directive.letter);
            }
            directive.write(vm, out, value)?;
        }
    }
    if reader.used < args.len() {
        let (used, given) = (reader.used, args.len());
        return fail!(
            vm,
            ArgError,
            "Given extra arguments, the format uses {used}, but given {given}"
        );
    }
    append(vm, out, reader.rest)
}

pub(super) fn sprintf(vm: &mut Vm, format: &str, args: &[Value]) -> Res {
    vm.build_str(|vm, out| printf(vm, out, format, args))
}

/// `format % args` without the means to run script code. It also throws if they might be needed.
pub fn sprintf_plain(vm: &mut Vm, format: &str, args: &[Value]) -> Res {
    if !args.iter().copied().all(is_plain) {
        return fail!(vm, TypeError, "An argument has methods of its own");
    }
    vm.build_str(|vm, out| fill(vm, out, Reader { rest: format, args, used: 0 }, true))
}

/// What is left of a format and of its arguments.
struct Reader<'a> {
    rest: &'a str,
    args: &'a [Value],
    used: usize,
}

impl Reader<'_> {
    fn argument(&mut self, vm: &mut Vm) -> Res {
        self.used += 1;
        match self.args.get(self.used - 1) {
            Some(&value) => Ok(value),
            None => {
                let given = self.args.len();
                fail!(
                    vm,
                    ArgError,
                    "Missing arguments, the format needs more than the {given} given"
                )
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, ch: char) -> bool {
        self.rest.strip_prefix(ch).map(|after| self.rest = after).is_some()
    }

    /// A width or a precision: digits, which may be none, or `*` for the next argument.
    #[inline(always)]
    fn number(&mut self, vm: &mut Vm, name: &str) -> Res<i64> {
        if self.take('*') {
            let value = self.argument(vm)?;
            return vm.expect_i64(name, value);
        }
        let mut number: i64 = 0;
        while let Some(digit @ b'0'..=b'9') = self.rest.bytes().next() {
            number = number.saturating_mul(10).saturating_add((digit - b'0').into());
            self.rest = &self.rest[1..];
        }
        Ok(number)
    }

    /// Reads what follows a `%`.
    fn directive(&mut self, vm: &mut Vm) -> Res<Directive> {
        let (mut layout, mut prefixed) = (Layout::PLAIN, false);
        loop {
            match self.rest.bytes().next() {
                Some(b'-') => layout.align = Align::Left,
                Some(b'+') => layout.plus = "+",
                Some(b' ') => layout.plus = if layout.plus == "+" { "+" } else { " " },
                Some(b'0') => layout.zeros = true,
                Some(b'#') => prefixed = true,
                _ => break,
            }
            self.rest = &self.rest[1..];
        }
        let width = self.number(vm, "width")?;
        layout.width = width.unsigned_abs() as usize;
        if width < 0 {
            layout.align = Align::Left;
        }
        layout.zeros &= layout.align == Align::Right;
        let precision =
            if self.take('.') { self.number(vm, "precision")?.try_into().ok() } else { None };
        // C's sizes, as in `%ld`, mean nothing here.
        let mut letters = self.rest.trim_start_matches('l').chars();
        let Some(letter) = letters.next() else {
            return fail!(
                vm,
                ValError,
                "The format ends inside a '%'; write '%%' for a percent sign"
            );
        };
        self.rest = letters.as_str();
        if !is_known(letter) {
            return fail!(
                vm,
                ValError,
                "Unknown format '%{letter}'; write '%%' for a percent sign"
            );
        }
        layout.prefix = match letter {
            'b' | 'B' if prefixed => "0b",
            'o' | 'O' if prefixed => "0o",
            'x' | 'X' if prefixed => "0x",
            _ => "",
        };
        Ok(Directive { layout, precision, letter })
    }
}

fn is_known(letter: char) -> bool {
    matches!(
        letter.to_ascii_lowercase(),
        '%' | 'i' | 'd' | 'u' | 'b' | 'o' | 'x' | 'f' | 'e' | 'g' | 'c' | 's' | 'v' | 'r'
    )
}

struct Directive {
    layout: Layout,
    precision: Option<usize>,
    letter: char,
}

impl Directive {
    /// For a value that [`is_plain`].
    fn takes_as_it_is(&self, value: Value) -> bool {
        match self.letter.to_ascii_lowercase() {
            's' | 'v' => true,
            'r' => is_real_or_str(value),
            'f' | 'e' | 'g' => value.as_real().is_some(),
            'c' => false,
            _ => value.is_small(),
        }
    }

    fn write(&self, vm: &mut Vm, out: &mut String, value: Value) -> Res<()> {
        let start = out.len();
        match self.letter.to_ascii_lowercase() {
            'i' | 'd' | 'u' => return self.write_int(vm, out, value, 10),
            'b' => return self.write_int(vm, out, value, 2),
            'o' => return self.write_int(vm, out, value, 8),
            'x' => return self.write_int(vm, out, value, 16),
            'f' => return self.write_real(vm, out, value, Notation::Fixed),
            'e' => return self.write_real(vm, out, value, Notation::Exponent),
            'g' => return self.write_real(vm, out, value, Notation::General),
            'c' if value.as_str().is_some() => out.push(expect_char(vm, "%c", value)?),
            'c' => out.push(expect_code_point(vm, "%c", value)?),
            'r' => write_repr(vm, out, value)?,
            _ => write_str(vm, out, value)?,
        }
        cut(out, start, self.precision);
        self.layout.pad(vm, out, start)
    }

    fn expect_number(&self, vm: &mut Vm, value: Value) -> Res<()> {
        if value.as_real().is_some() || vm.is_numeric(value) {
            return Ok(());
        }
        Err(vm.wrong_type(&format!("%{}", self.letter), "a number", value))
    }

    fn write_int(&self, vm: &mut Vm, out: &mut String, value: Value, radix: u32) -> Res<()> {
        if radix == 10 && self.precision.is_none() && self.layout.write_small(vm, out, value)? {
            return Ok(());
        }
        self.expect_number(vm, value)?;
        let int = match vm.try_integral(value)? {
            Some(int) => int,
            None => vm.construct(vm.core(Core::Int), &[value])?.unboxed(),
        };
        let start = out.len();
        write_int(vm, out, int, radix)?;
        if let Some(least) = self.precision {
            let first = start + usize::from(out[start..].starts_with('-'));
            insert_zeros(vm, out, first, least.saturating_sub(out.len() - first))?;
        }
        if self.letter == 'X' {
            out[start..].make_ascii_uppercase();
        }
        self.layout.pad_number(vm, out, start, radix)
    }

    fn write_real(&self, vm: &mut Vm, out: &mut String, value: Value, style: Notation) -> Res<()> {
        self.expect_number(vm, value)?;
        let start = out.len();
        if style == Notation::Fixed && self.precision.is_none() {
            let x = vm.expect_f64("%f", value)?;
            write_str(vm, out, x.into())?;
        } else {
            write_real(vm, out, value, style, self.precision.unwrap_or(6))?;
        }
        if matches!(self.letter, 'E' | 'G') {
            out[start..].make_ascii_uppercase();
        }
        self.layout.pad_number(vm, out, start, 10)
    }
}
