//! Strings and bytes, which share one layout.
//!
//! The bytes usually follow the fixed part of the cell. A string built by repeated `+` instead
//! borrows a prefix of a buffer with spare room; the string that ends where the buffer's contents
//! end may be extended in place, since that changes no byte that any string can see. So `s += x`
//! in a loop is linear, and there are no ropes to flatten.
//!
//! In a str that is not ASCII, a character is at first found by counting from the nearer end. Once
//! that has cost as much as an index would, one is made (see [`offsets`]). The word before the bytes
//! holds the cost so far, and then the index. So the strs of one buffer share it, and it grows with them.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::mem::offset_of;
use std::ops::{Deref, Range};

use super::offsets::{self, BLOCK, Block, Extent};
use crate::heap::{Gc, Header, Kind, LARGEST_CLASS};
use crate::{Core, Res, Trusted, Value, Vm, fail};

#[repr(C)]
pub struct Text {
    header: Header,
    pub(crate) data: *const u8,
    pub(crate) byte_len: u32,
    /// Equal to `byte_len` for ASCII text and for bytes.
    pub(crate) char_len: u32,
    /// Zero until computed.
    pub(crate) hash: Cell<u32>,
    inline: [u8; 4],
}

/// The values of a text header's `detail`.
const FLAT: u8 = 0;
const CONCATENATED: u8 = 1;
const IN_BUFFER: u8 = 2;

/// Below this, copying is cheaper than a buffer.
const MIN_BUFFERED: usize = 64;
/// A buffer's bytes follow three words: how many are in use, how many fit, and the one for an index.
pub(crate) const BUFFER_HEAD: usize = 24;
/// The same for the bytes of a str that is not ASCII, in its own cell.
const INDEXED_HEAD: usize = size_of::<Text>() + 8;
/// How many strs of one character that is not ASCII are kept for reuse.
const RECENT_CHARACTERS: usize = 8192;

#[repr(transparent)]
pub struct Str(Text);

#[repr(transparent)]
pub struct Bytes(Text);

impl Deref for Str {
    type Target = Text;

    #[inline(always)]
    fn deref(&self) -> &Text {
        &self.0
    }
}

impl Deref for Bytes {
    type Target = Text;

    #[inline(always)]
    fn deref(&self) -> &Text {
        &self.0
    }
}

impl Text {
    #[inline(always)]
    pub fn as_bytes(&self) -> &[u8] {
        // SAFETY: `data` points to `byte_len` bytes that never change.
        unsafe { std::slice::from_raw_parts(self.data, self.byte_len as usize) }
    }

    /// In characters for a str, in bytes for bytes.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.char_len as usize
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.byte_len == 0
    }

    #[inline(always)]
    pub fn has_same_bytes(&self, other: &Text) -> bool {
        Text::are_same(self.as_bytes(), other.as_bytes())
    }

    /// Equality, with no call to `memcmp` for the short text that keys mostly are.
    #[inline(always)]
    pub fn are_same(a: &[u8], b: &[u8]) -> bool {
        a.len() == b.len()
            && match a.len() {
                0 => true,
                len @ 1..4 => a[0] == b[0] && a[len / 2] == b[len / 2] && a[len - 1] == b[len - 1],
                4..8 => {
                    a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk()
                }
                8..=16 => {
                    a.first_chunk::<8>() == b.first_chunk() && a.last_chunk::<8>() == b.last_chunk()
                }
                _ => a == b,
            }
    }

    /// The seeded hash that dicts use.
    #[inline(always)]
    pub fn key_hash(&self, vm: &Vm) -> u32 {
        if self.hash.get() == 0 {
            self.hash.set(vm.hash_text(self.as_bytes()));
        }
        self.hash.get()
    }
}

