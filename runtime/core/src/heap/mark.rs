//! Marking: finds every live cell, with an explicit stack so that data may be linked to any depth.

use std::ops::Range;

use super::space::{BLOCK_BYTES, CARD_SHIFT, Role};
use super::{Header, Heap, Kind};
use crate::Value;
use crate::object::{BUFFER_HEAD, Elements, Function, List, Table, Text};

/// Where marking starts, besides the heap's permanent values.
#[derive(Default)]
pub(crate) struct Roots {
    pub values: Vec<Value>,
    /// Memory in which any word might be a value, or a pointer to or into a cell.
    pub stacks: Vec<Range<usize>>,
}

const HEADER: usize = size_of::<Header>();

/// # Safety
/// `address` must be aligned and readable.
#[inline(always)]
unsafe fn word_at(address: usize) -> u64 {
    // SAFETY: promised by the caller. The read is volatile because stacks and Rust values have
    // padding that the compiler takes for uninitialized.
    unsafe { (address as *const u64).read_volatile() }
}

impl Heap {
    pub(super) fn mark_from(&mut self, roots: &Roots, full: bool) {
        if full {
            self.space.forget_marks();
            self.first_young_root = 0;
        }
        for index in 0..self.space.blocks.len() as u32 {
            if let Some(cards) = self.space.take_cards(index)
                && !full
            {
                self.scan_cards(index, &cards);
            }
        }
        for index in self.first_young_root..self.permanent.len() {
            self.visit_word(self.permanent[index].bits());
        }
        self.first_young_root = self.permanent.len();
        for value in &roots.values {
            self.visit_word(value.bits());
        }
        for stack in &roots.stacks {
            self.scan_conservatively::<true>(stack.clone());
        }
        while let Some(cell) = self.mark_stack.pop() {
            self.trace(cell);
        }
        self.mark_stack.shrink_to(1 << 16);
        self.space.settled_marks = self.space.marks;
    }

    /// Traces what the old cells on a block's written cards point to.
    fn scan_cards(&mut self, index: u32, cards: &[u8]) {
        let (block, start) = (self.space.blocks[index as usize], self.space.address_of(index));
        let written = cards.iter().enumerate().filter(|(_, card)| **card != 0);
        let written = written.map(|(nth, _)| nth << CARD_SHIFT..(nth + 1) << CARD_SHIFT);
        let large = match block.role {
            Role::Small(_) if block.survivors > 0 => {
                // A block that is being reused has few old cells, so this goes by their marks.
                let mut scanned = 0;
                for card in written {
                    let first = card.start / block.cell_bytes * block.cell_bytes;
                    let reaches_in = first < card.start && scanned < card.start;
                    if reaches_in && self.space.is_marked(start + first) {
                        self.trace(start + first);
                    }
                    const { assert!(1 << CARD_SHIFT == 8 * u64::BITS) };
                    let mut marks = self.space.block_marks(index)[card.start >> CARD_SHIFT];
                    self.retraced_bytes += marks.count_ones() as usize * block.cell_bytes;
                    while marks != 0 {
                        self.trace(start + card.start + marks.trailing_zeros() as usize * 8);
                        marks &= marks - 1;
                    }
                    scanned = card.end;
                }
                return;
            }
            Role::Free | Role::Small(_) => return,
            Role::Large => start,
            Role::Tail(back) => start - back as usize * BLOCK_BYTES,
        };
        if !self.space.is_marked(large) {
            return;
        }
        // SAFETY: `large` is a live cell.
        match unsafe { &*(large as *const Header) }.kind() {
            Kind::Words => written.for_each(|card| self.scan(start + card.start..start + card.end)),
            _ => self.trace(large),
        }
    }

    #[inline(always)]
    fn visit(&mut self, cell: usize) {
        if self.space.mark(cell) {
            self.mark_stack.push(cell);
        }
    }

    #[inline(always)]
    fn visit_word(&mut self, word: u64) {
        if word >> 48 == Value::POINTER_TAG >> 48 {
            self.visit((word & Value::ADDRESS_MASK) as usize);
        }
    }

