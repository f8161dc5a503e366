//! The directives of a format, and `strftime` as the C locale has it.

use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};

use super::moment::Moment;

/// `%[flag][width][colons][.[width]]letter`
pub(super) struct Directive<'a> {
    pub text: &'a str,
    /// One of `_-0^#`.
    pub flag: Option<char>,
    pub width: Option<u8>,
    pub has_dot: bool,
    pub letter: char,
}

impl<'a> Directive<'a> {
    /// The directive at the start of `format`, which is a `%`.
    pub fn first_of(format: &'a str) -> Result<Directive<'a>, String> {
        let is_digit = |ch: char| ch.is_ascii_digit();
        let flag = format[1..].chars().next().filter(|&ch| "_-0^#".contains(ch));
        let after_flag = &format[1 + usize::from(flag.is_some())..];
        let after_width = after_flag.trim_start_matches(is_digit);
        let width = match &after_flag[..after_flag.len() - after_width.len()] {
            "" => None,
            digits => Some(digits.parse().map_err(|_| "a width is at most 255")?),
        };
        let after_colons = after_width.trim_start_matches(':');
        let after_dot = after_colons.strip_prefix('.').map(|it| it.trim_start_matches(is_digit));
        let mut rest = after_dot.unwrap_or(after_colons).chars();
        let letter = rest.next().ok_or("the format ends inside a directive")?;
        let text = &format[..format.len() - rest.as_str().len()];
        Ok(Directive { text, flag, width, has_dot: after_dot.is_some(), letter })
    }
}

pub(super) fn format(time: &Moment, mut format: &str) -> Result<String, String> {
    let config = Config::new().custom(PosixCustom::new());
    let mut fields = BrokenDownTime::from(time.civil);
    fields.set_offset(Some(time.offset));
    fields.set_iana_time_zone(time.zone.iana_name().map(str::to_owned));
    let mut out = String::new();
    while let Some(at) = format.find('%') {
        out.push_str(&format[..at]);
        let directive = Directive::first_of(&format[at..])?;
        format = &format[at + directive.text.len()..];
        match own_text(time, &directive) {
            Some(text) => out.push_str(&text),
            None => fields
                .format_with_config(&config, directive.text, &mut out)
                .map_err(|error| error.to_string())?,
        }
    }
    Ok(out + format)
}

/// The directives for which jiff needs an instant in its own range, or writes something else.
fn own_text(time: &Moment, directive: &Directive) -> Option<String> {
    let number = |n: i64, digits: u8, flag: char| {
        let width = usize::from(directive.width.unwrap_or(digits));
        match directive.flag.filter(|it| "_-0".contains(*it)).unwrap_or(flag) {
            '0' => format!("{n:0width$}"),
            '_' => format!("{n:width$}"),
            _ => n.to_string(),
        }
    };
    Some(match directive.letter {
        _ if directive.has_dot => return None,
        's' => number(time.whole_seconds(), 0, '_'),
        'C' => number(time.civil.year().div_euclid(100).into(), 2, '0'),
        'y' => number(time.civil.year().rem_euclid(100).into(), 2, '0'),
        'g' => number(time.civil.iso_week_date().year().rem_euclid(100).into(), 2, '0'),
        'D' | 'x' => format(time, "%m/%d/%y").ok()?,
        'f' if directive.width.is_none() => format!("{:06}", time.civil.subsec_nanosecond() / 1000),
        'Z' if directive.flag == Some('#') => time.abbreviation().to_lowercase(),
        'Z' => time.abbreviation(),
        _ => return None,
    })
}