impl Str {
    #[inline(always)]
    pub fn as_str(&self) -> &str {
        // SAFETY: a str is only made from valid UTF-8.
        unsafe { std::str::from_utf8_unchecked(self.as_bytes()) }
    }

    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        self.byte_len == self.char_len
    }

    /// The byte offset of the character at `index`, or the end, in constant amortized time.
    #[inline]
    pub fn byte_offset(&self, vm: &mut Vm, index: usize) -> usize {
        if self.is_ascii() { index.min(self.len()) } else { self.search_offset(vm, index) }
    }

    fn search_offset(&self, vm: &mut Vm, index: usize) -> usize {
        let Some(after) = self.len().checked_sub(1).and_then(|last| last.checked_sub(index)) else {
            return self.as_bytes().len();
        };
        match self.index(vm, index.min(after)) {
            Some(blocks) => offsets::offset_of(blocks, index),
            None if index <= after => offsets::from_start(self.as_bytes(), index),
            None => offsets::from_end(self.as_bytes(), after),
        }
    }

    /// The number of characters before a byte offset, in logarithmic amortized time.
    #[inline]
    pub fn char_index(&self, vm: &mut Vm, offset: usize) -> usize {
        if self.is_ascii() {
            return offset;
        }
        let (before, after) = self.as_str().split_at(offset);
        match self.index(vm, before.len().min(after.len())) {
            Some(blocks) if !after.is_empty() => offsets::index_of(blocks, self.len(), offset),
            _ if before.len() <= after.len() => before.chars().count(),
            _ => self.len() - after.chars().count(),
        }
    }

    /// The index of a str that is not ASCII. `None` while it is cheaper to count, this time over
    /// `distance` characters, and if there is no room for one.
    #[inline]
    fn index(&self, vm: &mut Vm, distance: usize) -> Option<&[Block]> {
        let word = self.data.cast::<Value>().cast_mut().wrapping_sub(1);
        let blocks_of = |extent: *mut Extent| extent.wrapping_add(1).cast::<Block>();
        let wanted = self.len().div_ceil(BLOCK);
        // SAFETY: the word belongs to the cell that has the bytes, and the collector keeps what it
        // points to: an extent, and as many blocks as that says. Nothing else borrows them.
        unsafe {
            let known = (*word).as_cell().map(|it| (it.address() + size_of::<Header>()) as *mut _);
            if known.is_none() {
                let spent = (*word).as_small().unwrap_or(0) as usize + 8 + distance / 4;
                *word = Value::size(spent.min(u32::MAX as usize));
                if spent < (self.as_bytes().len() + BLOCK).min(u32::MAX as usize) {
                    return None;
                }
            }
            let mut extent: *mut Extent = known.unwrap_or_default();
            if extent.is_null() || ((*extent).capacity as usize) < wanted {
                let capacity = if extent.is_null() { wanted } else { 2 * wanted };
                let bytes = size_of::<Extent>() + capacity * size_of::<Block>();
                if bytes > LARGEST_CLASS && !vm.heap.has_room(bytes) {
                    return None;
                }
                let storage = vm.heap.storage(Kind::Raw, bytes).0;
                let earlier = std::mem::replace(&mut extent, storage as *mut Extent);
                if !earlier.is_null() {
                    *extent = *earlier;
                    blocks_of(extent).copy_from(blocks_of(earlier), (*earlier).capacity as usize);
                }
                (*extent).capacity = capacity as u32;
                *word = Gc::<Header>::from_address(storage - size_of::<Header>()).value();
                vm.heap.remember(word as usize);
            }
            let blocks = std::slice::from_raw_parts_mut(blocks_of(extent), wanted);
            if (*extent).chars < self.char_len {
                offsets::extend(&mut *extent, blocks, self.as_bytes());
            }
            Some(blocks)
        }
    }

    /// The character at `index`, as a str.
    #[inline]
    pub fn char_at(&self, vm: &mut Vm, index: usize) -> Option<Value> {
        if self.is_ascii() {
            return self.as_bytes().get(index).map(|&byte| vm.ascii[byte as usize]);
        }
        let offset = self.search_offset(vm, index);
        self.as_str()[offset..].chars().next().map(|ch| vm.new_char(ch))
    }
}

impl Value {
    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_string(self) -> Option<Gc<Str>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast_kind(Kind::Str) }
    }

    #[inline(always)]
    pub fn as_str(&self) -> Option<&str> {
        let text: *const str = self.as_string()?.as_str();
        // SAFETY: a pointer to the bytes keeps their cell alive.
        Some(unsafe { &*text })
    }

    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_bytes(self) -> Option<Gc<Bytes>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast_kind(Kind::Bytes) }
    }
}

impl Vm {
    /// The [`Text::key_hash`] of text that has these bytes.
    #[inline(always)]
    pub(crate) fn hash_text(&self, bytes: &[u8]) -> u32 {
        (self.hasher.hash_one(bytes) as u32).max(1)
    }

    /// A str whose size is modest or already reserved. [`Vm::try_str`] takes any.
    #[inline]
    pub fn new_str(&mut self, text: &str) -> Value {
        let chars = match text.as_bytes() {
            &[byte] => return self.ascii[byte as usize],
            bytes => offsets::count_characters(bytes),
        };
        self.make_text(Kind::Str, FLAT, text.as_bytes(), &[], chars).value()
    }

    #[inline]
    pub fn try_str(&mut self, text: &str) -> Res {
        self.reserve_text(text.len())?;
        Ok(self.new_str(text))
    }

    #[inline]
    pub fn new_char(&mut self, ch: char) -> Value {
        if ch.is_ascii() {
            return self.ascii[ch as usize];
        }
        match self.heap.recent_characters.get(ch as usize % RECENT_CHARACTERS) {
            Some(&Some((recent, text))) if recent == ch => text.value(),
            _ => self.make_character(ch),
        }
    }

