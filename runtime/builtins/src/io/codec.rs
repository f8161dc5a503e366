//! How the bytes of a stream stand for text.
//!
//! A stream buffers bytes and decodes only what it hands out, so it always knows its exact offset,
//! and the lines before a bad byte are still delivered. That needs an encoding to tell where
//! characters and lines end without keeping state, which rules out ISO-2022-JP.

use ksjit_runtime::{Res, Vm, fail};

pub(super) use crate::text::encoding::Codec;

/// The most bytes that a character takes, CRLF included.
const WIDEST: usize = 4;

impl Codec {
    /// Those that a byte-order mark can announce.
    pub const MARKED: [Codec; 3] = [Codec::Utf8, Codec::Utf16Le, Codec::Utf16Be];

    #[inline]
    fn line_feed(self) -> &'static [u8] {
        match self {
            Codec::Utf16Le => b"\n\0",
            Codec::Utf16Be => b"\0\n",
            _ => b"\n",
        }
    }

    #[inline]
    fn crlf(self) -> &'static [u8] {
        match self {
            Codec::Utf16Le => b"\r\0\n\0",
            Codec::Utf16Be => b"\0\r\0\n",
            _ => b"\r\n",
        }
    }

    /// Where the first of two ASCII characters is, past `searched` bytes that hold neither.
    pub fn find(self, bytes: &[u8], searched: usize, one: u8, other: u8) -> Option<usize> {
        let units = match self {
            Codec::Utf16Le => [[one, 0], [other, 0]],
            Codec::Utf16Be => [[0, one], [0, other]],
            _ => return Some(searched + memchr::memchr2(one, other, &bytes[searched..])?),
        };
        let from = searched & !1;
        Some(from + 2 * bytes[from..].as_chunks().0.iter().position(|unit| units.contains(unit))?)
    }

    /// Like [`Codec::line`], where a lone CR is an ending too. Unless the stream is `complete`, a
    /// CR that an LF could yet follow is not one.
    pub fn line_or_return(
        self,
        bytes: &[u8],
        searched: usize,
        complete: bool,
    ) -> Option<(usize, usize)> {
        let unit = self.line_feed().len();
        let at = self.find(bytes, searched.saturating_sub(unit), b'\r', b'\n')?;
        Some((at, at + self.width(&bytes[at..]).or(complete.then_some(unit))?))
    }

    /// The length of the first line without its ending and with it, if it ends within `bytes`. The
    /// first `searched` bytes are known to hold no ending.
    #[inline]
    pub fn line(self, bytes: &[u8], searched: usize) -> Option<(usize, usize)> {
        let feed = self.line_feed();
        let at = if feed.len() == 1 {
            searched + memchr::memchr(b'\n', &bytes[searched..])?
        } else {
            let from = searched & !1;
            from + 2 * bytes[from..].chunks_exact(2).position(|unit| unit == feed)?
        };
        let end = at + feed.len();
        let follows_return = at >= feed.len() && bytes[at - feed.len()..end] == *self.crlf();
        Some((if follows_return { at - feed.len() } else { at }, end))
    }

    /// The bytes and the characters in up to `most` characters, where CRLF is one. Unless the
    /// stream is `complete`, it stops short of one that further bytes could be part of.
    pub fn measure(self, bytes: &[u8], most: usize, complete: bool) -> (usize, usize) {
        let (mut length, mut count) = (0, 0);
        while count < most && length < bytes.len() {
            match self.width(&bytes[length..]) {
                Some(width) => length += width,
                None if complete => length += (bytes.len() - length).min(self.line_feed().len()),
                None => break,
            }
            count += 1;
        }
        (length, count)
    }

    /// The length of the first character, if `bytes`, which are not empty, are enough to tell.
    #[inline]
    fn width(self, bytes: &[u8]) -> Option<usize> {
        let crlf = self.crlf();
        if bytes[0] == crlf[0] && bytes.iter().zip(crlf).all(|(a, b)| a == b) {
            return (bytes.len() >= crlf.len()).then_some(crlf.len());
        }
        let unit_width = |high: u8| if (0xD8..0xDC).contains(&high) { 4 } else { 2 };
        let width = match self {
            Codec::Utf16Le => unit_width(*bytes.get(1)?),
            Codec::Utf16Be => unit_width(bytes[0]),
            Codec::Utf8 => (bytes[0].leading_ones() as usize).clamp(1, WIDEST),
            Codec::Legacy(encoding) if !encoding.is_single_byte() && !bytes[0].is_ascii() => {
                let prefixes = 1..=bytes.len().min(WIDEST);
                let whole = prefixes.into_iter().find(|&n| self.decode(&bytes[..n]).is_ok());
                whole.or((bytes.len() >= WIDEST).then_some(1))?
            }
            _ => 1,
        };
        (width <= bytes.len()).then_some(width)
    }
}

/// What the `encoding` argument of a stream asks for.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The codec if there is no byte-order mark.
    pub codec: Codec,
    /// The codecs whose mark is obeyed and dropped.
    pub marks: &'static [Codec],
    /// Whether a file that is written from its start gets a mark.
    pub writes_mark: bool,
}

impl Choice {
    pub const BY_MARK: Choice = Choice::new(Codec::Utf8, &Codec::MARKED);
    pub const BINARY: Choice = Choice::new(Codec::Utf8, &[]);

    const fn new(codec: Codec, marks: &'static [Codec]) -> Choice {
        Choice { codec, marks, writes_mark: false }
    }

    pub fn named(vm: &mut Vm, name: &str) -> Res<Choice> {
        let (codec, marks) = Codec::named(vm, name)?;
        let own_mark: &[Codec] = match codec {
            Codec::Utf8 => &[Codec::Utf8],
            Codec::Utf16Le => &[Codec::Utf16Le],
            Codec::Utf16Be => &[Codec::Utf16Be],
            Codec::Ascii | Codec::Latin1 => &[],
            Codec::Legacy(encoding) if encoding.is_ascii_compatible() => &[],
            _ => {
                return fail!(
                    vm,
                    ValError,
                    "'{name}' cannot be streamed; read bytes and decode them"
                );
            }
        };
        let writes_mark = !marks.is_empty();
        Ok(Choice { codec, marks: if writes_mark { marks } else { own_mark }, writes_mark })
    }

    /// The codec whose mark `head` starts with.
    pub fn announced_by(self, head: &[u8]) -> Option<Codec> {
        Codec::announced(self.marks, head)
    }

    /// Whether more bytes after `head` could complete a mark.
    pub fn is_undecided(self, head: &[u8]) -> bool {
        self.marks.iter().any(|it| it.mark().len() > head.len() && it.mark().starts_with(head))
    }
}
