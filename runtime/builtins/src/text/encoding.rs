//! Text to bytes and back. Nothing is replaced or dropped: what does not fit is a `ValError`.
//!
//! `encoding_rs` has the legacy encodings. It follows the web, where `latin1` and `ascii` both mean
//! Windows-1252 and nothing is written as UTF-16, so those are done here.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use ksjit_runtime::object::Bytes;
use ksjit_runtime::{Gc, Res, Value, Vm, fail};

use crate::argument::given;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Codec {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    Ascii,
    Latin1,
    Legacy(&'static Encoding),
}

impl Codec {
    /// The codec for a name, and those of which a byte-order mark may choose one instead. If there
    /// are any, the name asks for a mark to be written.
    pub fn named(vm: &mut Vm, name: &str) -> Res<(Codec, &'static [Codec])> {
        use Codec::*;
        let label = name.trim().to_ascii_lowercase().replace('_', "-");
        let squeezed = label.replace(['-', ' '], "");
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let codec = match squeezed.as_str() {
            "utf8sig" => return Ok((Utf8, &[Utf8])),
            "utf16" => return Ok((Utf16Le, &[Utf16Le, Utf16Be])),
            "utf32" => return Ok((Utf32Le, &[Utf32Le, Utf32Be])),
            "utf16le" => Utf16Le,
            "utf16be" => Utf16Be,
            "utf32le" => Utf32Le,
            "utf32be" => Utf32Be,
            "ascii" | "usascii" => Ascii,
            "latin1" | "iso88591" | "l1" => Latin1,
            _ => match find(&label).or_else(|| find(&squeezed)) {
                Some(found) if found == UTF_8 => Utf8,
                Some(found) if found == UTF_16LE => Utf16Le,
                Some(found) if found == UTF_16BE => Utf16Be,
                Some(found) => Legacy(found),
                None => return fail!(vm, ValError, "Unknown encoding '{name}'"),
            },
        };
        Ok((codec, &[]))
    }

    pub fn name(self) -> &'static str {
        match self {
            Codec::Utf8 => "UTF-8",
            Codec::Utf16Le => "UTF-16LE",
            Codec::Utf16Be => "UTF-16BE",
            Codec::Utf32Le => "UTF-32LE",
            Codec::Utf32Be => "UTF-32BE",
            Codec::Ascii => "ASCII",
            Codec::Latin1 => "Latin-1",
            Codec::Legacy(encoding) => encoding.name(),
        }
    }

    /// Its byte-order mark, which is empty if it has none.
    pub fn mark(self) -> &'static [u8] {
        match self {
            Codec::Utf8 => b"\xEF\xBB\xBF",
            Codec::Utf16Le => b"\xFF\xFE",
            Codec::Utf16Be => b"\xFE\xFF",
            Codec::Utf32Le => b"\xFF\xFE\0\0",
            Codec::Utf32Be => b"\0\0\xFE\xFF",
            _ => b"",
        }
    }

    /// The first of `codecs` whose mark `head` starts with.
    pub fn announced(codecs: &[Codec], head: &[u8]) -> Option<Codec> {
        codecs.iter().copied().find(|codec| head.starts_with(codec.mark()))
    }

    /// The text, or the offset of the first bytes that are not valid.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> Result<Cow<'_, str>, usize> {
        match self {
            Codec::Utf8 => str::from_utf8(bytes).map(Cow::Borrowed).map_err(|it| it.valid_up_to()),
            Codec::Utf16Le => decode_with(bytes, UTF_16LE).map(Cow::Owned),
            Codec::Utf16Be => decode_with(bytes, UTF_16BE).map(Cow::Owned),
            Codec::Utf32Le => decode_utf32(bytes, u32::from_le_bytes).map(Cow::Owned),
            Codec::Utf32Be => decode_utf32(bytes, u32::from_be_bytes).map(Cow::Owned),
            Codec::Ascii if !bytes.is_ascii() => Err(Encoding::ascii_valid_up_to(bytes)),
            Codec::Ascii | Codec::Latin1 => Ok(encoding_rs::mem::decode_latin1(bytes)),
            Codec::Legacy(encoding) => decode_with(bytes, encoding).map(Cow::Owned),
        }
    }

    #[inline]
    pub fn encode<'a>(self, vm: &mut Vm, text: &'a str) -> Res<Cow<'a, [u8]>> {
        match self {
            Codec::Utf8 => Ok(Cow::Borrowed(text.as_bytes())),
            _ => self.encode_as(vm, text, self.name()).map(Cow::Owned),
        }
    }

    /// `name` is what an error calls the encoding.
    fn encode_as(self, vm: &mut Vm, text: &str, name: &str) -> Res<Vec<u8>> {
        // The mark is as long as a code unit.
        vm.reserve(text.len() * if self == Codec::Utf8 { 1 } else { self.mark().len().max(1) })?;
        let up_to = |last: u8| {
            let byte = |ch: char| u8::try_from(ch).ok().filter(|&byte| byte <= last).ok_or(ch);
            text.chars().map(byte).collect()
        };
        let encoded = match self {
            Codec::Utf8 => Ok(text.as_bytes().to_vec()),
            Codec::Utf16Le => Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Codec::Utf16Be => Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Codec::Utf32Le => Ok(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()),
            Codec::Utf32Be => Ok(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()),
            Codec::Ascii => up_to(0x7F),
            Codec::Latin1 => up_to(0xFF),
            Codec::Legacy(encoding) => encode_legacy(text, encoding),
        };
        encoded.or_else(|ch| {
            let index = text.chars().take_while(|&it| it != ch).count();
            let code = u32::from(ch);
            fail!(vm, ValError, "Cannot encode '{ch}' (U+{code:04X}) at index {index} as {name}")
        })
    }
}

