//! The format spec of a field in an interpolated string: the `>8.2f` of `f'{x:>8.2f}'`.
//!
//! The parser checks each spec that holds no field of its own, so a bad one is a syntax error rather than
//! a surprise at run time.

pub const GRAMMAR: &str =
    "[[fill]<^>=][+ - space][z][#][0][width][, _][.precision][b c d o x X n e E f F g G % s r]";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Center,
    Right,
    /// Between the sign of a number and its digits.
    AfterSign,
}

/// The letter that ends a spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `b`
    Binary,
    /// `o`
    Octal,
    /// `d`
    Decimal,
    /// `x`, `X`
    Hex,
    /// `c`
    Character,
    /// `n`: as `d` for an int, and otherwise as `g`.
    Number,
    /// `e`, `E`
    Exponent,
    /// `f`, `F`
    Fixed,
    /// `g`, `G`
    General,
    /// `%`
    Percent,
    /// `s`
    Str,
    /// `r`
    Repr,
}

/// A parsed spec. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormatSpec {
    /// Present only together with `align`.
    pub fill: Option<char>,
    pub align: Option<Align>,
    /// `+`, `-` or a space. All but `-` are written before a number that is not negative.
    pub sign: Option<char>,
    /// `z`: write no minus before a number that rounds to zero.
    pub unsigned_zero: bool,
    /// `#`: write the prefix of a base, or a point and trailing zeros.
    pub alternate: bool,
    /// `0`: pad with zeros, after the sign.
    pub zero: bool,
    /// The least number of characters; 0 when none is given. It can exceed what memory holds.
    pub width: usize,
    /// `,` or `_`, to stand between groups of digits.
    pub separator: Option<char>,
    /// Like `width`, it can exceed what memory holds.
    pub precision: Option<usize>,
    pub style: Option<Style>,
    /// Whether the letter is a capital.
    pub upper: bool,
}

impl FormatSpec {
    /// Parses the text after the `:`. An error is a byte offset into `text` and what is wrong there.
    pub fn parse(text: &str) -> Result<FormatSpec, (usize, String)> {
        let mut spec = FormatSpec::default();
        let mut rest = text;

        let mut characters = text.chars();
        let first = characters.next();
        let after_first = characters.as_str();
        if let Some(align) = characters.next().and_then(align_for) {
            (spec.fill, spec.align, rest) = (first, Some(align), characters.as_str());
        } else if let Some(align) = first.and_then(align_for) {
            (spec.align, rest) = (Some(align), after_first);
        }

        spec.sign = ['+', '-', ' '].into_iter().find(|&sign| take(&mut rest, sign));
        spec.unsigned_zero = take(&mut rest, 'z');
        spec.alternate = take(&mut rest, '#');
        spec.zero = take(&mut rest, '0');
        spec.width = take_number(&mut rest).unwrap_or(0);
        spec.separator = [',', '_'].into_iter().find(|&mark| take(&mut rest, mark));
        if take(&mut rest, '.') {
            spec.precision = take_number(&mut rest);
            if spec.precision.is_none() {
                return Err((text.len() - rest.len() - 1, "expected digits after '.'".into()));
            }
        }
        spec.style = rest.chars().next().and_then(style_for);
        if spec.precision.is_some() && matches!(spec.style, Some(Style::Decimal | Style::Character))
        {
            return Err((text.len() - rest.len(), format!("'{}' takes no precision", &rest[..1])));
        }
        if spec.style.is_some() {
            spec.upper = rest.as_bytes()[0].is_ascii_uppercase();
            rest = &rest[1..];
        }

        let problem = match rest.chars().next() {
            None => return Ok(spec),
            Some('i') if spec.style.is_none() => "the letter for a decimal int is 'd'".into(),
            Some(other) => format!("unexpected {other:?}"),
        };
        Err((text.len() - rest.len(), problem))
    }
}

fn align_for(character: char) -> Option<Align> {
    match character {
        '<' => Some(Align::Left),
        '^' => Some(Align::Center),
        '>' => Some(Align::Right),
        '=' => Some(Align::AfterSign),
        _ => None,
    }
}

fn style_for(letter: char) -> Option<Style> {
    Some(match letter {
        'b' => Style::Binary,
        'o' => Style::Octal,
        'd' => Style::Decimal,
        'x' | 'X' => Style::Hex,
        'c' => Style::Character,
        'n' => Style::Number,
        'e' | 'E' => Style::Exponent,
        'f' | 'F' => Style::Fixed,
        'g' | 'G' => Style::General,
        '%' => Style::Percent,
        's' => Style::Str,
        'r' => Style::Repr,
        _ => return None,
    })
}

fn take(rest: &mut &str, flag: char) -> bool {
    rest.strip_prefix(flag).map(|after| *rest = after).is_some()
}

/// Takes the leading digits. A number too large for `usize` saturates.
fn take_number(rest: &mut &str) -> Option<usize> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part() {
        let expected = FormatSpec {
            fill: Some('é'),
            align: Some(Align::Center),
            sign: Some('+'),
            unsigned_zero: true,
            alternate: true,
            zero: true,
            width: 12,
            separator: Some(','),
            precision: Some(3),
            style: Some(Style::Fixed),
            upper: true,
        };
        assert_eq!(FormatSpec::parse("é^+z#012,.3F"), Ok(expected));
        assert_eq!(FormatSpec::parse(""), Ok(FormatSpec::default()));
    }

    #[test]
    fn a_fill_needs_an_alignment() {
        let parts = |text| FormatSpec::parse(text).map(|spec| (spec.fill, spec.align, spec.zero));
        assert_eq!(parts("<5"), Ok((None, Some(Align::Left), false)));
        assert_eq!(parts("<>5"), Ok((Some('<'), Some(Align::Right), false)));
        assert_eq!(parts("0>5"), Ok((Some('0'), Some(Align::Right), false)));
        assert_eq!(parts("05"), Ok((None, None, true)));
    }

    #[test]
    fn errors_give_the_offset() {
        for (text, offset) in
            [("q", 0), ("8.f", 1), ("é>5i", 4), (".2d", 2), ("ff", 1), (",5", 1), (".{n}", 0)]
        {
            assert_eq!(FormatSpec::parse(text).unwrap_err().0, offset, "{text}");
        }
    }
}
