//! Where the characters of UTF-8 text start: found by counting, or looked up in an index.
//!
//! The index takes a byte for each character, which is its distance from the start of its block:
//!
//! ```text
//! text    a é 語 b …          character 66 is at
//! block 0 start 0             blocks[1].start + blocks[1].within[2]
//!         within 0 1 3 6 …
//! ```

/// The characters in a block. The last is at most 252 bytes after the first.
pub const BLOCK: usize = 64;

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Block {
    pub start: u32,
    pub within: [u8; BLOCK],
}

/// How much of a text its index covers. The blocks follow.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Extent {
    pub chars: u32,
    pub bytes: u32,
    /// In blocks.
    pub capacity: u32,
}

#[inline(always)]
fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

/// The number of characters that start in a chunk.
#[inline(always)]
fn count(chunk: &[u8; 32]) -> usize {
    chunk.iter().map(|&byte| u8::from(starts_character(byte))).sum::<u8>().into()
}

#[inline]
pub(super) fn count_characters(text: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let continuations =
        |word: u64| ((word >> 7 & !word >> 6 & ONES).wrapping_mul(ONES) >> 56) as usize;
    let (words, rest) = text.as_chunks::<8>();
    let in_rest = match text.last_chunk() {
        _ if text.len() > 64 && text.is_ascii() => return text.len(),
        Some(&last) => continuations(u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len())),
        None => rest.iter().filter(|&&byte| !starts_character(byte)).count(),
    };
    let in_words: usize = words.iter().map(|&word| continuations(u64::from_le_bytes(word))).sum();
    text.len() - in_words - in_rest
}

/// The offset of a character that the text has.
pub(super) fn from_start(text: &[u8], mut index: usize) -> usize {
    let mut at = 0;
    while let Some(chunk) = text[at..].first_chunk().filter(|it| index >= it.len()) {
        (index, at) = (index - count(chunk), at + chunk.len());
    }
    (at..text.len()).filter(|&at| starts_character(text[at])).nth(index).unwrap_or(text.len())
}

/// The same for the character that has `after` others after it.
pub(super) fn from_end(text: &[u8], mut after: usize) -> usize {
    let mut end = text.len();
    while let Some(chunk) = text[..end].last_chunk().filter(|it| after >= it.len()) {
        (after, end) = (after - count(chunk), end - chunk.len());
    }
    (0..end).rev().filter(|&at| starts_character(text[at])).nth(after).unwrap_or(0)
}

#[inline(always)]
pub(super) fn offset_of(blocks: &[Block], index: usize) -> usize {
    let block = &blocks[index / BLOCK];
    block.start as usize + usize::from(block.within[index % BLOCK])
}

/// The index of the character at an offset, which is among the first `chars`.
pub(super) fn index_of(blocks: &[Block], chars: usize, offset: usize) -> usize {
    let nth = blocks[..chars.div_ceil(BLOCK)].partition_point(|it| it.start as usize <= offset) - 1;
    let Block { start, within } = &blocks[nth];
    let within = &within[..BLOCK.min(chars - nth * BLOCK)];
    nth * BLOCK + within.partition_point(|&it| *start as usize + usize::from(it) < offset)
}

/// Makes an index cover all of a text, of which it covers the start. There must be room.
pub(super) fn extend(extent: &mut Extent, blocks: &mut [Block], text: &[u8]) {
    let (mut index, mut at) = (extent.chars as usize, extent.bytes as usize);
    while at < text.len() {
        let (block, mut nth) = (&mut blocks[index / BLOCK], index % BLOCK);
        if nth == 0 {
            block.start = at as u32;
        }
        index -= nth;
        // A byte inside a character writes to the next one's place, which spares a branch.
        while nth < BLOCK && at < text.len() {
            block.within[nth] = (at as u32 - block.start) as u8;
            nth += usize::from(starts_character(text[at]));
            at += 1;
        }
        index += nth;
        at += text[at..].iter().take_while(|&&byte| !starts_character(byte)).count();
    }
    (extent.chars, extent.bytes) = (index as u32, at as u32);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_and_an_index_made_in_steps_agree_with_the_standard_library() {
        for unit in ["aé語🙂", "🙂", "plain words, café "] {
            let text = unit.repeat(150);
            let starts: Vec<usize> = text.char_indices().map(|it| it.0).collect();
            let mut extent = Extent::default();
            let mut blocks = vec![Block { start: 0, within: [0; BLOCK] }; starts.len() / BLOCK + 1];
            for end in starts.iter().copied().step_by(7).chain([text.len()]) {
                extend(&mut extent, &mut blocks, &text.as_bytes()[..end]);
            }
            assert_eq!(extent.chars as usize, starts.len());
            for (index, &at) in starts.iter().enumerate() {
                assert_eq!(count_characters(&text.as_bytes()[..at]), index);
                assert_eq!(offset_of(&blocks, index), at);
                assert_eq!(index_of(&blocks, starts.len(), at), index);
                assert_eq!(from_start(text.as_bytes(), index), at);
                assert_eq!(from_end(text.as_bytes(), starts.len() - 1 - index), at);
            }
        }
    }
}
