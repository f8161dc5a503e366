//! The format spec of a field in an interpolated string: the `>8.2f` of `f'{x:>8.2f}'`.
//!
//! The grammar is `[[fill]<^>][+][0][width][,][.precision][b o x X e f g s r]`. The parser checks
//! each spec with it, so a bad one is a syntax error rather than a surprise at run time.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Center,
    Right,
}

/// The letter that ends a spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `b`
    Binary,
    /// `o`
    Octal,
    /// `x`
    Hex,
    /// `X`
    UpperHex,
    /// `e`
    Exponent,
    /// `f`
    Fixed,
    /// `g`
    General,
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
    /// `+`: write the sign of a positive number too.
    pub plus: bool,
    /// `0`: pad with zeros, after the sign.
    pub zero: bool,
    /// The least number of characters; 0 when none is given. It can exceed what memory holds.
    pub width: usize,
    /// `,`: separate thousands.
    pub grouped: bool,
    /// Like `width`, it can exceed what memory holds.
    pub precision: Option<usize>,
    pub style: Option<Style>,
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

        spec.plus = take(&mut rest, '+');
        spec.zero = take(&mut rest, '0');
        spec.width = take_number(&mut rest).unwrap_or(0);
        spec.grouped = take(&mut rest, ',');
        if take(&mut rest, '.') {
            spec.precision = take_number(&mut rest);
            if spec.precision.is_none() {
                return Err((text.len() - rest.len() - 1, "expected digits after '.'".into()));
            }
        }
        spec.style = rest.chars().next().and_then(style_for);
        if spec.style.is_some() {
            rest = &rest[1..];
        }

        let problem = match rest.chars().next() {
            None => return Ok(spec),
            Some('d' | 'i') if spec.style.is_none() => "a decimal int needs no letter".into(),
            Some('{') => "a spec cannot hold another field".into(),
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
        _ => None,
    }
}

fn style_for(letter: char) -> Option<Style> {
    Some(match letter {
        'b' => Style::Binary,
        'o' => Style::Octal,
        'x' => Style::Hex,
        'X' => Style::UpperHex,
        'e' => Style::Exponent,
        'f' => Style::Fixed,
        'g' => Style::General,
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
            plus: true,
            zero: true,
            width: 12,
            grouped: true,
            precision: Some(3),
            style: Some(Style::Fixed),
        };
        assert_eq!(FormatSpec::parse("é^+012,.3f"), Ok(expected));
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
        for (text, offset) in [("q", 0), ("8.f", 1), ("é>5d", 4), ("ff", 1), (",5", 1), (".{n}", 0)]
        {
            assert_eq!(FormatSpec::parse(text).unwrap_err().0, offset, "{text}");
        }
    }
}
