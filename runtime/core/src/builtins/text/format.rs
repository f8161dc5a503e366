//! The fields of interpolated strings: what a [`FormatSpec`] does to a value.

use super::field::{Layout, Notation, cut, write_int, write_real};
use super::write::plain_str;
use super::{write_repr, write_str};
use crate::builtins::number::to_complex;
use crate::format_spec::{Align, FormatSpec, Style};
use crate::{Core, Res, Sym, Value, Vm, fail};

/// One field of an interpolated string, as a plain str. `spec` may be empty.
pub fn format_field(vm: &mut Vm, value: Value, spec: &str) -> Res {
    if spec.is_empty() {
        return plain_str(vm, value);
    }
    let parsed = match FormatSpec::parse(spec) {
        Ok(parsed) => parsed,
        Err((_, problem)) => return fail!(vm, ValError, "Invalid format '{spec}': {problem}"),
    };
    let mut out = String::with_capacity(64);
    write_field(vm, &mut out, value, &parsed)?;
    vm.try_str(&out)
}

/// Appends one field of an interpolated string.
pub fn write_field(vm: &mut Vm, out: &mut String, value: Value, spec: &FormatSpec) -> Res<()> {
    let start = out.len();
    let radix = match spec.style {
        Some(Style::Binary) => 2,
        Some(Style::Octal) => 8,
        Some(Style::Hex | Style::UpperHex) => 16,
        _ => 10,
    };
    let is_number = match spec.style {
        Some(Style::Str | Style::Repr) => false,
        Some(_) => true,
        None => value.as_real().is_some() || (value.as_str().is_none() && vm.is_numeric(value)),
    };
    let layout = Layout {
        width: spec.width,
        fill: spec.fill.unwrap_or(if spec.zero && spec.align.is_some() { '0' } else { ' ' }),
        align: spec.align.unwrap_or(if is_number { Align::Right } else { Align::Left }),
        plus: if spec.plus { "+" } else { "" },
        prefix: "",
        zeros: spec.zero && spec.align.is_none(),
        group: if !spec.grouped {
            0
        } else if radix == 10 {
            3
        } else {
            4
        },
    };
    if !is_number {
        let write = if spec.style == Some(Style::Repr) { write_repr } else { write_str };
        write(vm, out, value)?;
        cut(out, start, spec.precision);
        return layout.pad(vm, out, start);
    }
    let precision = spec.precision.unwrap_or(6);
    match spec.style {
        None if spec.precision.is_none() => write_str(vm, out, value)?,
        None | Some(Style::Fixed) => write_number(vm, out, value, Notation::Fixed, precision)?,
        Some(Style::Exponent) => write_number(vm, out, value, Notation::Exponent, precision)?,
        Some(Style::General) => write_number(vm, out, value, Notation::General, precision)?,
        Some(style) => {
            let int = vm.expect_integral("value", value)?;
            write_int(vm, out, int, radix)?;
            if style == Style::UpperHex {
                out[start..].make_ascii_uppercase();
            }
        }
    }
    layout.pad_number(vm, out, start, radix)
}

/// As [`write_real`], but a complex number has both its parts written so.
fn write_number(
    vm: &mut Vm,
    out: &mut String,
    value: Value,
    notation: Notation,
    precision: usize,
) -> Res<()> {
    let is_complex = value.is_cell()
        && (vm.is_instance(value, Core::Complex)
            || (vm.special(value, Sym::COMPLEX).is_some()
                && !vm.is_instance(value, Core::Number)
                && vm.special(value, Sym::FLOAT).or(vm.special(value, Sym::INTEGRAL)).is_none()));
    if !is_complex {
        return write_real(vm, out, value, notation, precision);
    }
    let z = to_complex(vm, "value", value)?;
    out.push('(');
    write_real(vm, out, z.re.into(), notation, precision)?;
    out.push(if z.im.is_sign_negative() { '-' } else { '+' });
    write_real(vm, out, z.im.abs().into(), notation, precision)?;
    out.push_str("i)");
    Ok(())
}
