//! A stream on a buffer in memory.
//!
//! Text is kept as UTF-8, with the position both in bytes and in characters, so reading and writing
//! in order never count from the start.

use std::cell::RefCell;

use ksjit_runtime::{Payload, Res, Value, Vm, fail};

use super::codec::Codec;
use super::request::{Data, Whence};

pub(super) struct MemoryStream {
    is_text: bool,
    buffer: RefCell<Buffer>,
}

/// A unit is a character of text, or a byte otherwise.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    units: usize,
    /// In units. It may be past the end of bytes, but not of text.
    position: usize,
    /// The same in bytes.
    offset: usize,
    is_closed: bool,
}

fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

impl Buffer {
    fn rest(&self) -> &[u8] {
        self.bytes.get(self.offset..).unwrap_or_default()
    }

    /// The byte offset of a position that is not past the end, counted from the nearest known one.
    fn offset_of(&self, position: usize) -> usize {
        if self.units == self.bytes.len() {
            return position;
        }
        let known = [(0, 0), (self.position, self.offset), (self.units, self.bytes.len())];
        let nearest = known.into_iter().min_by_key(|(units, _)| units.abs_diff(position));
        let (units, offset) = nearest.unwrap_or_default();
        let is_start = |&at: &usize| starts_char(self.bytes[at]);
        let found = match position.checked_sub(units) {
            Some(ahead) => (offset..self.bytes.len()).filter(is_start).nth(ahead),
            None => (0..offset).rev().filter(is_start).nth(units - position - 1),
        };
        found.unwrap_or(self.bytes.len())
    }

    fn move_to(&mut self, position: usize) {
        (self.offset, self.position) = (self.offset_of(position), position);
    }
}

impl Payload for MemoryStream {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.expect_open(vm)?;
        let buffer = self.buffer.borrow();
        let rest = buffer.rest();
        if rest.is_empty() {
            return Ok(None);
        }
        let (length, whole) = Codec::Utf8.line(rest, 0).unwrap_or((rest.len(), rest.len()));
        let (line, units) = (self.new_value(vm, &rest[..length])?, self.count(&rest[..whole]));
        drop(buffer);
        let mut buffer = self.buffer.borrow_mut();
        buffer.offset += whole;
        buffer.position += units;
        Ok(Some(line))
    }

    fn external_bytes(&self) -> usize {
        self.buffer.try_borrow().map_or(0, |buffer| buffer.bytes.capacity())
    }
}

impl MemoryStream {
    pub fn new(is_text: bool) -> MemoryStream {
        MemoryStream { is_text, buffer: RefCell::default() }
    }

    pub fn is_text(&self) -> bool {
        self.is_text
    }

    /// Leaves it empty and open.
    pub fn reset(&self) {
        self.buffer.take();
    }

    /// All of it, wherever the position is.
    pub fn contents(&self, vm: &mut Vm) -> Res {
        self.new_value(vm, &self.buffer.borrow().bytes)
    }

    fn count(&self, bytes: &[u8]) -> usize {
        if self.is_text { bytes.iter().filter(|&&it| starts_char(it)).count() } else { bytes.len() }
    }

    fn new_value(&self, vm: &mut Vm, bytes: &[u8]) -> Res {
        match self.is_text {
            true => vm.try_str(str::from_utf8(bytes).unwrap_or_default()),
            false => vm.try_bytes(bytes),
        }
    }

    /// Makes room for the buffer to be `length` bytes long.
    fn make_room(&self, vm: &mut Vm, length: usize) -> Res<()> {
        let capacity = self.buffer.borrow().bytes.capacity();
        if length > capacity {
            let wanted = length.max(2 * capacity);
            vm.reserve(wanted - capacity)?;
            let bytes = &mut self.buffer.borrow_mut().bytes;
            bytes.reserve_exact(wanted - bytes.len());
            vm.heap.note_external(wanted - capacity);
        }
        Ok(())
    }

    #[inline]
    pub fn expect_open(&self, vm: &mut Vm) -> Res<()> {
        if self.is_closed() { fail!(vm, IOError, "The stream is closed") } else { Ok(()) }
    }

    pub fn is_closed(&self) -> bool {
        self.buffer.borrow().is_closed
    }

    pub fn close(&self) {
        self.buffer.borrow_mut().is_closed = true;
    }

    pub fn read(&self, vm: &mut Vm, most: Option<usize>) -> Res {
        let buffer = self.buffer.borrow();
        let count = buffer.units.saturating_sub(buffer.position).min(most.unwrap_or(usize::MAX));
        let position = buffer.position + count;
        let offset = buffer.offset_of(position);
        let value = self.new_value(vm, &buffer.rest()[..offset - buffer.offset])?;
        drop(buffer);
        let mut buffer = self.buffer.borrow_mut();
        (buffer.position, buffer.offset) = (position, offset);
        Ok(value)
    }

    /// Overwrites as many units as it writes.
    pub fn write(&self, vm: &mut Vm, data: Data) -> Res<()> {
        let bytes = match data {
            Data::Text(text) => text.as_bytes(),
            Data::Bytes(bytes) if self.is_text && str::from_utf8(bytes).is_err() => {
                return fail!(vm, ValError, "Cannot write bytes that are not UTF-8 to a StringIO");
            }
            Data::Bytes(bytes) => bytes,
        };
        let (start, length) = (self.buffer.borrow().offset, self.buffer.borrow().bytes.len());
        self.make_room(vm, start.max(length).saturating_add(bytes.len()))?;
        let mut buffer = self.buffer.borrow_mut();
        let position = buffer.position + self.count(bytes);
        if position >= buffer.units {
            buffer.bytes.resize(start, 0);
            buffer.bytes.extend_from_slice(bytes);
            buffer.units = position;
        } else {
            let end = buffer.offset_of(position);
            buffer.bytes.splice(start..end, bytes.iter().copied());
        }
        (buffer.position, buffer.offset) = (position, start + bytes.len());
        Ok(())
    }

    pub fn is_at_end(&self) -> bool {
        self.buffer.borrow().rest().is_empty()
    }

    pub fn origin(&self, whence: Whence) -> u64 {
        match whence {
            Whence::Start => 0,
            Whence::Current => self.buffer.borrow().position as u64,
            Whence::End => self.buffer.borrow().units as u64,
        }
    }

    pub fn seek(&self, position: usize) {
        let mut buffer = self.buffer.borrow_mut();
        let limit = if self.is_text { buffer.units } else { usize::MAX };
        buffer.move_to(position.min(limit));
    }

    pub fn truncate(&self, units: usize) {
        let mut buffer = self.buffer.borrow_mut();
        let units = units.min(buffer.units);
        let (length, position) = (buffer.offset_of(units), buffer.position.min(units));
        buffer.move_to(position);
        buffer.bytes.truncate(length);
        buffer.units = units;
    }
}
