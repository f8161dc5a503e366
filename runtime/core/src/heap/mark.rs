//! Marking: finds every live cell, with an explicit stack so that data may be linked to any depth.
//!
//! In a large heap nearly every cell misses the cache. So a cell that comes off the stack is
//! prefetched, and waits in a short queue before it is traced (Cher, Hosking and Vijaykumar, 2004). In a
//! large collection a pointer waits likewise for its mark.

use std::ops::Range;

use ksjit_platform::memory::prefetch;

use super::crew::Crew;
use super::space::{BLOCK_BYTES, CARD_BYTES, Role, Space};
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
/// The length of a queue.
const AHEAD: usize = 16;
/// The stack holds cells, and with one of these added, parts of large storage.
const CARD: usize = 1;
const BLOCK: usize = 2;

#[derive(Default)]
struct Queue {
    entries: [usize; AHEAD],
    added: usize,
    taken: usize,
}

impl Queue {
    #[inline(always)]
    fn is_full(&self) -> bool {
        self.added - self.taken == AHEAD
    }

    #[inline(always)]
    fn add(&mut self, entry: usize) {
        self.entries[self.added % AHEAD] = entry;
        self.added += 1;
    }

    #[inline(always)]
    fn take(&mut self) -> Option<usize> {
        (self.taken != self.added).then(|| {
            self.taken += 1;
            self.entries[(self.taken - 1) % AHEAD]
        })
    }
}

/// One thread's part in marking. Others may be at work too if the collection `IS_LARGE`.
struct Marker<'a, const IS_LARGE: bool> {
    space: &'a Space,
    crew: &'a Crew,
    stack: Vec<usize>,
    /// Cells that have been reached, and may or may not be marked.
    reached: Queue,
    /// The size of the small old cells that written cards have had traced.
    retraced_bytes: usize,
}

/// # Safety
/// `address` must be aligned and readable.
#[inline(always)]
unsafe fn word_at(address: usize) -> u64 {
    // SAFETY: promised by the caller. The read is volatile because stacks and Rust values have
    // padding that the compiler takes for uninitialized.
    unsafe { (address as *const u64).read_volatile() }
}

impl Heap {
    /// A large collection is given the count of `helpers` that may take part.
    pub(super) fn mark_from(&mut self, roots: &Roots, full: bool, helpers: Option<usize>) {
        if full {
            self.space.forget_marks();
            self.first_young_root = 0;
        }
        let (space, crew) = (&self.space, &Crew::new(self.space.blocks.len() as u32));
        let stack = std::mem::take(&mut self.mark_stack);
        let mut marker = Marker::<false>::new(space, crew, stack);
        for value in self.permanent[self.first_young_root..].iter().chain(&roots.values) {
            marker.visit_word(value.bits());
        }
        self.first_young_root = self.permanent.len();
        for address in roots.stacks.iter().flat_map(|stack| stack.clone().step_by(8)) {
            // SAFETY: the range is a stack.
            let word = unsafe { word_at(address) };
            marker.visit_any(word);
            self.ties.find(word as usize).inspect(|&owner| marker.visit(owner));
        }
        if let Some(helpers) = helpers {
            let work = |stack| Marker::<true>::new(space, crew, stack).work(full);
            self.retraced_bytes += crew.run(helpers, marker.stack, work);
        } else {
            self.retraced_bytes += marker.work(full);
            self.mark_stack = marker.stack;
        }
        self.mark_stack.shrink_to(1 << 16);
        self.space.settled_marks = self.space.marks;
    }
}

impl<'a, const IS_LARGE: bool> Marker<'a, IS_LARGE> {
    fn new(space: &'a Space, crew: &'a Crew, stack: Vec<usize>) -> Self {
        Marker { space, crew, stack, reached: Queue::default(), retraced_bytes: 0 }
    }

