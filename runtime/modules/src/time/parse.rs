//! `strptime`: reads text by a format into [`Fields`].
//!
//! jiff's parser keeps only the last of two directives that set the same thing, as `%C` and `%y` or `%H`
//! and `%I` do, so a contradiction between them could not be seen afterwards.

use jiff::tz::TimeZone;

use super::fields::{Field, Fields};
use super::format::Directive;

const WEEKDAYS: &str = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";
const MONTHS: &str =
    "January February March April May June July August September October November December";

pub(super) fn parse(text: &str, format: &str) -> Result<Fields, String> {
    let mut reader = Reader { rest: text, fields: Fields::default() };
    reader.read(format)?;
    if reader.rest.is_empty() { Ok(reader.fields) } else { Err(reader.expected("the end")) }
}

struct Reader<'a> {
    rest: &'a str,
    fields: Fields,
}

impl<'a> Reader<'a> {
    fn read(&mut self, mut format: &str) -> Result<(), String> {
        while let Some(next) = format.chars().next() {
            let mut length = next.len_utf8();
            if next == '%' {
                let directive = Directive::first_of(format)?;
                length = directive.text.len();
                self.directive(&directive)?;
            } else {
                self.literal(next)?;
            }
            format = &format[length..];
        }
        Ok(())
    }

    fn directive(&mut self, directive: &Directive) -> Result<(), String> {
        let unknown = || Err(format!("unknown directive {}", directive.text));
        let (field, digits, range) = match directive.letter {
            'f' if directive.has_dot => {
                return if self.take(".") { self.fraction() } else { Ok(()) };
            }
            _ if directive.has_dot => return unknown(),
            '%' => return self.literal('%'),
            'n' | 't' => return self.literal(' '),
            'c' => return self.read("%a %b %e %T %Y"),
            'D' | 'x' => return self.read("%m/%d/%y"),
            'F' => return self.read("%Y-%m-%d"),
            'R' => return self.read("%H:%M"),
            'r' => return self.read("%I:%M:%S %p"),
            'T' | 'X' => return self.read("%H:%M:%S"),
            'A' | 'a' => return self.name(Field::Weekday, WEEKDAYS),
            'B' | 'b' | 'h' => return self.name(Field::Month, MONTHS),
            'P' | 'p' => return self.name(Field::Half, "AM PM"),
            'f' | 'N' => return self.fraction(),
            'z' => return self.offset(),
            'Q' | 'Z' if self.rest.starts_with(['+', '-']) => return self.offset(),
            'Q' => return self.zone(),
            'Z' => return self.abbreviation(),
            'Y' => (Field::Year, 4, -9999..=9999),
            'C' => (Field::Century, 2, -99..=99),
            'y' => (Field::ShortYear, 2, 0..=99),
            'G' => (Field::IsoYear, 4, -9999..=9999),
            'g' => (Field::ShortIsoYear, 2, 0..=99),
            'q' => (Field::Quarter, 1, 1..=4),
            'm' => (Field::Month, 2, 1..=12),
            'd' | 'e' => (Field::Day, 2, 1..=31),
            'j' => (Field::DayOfYear, 3, 1..=366),
            'V' => (Field::IsoWeek, 2, 1..=53),
            'U' => (Field::SundayWeek, 2, 0..=53),
            'W' => (Field::MondayWeek, 2, 0..=53),
            'u' => (Field::Weekday, 1, 1..=7),
            'w' => (Field::Weekday, 1, 0..=6),
            'H' | 'k' => (Field::Hour, 2, 0..=23),
            'I' | 'l' => (Field::ShortHour, 2, 1..=12),
            'M' => (Field::Minute, 2, 0..=59),
            'S' => (Field::Second, 2, 0..=60),
            's' => (Field::Timestamp, 19, -i64::MAX..=i64::MAX),
            _ => return unknown(),
        };
        self.rest = self.rest.trim_ascii_start();
        let sign = if *range.start() < 0 { self.sign().unwrap_or(1) } else { 1 };
        let padded = directive.width.filter(|_| !matches!(directive.flag, Some('_' | '-')));
        let digits = self.digits(digits.max(padded.map_or(0, usize::from)));
        if digits.is_empty() {
            return Err(self.expected(&format!("the {}", field.name())));
        }
        let value = digits.parse().ok().map(|n: i64| sign * n).filter(|n| range.contains(n));
        match (field, value) {
            (_, None) => Err(format!("the {} cannot be {digits}", field.name())),
            (Field::Weekday, Some(0)) => self.fields.set(field, 7),
            // Seconds since 1970 do not count leap seconds.
            (Field::Second, Some(60)) => self.fields.set(field, 59),
            (_, Some(value)) => self.fields.set(field, value),
        }
    }