    /// Visits the cell whose contents start at `address`, if that is not null.
    #[inline(always)]
    fn visit_storage(&mut self, address: usize) {
        if address != 0 {
            self.visit(address - HEADER);
        }
    }

    fn visit_interior(&mut self, address: usize) {
        if let Some(cell) = self.space.find_cell(address) {
            self.visit(cell);
        }
    }

    /// The same for an address through which code may go on reading. The items that a list has left
    /// behind in its own cell are not traced, unless something points at them.
    fn visit_borrowed(&mut self, address: usize) {
        let Some(cell) = self.space.find_cell(address) else { return };
        self.visit(cell);
        let items = cell + size_of::<List>();
        // SAFETY: `cell` is live.
        if address >= items && unsafe { &*(cell as *const Header) }.kind() == Kind::List {
            for slot in (items..cell + self.cell_bytes(cell)).step_by(8) {
                // SAFETY: the slot is in the cell. What it points to may have died.
                self.visit_interior((unsafe { word_at(slot) } & Value::ADDRESS_MASK) as usize);
            }
        }
    }

    #[inline(always)]
    fn scan(&mut self, words: Range<usize>) {
        let mut address = words.start;
        while address < words.end {
            // SAFETY: the range is inside a live cell.
            self.visit_word(unsafe { word_at(address) });
            address += 8;
        }
    }

    fn scan_conservatively<const IS_STACK: bool>(&mut self, words: Range<usize>) {
        for address in words.step_by(8) {
            // SAFETY: the range is a stack or a live cell.
            let word = unsafe { word_at(address) };
            if word >> 48 == 0 || word >> 48 == Value::POINTER_TAG >> 48 {
                self.visit_borrowed((word & Value::ADDRESS_MASK) as usize);
            }
            if IS_STACK && let Some(owner) = self.ties.find(word as usize) {
                self.visit(owner);
            }
        }
    }

    #[inline(always)]
    fn trace(&mut self, cell: usize) {
        let end = cell + self.cell_bytes(cell);
        // SAFETY: `cell` is live, and its kind gives its layout.
        unsafe {
            let header = &*(cell as *const Header);
            match header.kind() {
                Kind::Raw if header.has(Header::BORROWED) => {
                    self.visit_word(word_at(cell + HEADER + BUFFER_HEAD - 8))
                }
                Kind::Free | Kind::Raw | Kind::Complex | Kind::Builtin => {}
                Kind::Wide | Kind::Medium | Kind::Big => {}
                // Lengths and other raw words in these cells read as floats.
                Kind::Words
                | Kind::Instance
                | Kind::Tuple
                | Kind::Boxed
                | Kind::Range
                | Kind::Slice
                | Kind::Method
                | Kind::Generator
                | Kind::Variable
                | Kind::Binding => return self.scan(cell + HEADER..end),
                Kind::List if header.has(Header::TRIMMED) => {
                    self.visit_interior((*(cell as *const List)).words.get() as usize)
                }
                Kind::List => {
                    let (list, items) = (&*(cell as *const List), cell + size_of::<List>());
                    if !list.is_inline() {
                        self.visit_storage(list.words.get() as usize);
                    } else if list.elements() == Elements::Anything {
                        self.scan(items..items + list.len() * 8);
                    }
                }
                Kind::Dict | Kind::Set => {
                    let table = &*(cell as *const Table);
                    self.visit_storage(table.entries.get() as usize);
                    self.visit_storage(table.index.get() as usize);
                }
                Kind::Str | Kind::Bytes => {
                    let text = &*(cell as *const Text);
                    if header.has(Header::BORROWED) {
                        self.visit_interior(text.data as usize);
                    } else if text.byte_len != text.char_len {
                        self.visit_word(word_at(text.data as usize - 8));
                    }
                }
                Kind::Function => {
                    self.visit((*(cell as *const Function)).proto.cell());
                    return self.scan(cell + HEADER..end);
                }
                Kind::Type | Kind::Module | Kind::Native => {
                    return self.scan_conservatively::<false>(cell + HEADER..end);
                }
            }
            if header.is_extended() {
                self.scan(end - 8..end);
            }
        }
    }
}
