//! The fields of interpolated strings: what a [`FormatSpec`] does to a value.

use ksjit_runtime::format_spec::{Align, FormatSpec, Style};
use ksjit_runtime::{Core, Res, Sym, Value, Vm, fail};

use super::characters::expect_code_point;
use super::field::{Layout, Notation, cut, write_int, write_real};
use super::write::{is_real_or_str, plain_str};
use super::{write_repr, write_str};
use crate::number::to_complex;

/// One field of an interpolated string, as a plain str. `spec` may be empty.
pub fn format_field(vm: &mut Vm, value: Value, spec: &str) -> Res {
    if spec.is_empty() {
        return plain_str(vm, value);
    }
    let parsed = match FormatSpec::parse(spec) {
        Ok(parsed) => parsed,
        Err((_, problem)) => return fail!(vm, ValError, "Invalid format '{spec}': {problem}"),
    };
    vm.build_str(|vm, out| write_field(vm, out, value, &parsed))
}

/// The same without the means to run script code. `None` if they might be needed.
pub fn format_plain_field(vm: &mut Vm, value: Value, spec: &str) -> Option<Res> {
    let spec = FormatSpec::parse(spec).ok()?;
    let suits = match spec.style {
        None | Some(Style::Str | Style::Repr) => is_real_or_str(value),
        Some(Style::Fixed | Style::Exponent | Style::General | Style::Percent) => {
            value.as_real().is_some()
        }
        Some(Style::Character) => false,
        Some(_) => value.is_small(),
    };
    suits.then(|| vm.build_str(|vm, out| write_field(vm, out, value, &spec)))
}

/// Appends one field of an interpolated string.
pub fn write_field(vm: &mut Vm, out: &mut String, value: Value, spec: &FormatSpec) -> Res<()> {
    let start = out.len();
    let is_number = match spec.style {
        Some(Style::Str | Style::Repr) => false,
        Some(_) => true,
        None => value.as_real().is_some() || (value.as_str().is_none() && vm.is_numeric(value)),
    };
    let (radix, prefix) = match spec.style {
        Some(Style::Binary) => (2, "0b"),
        Some(Style::Octal) => (8, "0o"),
        Some(Style::Hex) => (16, if spec.upper { "0X" } else { "0x" }),
        _ => (10, ""),
    };
    let fill = spec.fill.unwrap_or(if spec.zero && spec.align.is_some() { '0' } else { ' ' });
    let layout = Layout {
        width: spec.width,
        fill,
        align: spec.align.unwrap_or(if is_number { Align::Right } else { Align::Left }),
        plus: match spec.sign {
            Some('+') => "+",
            Some(' ') => " ",
            _ => "",
        },
        prefix: if spec.alternate { prefix } else { "" },
        zeros: spec.align.map_or(spec.zero, |align| align == Align::AfterSign && fill == '0'),
        group: spec.separator.map_or(0, |_| if radix == 10 { 3 } else { 4 }),
        separator: spec.separator.unwrap_or(','),
    };
    if matches!(spec.style, None | Some(Style::Decimal))
        && spec.precision.is_none()
        && layout.write_small(vm, out, value)?
    {
        return Ok(());
    }
    if !is_number {
        refuse_numeric_flags(vm, spec)?;
        let write = if spec.style == Some(Style::Repr) { write_repr } else { write_str };
        write(vm, out, value)?;
        cut(out, start, spec.precision);
        return layout.pad(vm, out, start);
    }
    match spec.style {
        None if spec.precision.is_none() => {
            write_str(vm, out, value)?;
            drop_sign_of_zero(out, start, spec);
        }
        None | Some(Style::Fixed) => write_number(vm, out, value, Notation::Fixed, spec)?,
        Some(Style::Exponent) => write_number(vm, out, value, Notation::Exponent, spec)?,
        Some(Style::Number) if value.as_int().is_some() && spec.precision.is_none() => {
            write_int(vm, out, value.unboxed(), radix)?;
        }
        Some(Style::General | Style::Number) => {
            let notation = if spec.alternate { Notation::Significant } else { Notation::General };
            write_number(vm, out, value, notation, spec)?;
        }
        Some(Style::Percent) => {
            let percent = vm.expect_f64("value", value)? * 100.0;
            write_part(vm, out, percent.into(), Notation::Fixed, spec)?;
            out.push('%');
        }
        Some(Style::Character) => {
            refuse_numeric_flags(vm, &FormatSpec { align: None, ..*spec })?;
            out.push(expect_code_point(vm, "value", value)?);
            return Layout { fill: if layout.zeros { '0' } else { fill }, ..layout }
                .pad(vm, out, start);
        }
        Some(_) => {
            let int = vm.expect_integral("value", value)?;
            write_int(vm, out, int, radix)?;
            if spec.upper {
                out[start..].make_ascii_uppercase();
            }
        }
    }
    layout.pad_number(vm, out, start, radix)
}

/// `+`, `0` and `,` are let pass, so that a column of numbers may hold a `none` or a word.
fn refuse_numeric_flags(vm: &mut Vm, spec: &FormatSpec) -> Res<()> {
    let flags = [
        (spec.align == Some(Align::AfterSign)).then_some('='),
        spec.sign.filter(|&sign| sign != '+'),
        spec.unsigned_zero.then_some('z'),
        spec.alternate.then_some('#'),
        spec.separator.filter(|&mark| mark != ','),
    ];
    match flags.into_iter().flatten().next() {
        Some(flag) => fail!(vm, ValError, "The '{flag}' of a format spec is only for numbers"),
        None => Ok(()),
    }
}

/// For the flag `z`. The number is `out[start..]`.
fn drop_sign_of_zero(out: &mut String, start: usize, spec: &FormatSpec) {
    if spec.unsigned_zero
        && let Some(size) = out[start..].strip_prefix('-')
        && matches!(size.trim_start_matches(['0', '.']).chars().next(), None | Some('e'))
    {
        out.remove(start);
    }
}

/// A real number, or one part of a complex one.
fn write_part(
    vm: &mut Vm,
    out: &mut String,
    value: Value,
    notation: Notation,
    spec: &FormatSpec,
) -> Res<()> {
    let start = out.len();
    write_real(vm, out, value, notation, spec.precision.unwrap_or(6))?;
    drop_sign_of_zero(out, start, spec);
    if spec.alternate && !out[start..].contains(['.', 'n']) {
        out.insert(out[start..].find('e').map_or(out.len(), |at| start + at), '.');
    }
    if spec.upper {
        out[start..].make_ascii_uppercase();
    }
    Ok(())
}

/// As [`write_part`], but a complex number has both its parts written so.
fn write_number(
    vm: &mut Vm,
    out: &mut String,
    value: Value,
    notation: Notation,
    spec: &FormatSpec,
) -> Res<()> {
    let is_complex = value.is_cell()
        && (vm.is_instance(value, Core::Complex)
            || (vm.special(value, Sym::COMPLEX).is_some()
                && !vm.is_instance(value, Core::Number)
                && vm.special(value, Sym::FLOAT).or(vm.special(value, Sym::INTEGRAL)).is_none()));
    if !is_complex {
        return write_part(vm, out, value, notation, spec);
    }
    let z = to_complex(vm, "value", value)?;
    out.push('(');
    write_part(vm, out, z.re.into(), notation, spec)?;
    let middle = out.len();
    write_part(vm, out, z.im.into(), notation, spec)?;
    if !out[middle..].starts_with('-') {
        out.insert(middle, '+');
    }
    out.push_str("i)");
    Ok(())
}
