//! Strings and bytes, which share one layout.
//!
//! The bytes usually follow the fixed part of the cell. A string built by repeated `+` instead
//! borrows a prefix of a buffer with spare room; the string that ends where the buffer's contents
//! end may be extended in place, since that changes no byte that any string can see. So `s += x`
//! in a loop is linear, and there are no ropes to flatten.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::mem::offset_of;
use std::ops::Deref;

use crate::heap::{Gc, Header, Kind};
use crate::{Core, Res, Value, Vm, fail};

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
/// A long non-ASCII string remembers the offset of one character in this many.
const STRIDE: usize = 32;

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

    /// Equality, with no call to `memcmp` for the short text that keys mostly are.
    #[inline(always)]
    pub fn has_same_bytes(&self, other: &Text) -> bool {
        let (a, b) = (self.as_bytes(), other.as_bytes());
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
            self.hash.set((vm.hasher.hash_one(self.as_bytes()) as u32).max(1));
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
        let text = self.as_str();
        let nth_from = |start: usize, nth: usize| {
            start + text[start..].char_indices().nth(nth).map_or(0, |(at, _)| at)
        };
        match self.len().saturating_sub(index) {
            0 => text.len(),
            _ if index <= STRIDE => nth_from(0, index),
            from_end @ ..=STRIDE => text.char_indices().nth_back(from_end - 1).map_or(0, |it| it.0),
            _ => nth_from(self.offsets(vm)[index / STRIDE] as usize, index % STRIDE),
        }
    }

    /// The number of characters before a byte offset, in logarithmic amortized time.
    #[inline]
    pub fn char_index(&self, vm: &mut Vm, offset: usize) -> usize {
        if self.is_ascii() {
            return offset;
        }
        let (mut index, mut start) = (0, 0);
        if offset > 4 * STRIDE {
            let offsets = self.offsets(vm);
            let nth = offsets.partition_point(|&at| at as usize <= offset) - 1;
            (index, start) = (nth * STRIDE, offsets[nth] as usize);
        }
        index + self.as_str()[start..offset].chars().count()
    }

    fn offsets<'a>(&self, vm: &'a mut Vm) -> &'a [u32] {
        vm.heap.char_offsets.entry(self as *const Str as usize).or_insert_with(|| {
            self.as_str().char_indices().step_by(STRIDE).map(|(at, _)| at as u32).collect()
        })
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
    /// A str whose size is modest or already reserved. [`Vm::try_str`] takes any.
    #[inline]
    pub fn new_str(&mut self, text: &str) -> Value {
        let chars = match text.as_bytes() {
            &[byte] => return self.ascii[byte as usize],
            bytes if bytes.is_ascii() => bytes.len(),
            _ => text.chars().count(),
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
        self.new_str(ch.encode_utf8(&mut [0; 4]))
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
        self.join_texts(Kind::Str, &left, &right)
    }

    /// Joins strs.
    pub fn concat_all(&mut self, parts: &[Value]) -> Res {
        let texts = parts.iter().filter_map(Value::as_str);
        let total = texts.clone().map(str::len).sum();
        self.reserve_text(total)?;
        let mut joined = std::mem::take(&mut self.scratch_text);
        joined.clear();
        texts.for_each(|text| joined.push_str(text));
        let result = self.new_str(&joined);
        if total <= 1 << 16 {
            self.scratch_text = joined;
        }
        Ok(result)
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
        // A buffer is two words, the bytes in use and the capacity, and then the bytes.
        let mut data = left.data.cast_mut();
        // SAFETY: `IN_BUFFER` text starts at the first byte of a buffer. Bytes are written only
        // past those in use, and within the capacity.
        unsafe {
            let counts = |data: *mut u8| data.cast::<[usize; 2]>().sub(1);
            let is_tip = origin == IN_BUFFER && (*counts(data))[0] == head.len();
            if !is_tip || (*counts(data))[1] < total {
                self.reserve_text(total)?;
                let wanted = total + if is_tip { total } else { total / 8 };
                self.reserve(wanted)?;
                let (address, bytes) = self.heap.storage(Kind::Raw, 16 + wanted);
                data = (address + 16) as *mut u8;
                (*counts(data))[1] = (bytes - 16).min(u32::MAX as usize);
                data.copy_from_nonoverlapping(head.as_ptr(), head.len());
            }
            data.add(head.len()).copy_from_nonoverlapping(tail.as_ptr(), tail.len());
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
        // SAFETY: the bytes are filled in below.
        let text = unsafe { self.heap.make_sized(fixed, total.saturating_sub(4)) };
        let data = (text.address() + offset_of!(Text, inline)) as *mut u8;
        // SAFETY: the fresh cell has room for `total` bytes from `inline` on.
        unsafe {
            data.copy_from_nonoverlapping(a.as_ptr(), a.len());
            if !b.is_empty() {
                data.add(a.len()).copy_from_nonoverlapping(b.as_ptr(), b.len());
            }
            (*(text.address() as *mut Text)).data = data;
        }
        text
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