    #[inline(never)]
    fn make_character(&mut self, ch: char) -> Value {
        let text = self.make_text(Kind::Str, FLAT, ch.encode_utf8(&mut [0; 4]).as_bytes(), &[], 1);
        self.heap.recent_characters.resize(RECENT_CHARACTERS, None);
        self.heap.recent_characters[ch as usize % RECENT_CHARACTERS] = Some((ch, text));
        text.value()
    }

    /// A plain str of these bytes of `whole`, whose size is modest or already reserved.
    #[inline]
    pub fn new_part(&mut self, whole: Gc<Str>, bytes: Range<usize>) -> Value {
        if bytes.len() == whole.as_bytes().len() && whole.value().is_exactly(Core::Str) {
            return whole.value();
        }
        if !whole.is_ascii() {
            return self.new_str(&whole.as_str()[bytes]);
        }
        match &whole.as_bytes()[bytes] {
            &[byte] => self.ascii[byte as usize],
            part => self.make_text(Kind::Str, FLAT, part, &[], part.len()).value(),
        }
    }

    /// The same where the characters have been counted, which must be exactly right.
    #[inline]
    pub fn new_counted_part(
        &mut self,
        _: Trusted,
        whole: Gc<Str>,
        bytes: Range<usize>,
        chars: usize,
    ) -> Value {
        debug_assert_eq!(whole.as_str()[bytes.clone()].chars().count(), chars);
        match &whole.as_bytes()[bytes] {
            &[byte] => self.ascii[byte as usize],
            _ if chars == whole.len() && whole.value().is_exactly(Core::Str) => whole.value(),
            part => self.make_text(Kind::Str, FLAT, part, &[], chars).value(),
        }
    }

    /// A str of the bytes of ASCII text, once `change` has left other ASCII in their place.
    #[inline]
    pub fn changed_ascii(&mut self, text: &str, change: impl FnOnce(&mut [u8])) -> Res {
        if let &[byte] = text.as_bytes() {
            let mut only = [byte];
            change(&mut only);
            return Ok(self.ascii[only[0] as usize]);
        }
        self.reserve_text(text.len())?;
        let made = self.make_text(Kind::Str, FLAT, text.as_bytes(), &[], text.len());
        // SAFETY: nothing else has seen the cell, nor will unless it is ASCII.
        let bytes = unsafe { std::slice::from_raw_parts_mut(made.data.cast_mut(), text.len()) };
        change(bytes);
        assert!(bytes.iter().fold(0, |all, byte| all | byte).is_ascii());
        Ok(made.value())
    }

    /// The str that `write` puts in an empty buffer, which is kept from one call to the next.
    #[inline]
    pub fn build_str(&mut self, write: impl FnOnce(&mut Vm, &mut String) -> Res<()>) -> Res {
        let mut out = std::mem::take(&mut self.scratch_text);
        out.clear();
        let result = write(self, &mut out).and_then(|()| self.try_str(&out));
        if out.capacity() <= 1 << 16 {
            self.scratch_text = out;
        }
        result
    }

    pub(crate) fn make_single_characters(&mut self) {
        for byte in 0..128 {
            let string = self.make_text(Kind::Str, FLAT, &[byte], &[], 1).value();
            self.heap.keep_forever(string);
            self.ascii[byte as usize] = string;
        }
        for byte in 0..=255 {
            let bytes = self.make_text(Kind::Bytes, FLAT, &[byte], &[], 1).value();
            self.heap.keep_forever(bytes);
            self.single_bytes[byte as usize] = bytes;
        }
    }

    /// Bytes whose size is modest or already reserved. [`Vm::try_bytes`] takes any.
    #[inline]
    pub fn new_bytes(&mut self, bytes: &[u8]) -> Value {
        match *bytes {
            [byte] => self.single_bytes[byte as usize],
            _ => self.make_text(Kind::Bytes, FLAT, bytes, &[], bytes.len()).value(),
        }
    }

    #[inline]
    pub fn try_bytes(&mut self, bytes: &[u8]) -> Res {
        self.reserve_text(bytes.len())?;
        Ok(self.new_bytes(bytes))
    }

    /// Throws `MemoryError` unless a str or bytes of this many bytes can be made.
    #[inline]
    pub fn reserve_text(&mut self, bytes: usize) -> Res<()> {
        if bytes > u32::MAX as usize {
            return fail!(
                self,
                MemoryError,
                "Cannot make text of {bytes} bytes; the most is 4 GiB"
            );
        }
        self.reserve(bytes)
    }

    #[inline]
    pub fn concat(&mut self, left: Gc<Str>, right: Gc<Str>) -> Res {
        match (left.value(), right.value()) {
            (plain, _) if right.is_empty() && plain.is_exactly(Core::Str) => Ok(plain),
            (_, plain) if left.is_empty() && plain.is_exactly(Core::Str) => Ok(plain),
            _ => self.join_texts(Kind::Str, &left, &right),
        }
    }

