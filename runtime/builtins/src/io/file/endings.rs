//! Whether a lone CR ends a line. It does in text that has no LF at all, as old Macs and some
//! spreadsheets save it; elsewhere it is a character like any other.
//!
//! Any LF settles the question, so most streams answer it with their first line. After a CR with no
//! LF in sight, a file on a disk is searched without being kept. A pipe has to be read on, which a
//! search for the end of an LF line would do anyway.

use std::io;
use std::time::{Duration, Instant};

use ksjit_platform::file::read_at;
use ksjit_runtime::{Res, Vm};

use super::state::{Endings, State};
use super::{CAPACITY, OpenFile};

/// How much of a pipe is held while looking for an LF.
const MOST_HELD: usize = 8 << 20;
/// How long a reader that has all the characters it asked for waits to learn what a CR is, once.
const PATIENCE: Duration = Duration::from_millis(100);

impl OpenFile {
    /// Reads until the endings are known, or the stream ends without any. Returns whether there
    /// may be more to read.
    #[cold]
    pub(super) fn learn_from_line(&self, vm: &mut Vm, state: &mut State) -> Res<bool> {
        self.learn(vm, state, None)
    }

    /// Learns what it can from `length` bytes that are about to be handed out.
    #[cold]
    pub(super) fn learn_from_text(&self, vm: &mut Vm, state: &mut State, length: usize) -> Res<()> {
        let text = &state.unread()[..length];
        if state.codec.find(text, 0, b'\n', b'\n').is_some() {
            state.endings = Endings::Feeds;
        } else if state.codec.find(text, 0, b'\r', b'\r').is_some() {
            let deadline = *state.deadline.get_or_insert_with(|| Instant::now() + PATIENCE);
            self.learn(vm, state, Some(deadline))?;
        }
        Ok(())
    }

    fn learn(&self, vm: &mut Vm, state: &mut State, deadline: Option<Instant>) -> Res<bool> {
        let (mut searched, mut has_return) = (0, false);
        loop {
            if state.codec.find(state.unread(), searched, b'\n', b'\n').is_some() {
                state.endings = Endings::Feeds;
                return Ok(true);
            }
            has_return |= state.codec.find(state.unread(), searched, b'\r', b'\r').is_some();
            searched = state.unread().len();
            if has_return && self.is_regular {
                state.endings = self.search_file(vm, state)?;
                return Ok(true);
            }
            if has_return && searched >= MOST_HELD {
                state.endings = Endings::Returns;
                return Ok(true);
            }
            if let Some(deadline) = deadline
                && !self.descriptor.is_readable_by(vm, deadline)?
            {
                return Ok(true);
            }
            if !self.fill(vm, state)? {
                state.endings = if has_return { Endings::Returns } else { Endings::Unknown };
                return Ok(false);
            }
        }
    }

    fn search_file(&self, vm: &mut Vm, state: &State) -> Res<Endings> {
        let (file, mut chunk, mut offset) = (self.file(vm)?, vec![0; CAPACITY], state.text_start);
        loop {
            vm.poll()?;
            match vm.blocking(|| read_at(&file, &mut chunk, offset)) {
                Ok(0) => return Ok(Endings::Returns),
                Ok(count) if state.codec.find(&chunk[..count], 0, b'\n', b'\n').is_some() => {
                    return Ok(Endings::Feeds);
                }
                Ok(count) => offset += count as u64,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::NotSeekable => {
                    return Ok(Endings::Feeds);
                }
                Err(error) => return Err(self.error(vm, &error, "read")),
            }
        }
    }
}