    fn expected(&self, what: &str) -> String {
        match &self.rest[..self.rest.floor_char_boundary(20)] {
            "" => format!("expected {what}, but the text ends"),
            next => format!("expected {what} at '{}'", next.escape_debug()),
        }
    }

    /// Takes a prefix, in either case.
    fn take(&mut self, prefix: &str) -> bool {
        let parts = self.rest.split_at_checked(prefix.len());
        parts.filter(|it| it.0.eq_ignore_ascii_case(prefix)).map(|it| self.rest = it.1).is_some()
    }

    fn take_while(&mut self, most: usize, fits: impl Fn(&u8) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.bytes().take(most).take_while(fits).count());
        taken
    }

    fn digits(&mut self, most: usize) -> &'a str {
        self.take_while(most, u8::is_ascii_digit)
    }

    fn sign(&mut self) -> Option<i64> {
        if self.take("-") { Some(-1) } else { self.take("+").then_some(1) }
    }

    /// White space in a format stands for any amount of it.
    fn literal(&mut self, ch: char) -> Result<(), String> {
        self.rest = match self.rest.strip_prefix(ch) {
            _ if ch.is_ascii_whitespace() => self.rest.trim_ascii_start(),
            Some(rest) => rest,
            None => return Err(self.expected(&format!("{ch:?}"))),
        };
        Ok(())
    }

    /// One of `names` or its first three letters. They count from 1.
    fn name(&mut self, field: Field, names: &str) -> Result<(), String> {
        let is_next = |name: &str| self.take(name) || self.take(name.get(..3).unwrap_or(name));
        match names.split(' ').position(is_next) {
            Some(index) => self.fields.set(field, index as i64 + 1),
            None => Err(self.expected(&format!("the {}", field.name()))),
        }
    }

    fn fraction(&mut self) -> Result<(), String> {
        let digits = self.digits(9);
        let value: i64 = digits.parse().map_err(|_| self.expected("a fraction of a second"))?;
        self.fields.set(Field::Nanosecond, value * 10_i64.pow(9 - digits.len() as u32))
    }

    /// `Z`, or a sign and hours, then perhaps minutes and seconds, all with colons or all without.
    fn offset(&mut self) -> Result<(), String> {
        if self.take("Z") {
            return self.fields.set(Field::Offset, 0);
        }
        let start = self.rest;
        let (sign, hours) = (self.sign(), self.pair(""));
        let separator = if self.rest.starts_with(':') { ":" } else { "" };
        let minutes = self.pair(separator);
        let seconds = minutes.and_then(|_| self.pair(separator));
        match (sign, hours, minutes.unwrap_or(0), seconds.unwrap_or(0)) {
            (Some(sign), Some(hours @ ..26), minutes @ ..60, seconds @ ..60) => {
                self.fields.set(Field::Offset, sign * (hours * 3600 + minutes * 60 + seconds))
            }
            _ => {
                self.rest = start;
                Err(self.expected("an offset such as +0100"))
            }
        }
    }

    /// Takes `separator` and two digits, or nothing.
    fn pair(&mut self, separator: &str) -> Option<i64> {
        let (digits, rest) = self.rest.strip_prefix(separator)?.split_at_checked(2)?;
        digits.bytes().all(|it| it.is_ascii_digit()).then(|| self.rest = rest)?;
        digits.parse().ok()
    }

    fn zone(&mut self) -> Result<(), String> {
        let name = self.take_while(255, |it| it.is_ascii_alphanumeric() || b"/_.+-".contains(it));
        let zone = TimeZone::get(name).map_err(|_| format!("unknown time zone '{name}'"))?;
        self.fields.set_zone(zone)
    }

    fn abbreviation(&mut self) -> Result<(), String> {
        match self.take_while(255, u8::is_ascii_alphabetic).to_ascii_uppercase().as_str() {
            "" => Err(self.expected("the name of a zone")),
            // In `GMT+0100` the name only says what the offset is from.
            "UTC" | "GMT" if self.rest.starts_with(['+', '-']) => Ok(()),
            "UTC" | "GMT" | "UT" | "Z" => self.fields.set(Field::Offset, 0),
            name => self.fields.set_abbreviation(name),
        }
    }
}