/// The bytes of `text` in the named encoding.
pub fn encode(vm: &mut Vm, text: &str, encoding: &str) -> Res<Vec<u8>> {
    let (codec, marks) = Codec::named(vm, encoding)?;
    let mut bytes = codec.encode_as(vm, text, encoding)?;
    if !marks.is_empty() {
        bytes.splice(..0, codec.mark().iter().copied());
    }
    Ok(bytes)
}

/// An error is the first character that the encoding lacks.
fn encode_legacy(mut text: &str, encoding: &'static Encoding) -> Result<Vec<u8>, char> {
    let (mut encoder, mut out) = (encoding.new_encoder(), Vec::new());
    loop {
        out.reserve(text.len() + 16);
        match encoder.encode_from_utf8_to_vec_without_replacement(text, &mut out, true) {
            (EncoderResult::InputEmpty, _) => return Ok(out),
            (EncoderResult::Unmappable(ch), _) => return Err(ch),
            (EncoderResult::OutputFull, read) => text = &text[read..],
        }
    }
}

/// The text that `bytes` spell in the named encoding.
pub fn decode(vm: &mut Vm, bytes: &[u8], encoding: &str) -> Res<String> {
    let (codec, marks) = Codec::named(vm, encoding)?;
    vm.reserve(bytes.len())?;
    let announced = Codec::announced(marks, bytes);
    let start = announced.map_or(0, |codec| codec.mark().len());
    announced.unwrap_or(codec).decode(&bytes[start..]).map(Cow::into_owned).or_else(|offset| {
        let offset = start + offset;
        let byte = bytes.get(offset).copied().unwrap_or_default();
        fail!(vm, ValError, "Cannot decode byte 0x{byte:02X} at offset {offset} as {encoding}")
    })
}

/// An error is the offset of the first bad byte.
fn decode_utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Result<String, usize> {
    let character = |(nth, unit): (usize, &[u8])| {
        unit.try_into().ok().map(code).and_then(char::from_u32).ok_or(nth * 4)
    };
    bytes.chunks(4).enumerate().map(character).collect()
}

/// An error is the offset of the first bad byte.
fn decode_with(bytes: &[u8], encoding: &'static Encoding) -> Result<String, usize> {
    let (mut decoder, mut out, mut at) =
        (encoding.new_decoder_without_bom_handling(), String::new(), 0);
    loop {
        out.reserve(bytes.len() - at + 16);
        let (result, read) =
            decoder.decode_to_string_without_replacement(&bytes[at..], &mut out, true);
        at += read;
        match result {
            DecoderResult::InputEmpty => return Ok(out),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(length, after) => {
                return Err(at.saturating_sub(usize::from(length + after)));
            }
        }
    }
}

pub(super) fn str_encode(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.expect_str("self", args[0])?;
    let Some(name) = given(args, 1) else { return vm.try_bytes(text.as_bytes()) };
    let name = vm.expect_str("encoding", name)?;
    let bytes = encode(vm, text.as_str(), name.as_str())?;
    vm.try_bytes(&bytes)
}

pub(super) fn expect_bytes(vm: &mut Vm, parameter: &str, value: Value) -> Res<Gc<Bytes>> {
    value.as_bytes().ok_or_else(|| vm.wrong_type(parameter, "bytes", value))
}

pub(super) fn bytes_decode(vm: &mut Vm, args: &[Value]) -> Res {
    let bytes = expect_bytes(vm, "self", args[0])?;
    let name = given(args, 1).map(|name| vm.expect_str("encoding", name)).transpose()?;
    if name.is_none()
        && let Ok(text) = std::str::from_utf8(bytes.as_bytes())
    {
        return vm.try_str(text);
    }
    let text = decode(vm, bytes.as_bytes(), name.as_ref().map_or("utf-8", |name| name.as_str()))?;
    vm.try_str(&text)
}