    /// Joins strs.
    pub fn concat_all(&mut self, parts: &[Value]) -> Res {
        let texts = parts.iter().filter_map(Value::as_str);
        self.reserve_text(texts.clone().map(str::len).sum())?;
        self.build_str(|_, out| {
            out.extend(texts);
            Ok(())
        })
    }

    pub fn concat_bytes(&mut self, left: Gc<Bytes>, right: Gc<Bytes>) -> Res {
        self.join_texts(Kind::Bytes, &left, &right)
    }

    fn join_texts(&mut self, kind: Kind, left: &Text, right: &Text) -> Res {
        let (head, tail) = (left.as_bytes(), right.as_bytes());
        let (total, chars) = (head.len() + tail.len(), left.len() + right.len());
        let origin = left.header.detail.get();
        if total == 1 && kind == Kind::Str {
            return Ok(self.ascii[*head.first().unwrap_or_else(|| &tail[0]) as usize]);
        }
        if origin == FLAT || total < MIN_BUFFERED {
            self.reserve_text(total)?;
            return Ok(self.make_text(kind, CONCATENATED, head, tail, chars).value());
        }
        let mut data = left.data.cast_mut();
        // SAFETY: `IN_BUFFER` text starts at the first byte of a buffer. Bytes are written only
        // past those in use, and within the capacity.
        unsafe {
            let counts = |data: *mut u8| data.sub(BUFFER_HEAD).cast::<[usize; 2]>();
            let is_tip = origin == IN_BUFFER && (*counts(data))[0] == head.len();
            if !is_tip || (*counts(data))[1] < total {
                self.reserve_text(total)?;
                let wanted = total + if is_tip { total } else { total / 8 };
                self.reserve(wanted)?;
                let (address, bytes) = self.heap.storage(Kind::Raw, BUFFER_HEAD + wanted);
                (*(address as *const Header).sub(1)).raise(Header::BORROWED);
                data = (address + BUFFER_HEAD) as *mut u8;
                (*counts(data))[1] = (bytes - BUFFER_HEAD).min(u32::MAX as usize);
                data.copy_from_nonoverlapping(head.as_ptr(), head.len());
            }
            copy(tail, data.add(head.len()));
            (*counts(data))[0] = total;
        }
        // SAFETY: the buffer holds `total` bytes, and the flag has the collector keep it.
        let text =
            unsafe { self.heap.make_sized(Text::new(kind, IN_BUFFER, data, total, chars), 0) };
        text.header.raise(Header::BORROWED);
        Ok(text.value())
    }

    #[inline]
    fn make_text(&mut self, kind: Kind, origin: u8, a: &[u8], b: &[u8], chars: usize) -> Gc<Text> {
        let total = a.len() + b.len();
        let fixed = Text::new(kind, origin, std::ptr::null(), total, chars);
        let head = if chars == total { offset_of!(Text, inline) } else { INDEXED_HEAD };
        let extra = (head + total).saturating_sub(size_of::<Text>());
        // SAFETY: the bytes are filled in below.
        let text = unsafe { self.heap.make_sized(fixed, extra) };
        let data = (text.address() + head) as *mut u8;
        // SAFETY: the fresh cell has room for `total` bytes from `head` on.
        unsafe {
            copy(a, data);
            copy(b, data.add(a.len()));
            (*(text.address() as *mut Text)).data = data;
        }
        text
    }
}

/// A copy with no call to `memcpy` for short text.
///
/// # Safety
/// There must be room at `to`, apart from `from`.
#[inline(always)]
unsafe fn copy(from: &[u8], to: *mut u8) {
    let len = from.len();
    let both_ends = |size: usize| {
        // SAFETY: `size` is at most `len`.
        unsafe {
            to.copy_from_nonoverlapping(from.as_ptr(), size);
            to.add(len - size).copy_from_nonoverlapping(from.as_ptr().add(len - size), size);
        }
    };
    match len {
        0 => {}
        1 => both_ends(1),
        2..4 => both_ends(2),
        4..8 => both_ends(4),
        8..=16 => both_ends(8),
        // SAFETY: promised by the caller.
        _ => unsafe { to.copy_from_nonoverlapping(from.as_ptr(), len) },
    }
}

impl Text {
    #[inline(always)]
    fn new(kind: Kind, origin: u8, data: *const u8, bytes: usize, chars: usize) -> Text {
        let core = if kind == Kind::Str { Core::Str } else { Core::Bytes };
        Text {
            header: Header::new(core.shape(), kind, origin),
            data,
            byte_len: u32::try_from(bytes).expect("`reserve_text` precedes large text"),
            char_len: chars as u32,
            hash: Cell::new(0),
            inline: [0; 4],
        }
    }
}
