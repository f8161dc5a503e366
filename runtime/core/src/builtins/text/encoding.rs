//! Text to bytes and back. Nothing is replaced or dropped: what does not fit is a `ValError`.
//!
//! `encoding_rs` has the legacy encodings. It follows the web, where `latin1` and `ascii` both mean
//! Windows-1252 and nothing is written as UTF-16, so those are done here.

use encoding_rs::{DecoderResult, EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::bytes::expect_bytes;
use super::optional;
use crate::{Res, Value, Vm, fail};

const MARK: char = '\u{FEFF}';

#[derive(Clone, Copy)]
pub(crate) enum Codec {
    Utf8,
    /// UTF-8, UTF-16 or UTF-32, by the bytes in a code unit. A byte-order mark is written if the
    /// order is not given, and is then read and dropped.
    Unicode {
        unit: usize,
        big_endian: Option<bool>,
    },
    /// Each byte up to `last` is the code point with its number.
    Direct {
        last: u8,
    },
    Legacy(&'static Encoding),
}

pub(crate) fn codec(vm: &mut Vm, name: &str) -> Res<Codec> {
    let label = name.trim().to_ascii_lowercase().replace('_', "-");
    let squeezed = label.replace(['-', ' '], "");
    Ok(match squeezed.as_str() {
        "utf8" => Codec::Utf8,
        "utf8sig" => Codec::Unicode { unit: 1, big_endian: None },
        "utf16" => Codec::Unicode { unit: 2, big_endian: None },
        "utf16le" => Codec::Unicode { unit: 2, big_endian: Some(false) },
        "utf16be" => Codec::Unicode { unit: 2, big_endian: Some(true) },
        "utf32" => Codec::Unicode { unit: 4, big_endian: None },
        "utf32le" => Codec::Unicode { unit: 4, big_endian: Some(false) },
        "utf32be" => Codec::Unicode { unit: 4, big_endian: Some(true) },
        "ascii" | "usascii" => Codec::Direct { last: 0x7F },
        "latin1" | "iso88591" | "l1" => Codec::Direct { last: 0xFF },
        _ => {
            let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
            match find(&label).or_else(|| find(&squeezed)) {
                Some(found) if found == UTF_8 => Codec::Utf8,
                Some(found) if found == UTF_16LE || found == UTF_16BE => {
                    Codec::Unicode { unit: 2, big_endian: Some(found == UTF_16BE) }
                }
                Some(found) => Codec::Legacy(found),
                None => return fail!(vm, ValError, "Unknown encoding '{name}'"),
            }
        }
    })
}

/// The bytes of `text` in the named encoding.
pub fn encode(vm: &mut Vm, text: &str, encoding: &str) -> Res<Vec<u8>> {
    let codec = codec(vm, encoding)?;
    let growth = if let Codec::Unicode { unit, .. } = codec { unit } else { 1 };
    vm.reserve(text.len() * growth)?;
    let encoded = match codec {
        Codec::Utf8 => Ok(text.as_bytes().to_vec()),
        Codec::Unicode { unit, big_endian } => Ok(encode_unicode(text, unit, big_endian)),
        Codec::Direct { last } => {
            let byte = |ch: char| u8::try_from(ch).ok().filter(|&byte| byte <= last).ok_or(ch);
            text.chars().map(byte).collect()
        }
        Codec::Legacy(encoding) => encode_legacy(text, encoding),
    };
    encoded.or_else(|ch| {
        let index = text.chars().take_while(|&it| it != ch).count();
        let code = u32::from(ch);
        fail!(vm, ValError, "Cannot encode '{ch}' (U+{code:04X}) at index {index} as {encoding}")
    })
}

fn encode_unicode(text: &str, unit: usize, big_endian: Option<bool>) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len() * unit + 4);
    for ch in big_endian.is_none().then_some(MARK).into_iter().chain(text.chars()) {
        match unit {
            1 => out.extend(ch.encode_utf8(&mut [0; 4]).bytes()),
            2 => out.extend(ch.encode_utf16(&mut [0; 2]).iter().flat_map(|it| it.to_le_bytes())),
            _ => out.extend(u32::from(ch).to_le_bytes()),
        }
    }
    if big_endian == Some(true) {
        out.chunks_exact_mut(unit).for_each(<[u8]>::reverse);
    }
    out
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
    let codec = codec(vm, encoding)?;
    vm.reserve(bytes.len())?;
    let decoded = match codec {
        Codec::Utf8 => decode_with(bytes, UTF_8),
        Codec::Unicode { unit, big_endian } => decode_unicode(bytes, unit, big_endian),
        Codec::Direct { last } => match bytes.iter().position(|&byte| byte > last) {
            Some(offset) => Err(offset),
            None => Ok(bytes.iter().copied().map(char::from).collect()),
        },
        Codec::Legacy(encoding) => decode_with(bytes, encoding),
    };
    decoded.or_else(|offset| {
        let byte = bytes.get(offset).copied().unwrap_or_default();
        fail!(vm, ValError, "Cannot decode byte 0x{byte:02X} at offset {offset} as {encoding}")
    })
}

/// An error is the offset of the first bad byte.
fn decode_unicode(bytes: &[u8], unit: usize, order: Option<bool>) -> Result<String, usize> {
    let big_endian = order.unwrap_or_else(|| bytes.starts_with(&encode_mark(unit)));
    let mut text = match unit {
        1 => decode_with(bytes, UTF_8)?,
        2 => decode_with(bytes, if big_endian { UTF_16BE } else { UTF_16LE })?,
        _ => {
            let code = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            let character = |(nth, unit): (usize, &[u8])| {
                unit.try_into().ok().map(code).and_then(char::from_u32).ok_or(nth * 4)
            };
            bytes.chunks(4).enumerate().map(character).collect::<Result<_, _>>()?
        }
    };
    if order.is_none() && text.starts_with(MARK) {
        text.remove(0);
    }
    Ok(text)
}

/// The big-endian byte-order mark.
fn encode_mark(unit: usize) -> Vec<u8> {
    encode_unicode(MARK.encode_utf8(&mut [0; 4]), unit, Some(true))
}

/// An error is the offset of the first bad byte.
pub(crate) fn decode_with(bytes: &[u8], encoding: &'static Encoding) -> Result<String, usize> {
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
    let Some(name) = optional(args, 1) else { return vm.try_bytes(text.as_bytes()) };
    let name = vm.expect_str("encoding", name)?;
    let bytes = encode(vm, text.as_str(), name.as_str())?;
    vm.try_bytes(&bytes)
}

pub(super) fn bytes_decode(vm: &mut Vm, args: &[Value]) -> Res {
    let bytes = expect_bytes(vm, "self", args[0])?;
    let name = optional(args, 1).map(|name| vm.expect_str("encoding", name)).transpose()?;
    if name.is_none()
        && let Ok(text) = std::str::from_utf8(bytes.as_bytes())
    {
        return vm.try_str(text);
    }
    let text = decode(vm, bytes.as_bytes(), name.as_ref().map_or("utf-8", |name| name.as_str()))?;
    vm.try_str(&text)
}