    /// Marks until there is nothing left to do, and gives the bytes that it has retraced.
    fn work(&mut self, full: bool) -> usize {
        while let Some(blocks) = self.crew.next_blocks() {
            for index in blocks {
                if let Some(cards) = self.space.take_cards(index).filter(|_| !full) {
                    self.scan_cards(index, &cards);
                }
            }
            // A young cell that is marked would be taken for an old one, and traced again.
            if self.stack.len() > 1 << 16 {
                self.drain();
            }
        }
        self.drain();
        while IS_LARGE && let Some(stack) = self.crew.wait_for_work() {
            self.stack = stack;
            self.drain();
        }
        self.retraced_bytes
    }

    fn drain(&mut self) {
        let mut queue = Queue::default();
        loop {
            while !queue.is_full()
                && let Some(entry) = self.stack.pop()
            {
                // Most cells are small, and half of those straddle two lines.
                prefetch(entry);
                prefetch(entry + 40);
                queue.add(entry);
            }
            let Some(entry) = queue.take() else {
                let Some(cell) = self.reached.take() else { return };
                self.mark(cell);
                continue;
            };
            match entry & (CARD | BLOCK) {
                0 => self.trace(entry),
                CARD => self.scan(entry - CARD..entry - CARD + CARD_BYTES),
                _ => self.scan(entry - BLOCK..entry - BLOCK + BLOCK_BYTES),
            }
            if IS_LARGE && queue.taken % 256 == 0 {
                self.crew.share(&mut self.stack);
            }
        }
    }

    /// Has the old cells on a block's written cards traced.
    fn scan_cards(&mut self, index: u32, cards: &[u64]) {
        let (block, start) = (self.space.blocks[index as usize], self.space.address_of(index));
        let written = (0..).zip(cards).flat_map(|(nth, &eight)| {
            let flags =
                std::iter::successors(Some(eight.to_le()), |it| Some(it & it.wrapping_sub(1)));
            flags
                .take_while(|&it| it != 0)
                .map(move |it| (nth * 8 + it.trailing_zeros() as usize / 8) * CARD_BYTES)
        });
        let large = match block.role {
            Role::Small(_) if block.survivors > 0 => {
                // A block that is being reused has few old cells, so this goes by their marks.
                let (count, mut scanned) = (self.stack.len(), 0);
                for card in written {
                    let first = card - (card as u32 % block.cell_bytes as u32) as usize;
                    if (scanned..card).contains(&first) && self.space.is_marked(start + first) {
                        self.stack.push(start + first);
                    }
                    let mut marks = self.space.card_marks(start + card);
                    while marks != 0 {
                        self.stack.push(start + card + marks.trailing_zeros() as usize * 8);
                        marks &= marks - 1;
                    }
                    scanned = card + CARD_BYTES;
                }
                self.retraced_bytes += (self.stack.len() - count) * block.cell_bytes;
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
            Kind::Words => self.stack.extend(written.map(|card| start + card + CARD)),
            _ => self.stack.push(large),
        }
    }

    #[inline(always)]
    fn cell_bytes(&self, cell: usize) -> usize {
        self.space.blocks[self.space.block_of(cell)].cell_bytes
    }

    #[inline(always)]
    fn visit(&mut self, cell: usize) {
        if !IS_LARGE {
            return self.mark(cell);
        }
        if self.reached.is_full() {
            self.reached.take().inspect(|&earlier| self.mark(earlier));
        }
        self.space.prefetch_mark(cell);
        self.reached.add(cell);
    }

    #[inline(always)]
    fn mark(&mut self, cell: usize) {
        if self.space.mark::<IS_LARGE>(cell) {
            self.stack.push(cell);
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

    /// Visits what a word points to or into, if it may be a value or an address.
    #[inline]
    fn visit_any(&mut self, word: u64) {
        if word >> 48 == 0 || word >> 48 == Value::POINTER_TAG >> 48 {
            self.visit_borrowed((word & Value::ADDRESS_MASK) as usize);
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
                Kind::Words if end - cell > BLOCK_BYTES => {
                    return self.stack.extend((cell + BLOCK..end).step_by(BLOCK_BYTES));
                }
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
                    return (cell + HEADER..end)
                        .step_by(8)
                        .for_each(|it| self.visit_any(word_at(it)));
                }
            }
            if header.is_extended() {
                self.scan(end - 8..end);
            }
        }
    }
}
