//! A buffered stream on a file descriptor.
//!
//! Other threads run while one blocks here, so each operation takes the stream's [`State`] for its
//! whole length, and another that finds it gone waits for it.
//!
//! A file with unwritten bytes is held in a list, so being collected cannot lose them. The list is
//! flushed whenever the script could next look at the disk, which makes `open(p, 'w').write(x)`
//! followed by `open(p).read()` work as it does where files are reference counted.
//!
//! This file builds on `state`. `endings` builds on this file, and `reading` on both.

mod endings;
mod reading;
mod state;

use std::cell::Cell;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Seek, SeekFrom, Write};
use std::rc::Rc;
use std::sync::Arc;

use ksjit_platform::error::Failure;
use ksjit_platform::file::{read_at, reopen_for_reading};
use ksjit_platform::stream::{Patient, RETRY_DELAY, Readiness};
use ksjit_runtime::{Core, Res, Thrown, Vm, fail};

use self::state::{Endings, State};
use super::codec::Choice;
use super::descriptor::Descriptor;
use super::path::path_error;
use super::position::{Landmarks, Place};
use super::request::{Data, Mode, Whence};

/// The size of a stream's first read. Later ones double, up to `CAPACITY`.
pub(super) const FIRST_READ: usize = 8 << 10;
const CAPACITY: usize = 64 << 10;

pub struct OpenFile {
    pub(super) name: String,
    pub(super) mode: Mode,
    pub descriptor: Rc<Descriptor>,
    /// Whether it is a file on a disk, as opposed to a pipe or a device that may block for ever.
    is_regular: bool,
    is_buffered: bool,
    /// Whether it is in the list of [`Unflushed`] files.
    is_listed: Cell<bool>,
    state: Cell<Option<Box<State>>>,
}

#[derive(Default)]
struct Unflushed(Vec<Rc<OpenFile>>);

/// Writes out what waits for files on disk, for descriptors that a child would share, and for
/// streams that have been collected.
pub fn flush_files(vm: &mut Vm) -> Res<()> {
    flush_those(vm, |file| {
        file.is_regular || file.descriptor.is_inherited || Rc::strong_count(file) == 1
    })
}

pub(crate) fn flush_all_files(vm: &mut Vm) -> Res<()> {
    flush_those(vm, |_| true)
}

/// Tries every file, and then throws the first failure.
fn flush_those(vm: &mut Vm, is_due: fn(&Rc<OpenFile>) -> bool) -> Res<()> {
    let due: Vec<_> = vm.state::<Unflushed>().0.extract_if(.., |file| is_due(file)).collect();
    let mut failure = None;
    for file in due {
        file.is_listed.set(false);
        if let Err(thrown) = file.with_state(vm, |vm, state| file.send(vm, state)) {
            failure = failure.or(Some(vm.catch(thrown)));
        }
    }
    failure.map_or(Ok(()), |exception| Err(vm.rethrow(exception)))
}

impl OpenFile {
    pub(super) fn new(
        name: String,
        descriptor: Rc<Descriptor>,
        mode: Mode,
        choice: Choice,
        wants_buffer: bool,
    ) -> io::Result<Rc<OpenFile>> {
        let file = descriptor.file()?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Failure::IsDirectory.into());
        }
        let is_regular = metadata.is_file();
        let is_terminal = !is_regular && file.is_terminal();
        let mut state = Box::new(State {
            input: Vec::new(),
            start: 0,
            end: 0,
            offset: 0,
            output: Vec::new(),
            codec: choice.codec,
            unsettled: Some(choice),
            text_start: 0,
            landmarks: Landmarks::default(),
            endings: if mode.is_binary || is_terminal { Endings::Feeds } else { Endings::Unknown },
            deadline: None,
        });
        if is_regular && metadata.len() > 0 {
            state.unsettled = None;
            if descriptor.is_inherited {
                state.offset = (&*file).stream_position()?;
            }
            let mut head = [0; 3];
            let read = match choice.marks {
                [] => 0,
                _ => readable(&file, mode).and_then(|it| read_at(&it, &mut head, 0)).unwrap_or(0),
            };
            if let Some(codec) = choice.announced_by(&head[..read]) {
                state.adopt_mark(codec);
                if (&*file).stream_position()? == 0 {
                    state.offset = (&*file).seek(SeekFrom::Start(state.text_start))?;
                }
            }
            if mode.appends {
                state.offset = (&*file).seek(SeekFrom::End(0))?;
            }
        }
        Ok(Rc::new(OpenFile {
            name,
            mode,
            descriptor,
            is_regular,
            is_buffered: wants_buffer && !is_terminal,
            is_listed: Cell::new(false),
            state: Cell::new(Some(state)),
        }))
    }

    #[inline]
    fn with_state<R>(
        &self,
        vm: &mut Vm,
        work: impl FnOnce(&mut Vm, &mut State) -> Res<R>,
    ) -> Res<R> {
        let mut state = match self.state.take() {
            Some(state) => state,
            None => self.wait_for_state(vm)?,
        };
        let result = work(vm, &mut state);
        self.state.set(Some(state));
        result
    }

    #[cold]
    fn wait_for_state(&self, vm: &mut Vm) -> Res<Box<State>> {
        loop {
            vm.blocking(|| std::thread::sleep(RETRY_DELAY));
            vm.poll()?;
            if let Some(state) = self.state.take() {
                return Ok(state);
            }
        }
    }

    #[cold]
    fn error(&self, vm: &mut Vm, error: &io::Error, action: &str) -> Thrown {
        path_error(vm, error, action, self.name.as_ref())
    }

    fn file(&self, vm: &mut Vm) -> Res<Arc<File>> {
        self.descriptor.file().map_err(|_| self.closed(vm))
    }

    #[cold]
    fn closed(&self, vm: &mut Vm) -> Thrown {
        vm.throw_new(Core::IOError, &format!("'{}' is closed", self.name))
    }

    #[inline]
    pub(super) fn expect_open(&self, vm: &mut Vm) -> Res<()> {
        if self.descriptor.is_open() { Ok(()) } else { Err(self.closed(vm)) }
    }

    #[inline]
    fn expect_access(&self, vm: &mut Vm, allowed: bool, purpose: &str) -> Res<()> {
        self.expect_open(vm)?;
        if allowed {
            Ok(())
        } else {
            fail!(vm, IOError, "'{}' is not open for {purpose}", self.name)
        }
    }

    pub(super) fn write(self: &Rc<Self>, vm: &mut Vm, data: Data) -> Res<()> {
        self.expect_access(vm, self.mode.writes, "writing")?;
        self.with_state(vm, |vm, state| {
            let bytes = &*match data {
                Data::Text(text) => state.codec.encode(vm, text)?,
                Data::Bytes(bytes) => bytes.into(),
            };
            match self.descriptor.number() {
                1 => return vm.write_stdout(bytes),
                2 => return vm.send_stderr(bytes),
                _ => {}
            }
            if state.output.is_empty() {
                self.start_writing(vm, state)?;
            }
            // This may add the file's first LF, or overwrite its last.
            if self.rereads_text() && (state.endings == Endings::Feeds || bytes.contains(&b'\n')) {
                state.endings = Endings::Unknown;
            }
            state.output.extend_from_slice(bytes);
            if !self.is_buffered || state.output.len() > CAPACITY {
                return self.send(vm, state);
            }
            if !self.is_listed.replace(true) {
                vm.state::<Unflushed>().0.push(self.clone());
            }
            Ok(())
        })
    }

    #[inline]
    fn rereads_text(&self) -> bool {
        self.mode.reads && self.is_regular && !self.mode.is_binary
    }

    fn start_writing(&self, vm: &mut Vm, state: &mut State) -> Res<()> {
        if state.unsettled.take().is_some_and(|choice| choice.writes_mark) {
            state.adopt_mark(state.codec);
            state.output.extend_from_slice(state.codec.mark());
        }
        if self.is_regular && !(state.unread().is_empty() && state.landmarks.is_empty()) {
            let file = self.file(vm)?;
            let offset = rewind(&file, state).map_err(|error| self.error(vm, &error, "write"))?;
            state.landmarks.forget_from(offset);
        }
        Ok(())
    }

    /// Reads once into the buffer. Returns whether there was more.
    #[inline(never)]
    fn fill(&self, vm: &mut Vm, state: &mut State) -> Res<bool> {
        vm.poll()?;
        self.send(vm, state)?;
        if !self.is_regular || self.descriptor.number() == 0 {
            vm.flush_stdout()?;
        }
        let was_full = state.end == state.input.len();
        if state.start > 0 {
            state.input.copy_within(state.start..state.end, 0);
            (state.start, state.end) = (0, state.end - state.start);
        }
        if state.end == state.input.len() || (was_full && state.input.len() < CAPACITY) {
            let size = (2 * state.input.len()).max(FIRST_READ);
            vm.reserve_text(state.end)?;
            vm.reserve(size)?;
            state.input.resize(size, 0);
        }
        let file = self.file(vm)?;
        loop {
            match self.descriptor.read(vm, &file, &mut state.input[state.end..]) {
                Ok(count) => {
                    state.end += count;
                    state.offset += count as u64;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.descriptor.pause(vm, Readiness::Readable)?;
                }
                Err(error) => return Err(self.error(vm, &error, "read")),
            }
            vm.poll()?;
        }
    }

    /// Writes the buffer out. After a failure it is empty too, so that the failure is thrown once.
    fn send(&self, vm: &mut Vm, state: &mut State) -> Res<()> {
        if state.output.is_empty() {
            return Ok(());
        }
        let mut sent = 0;
        let outcome = self.file(vm).and_then(|file| {
            if !self.is_regular {
                // It may lead to the same terminal or pipe.
                vm.output.flush_quietly();
            }
            loop {
                match vm.blocking(|| (&*file).write(&state.output[sent..])) {
                    Ok(0) => return Err(self.error(vm, &ErrorKind::WriteZero.into(), "write")),
                    Ok(count) => sent += count,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) if error.kind() == ErrorKind::WouldBlock => {
                        self.descriptor.pause(vm, Readiness::Writable)?;
                    }
                    Err(error) => return Err(self.error(vm, &error, "write")),
                }
                if sent == state.output.len() {
                    return Ok(());
                }
                vm.poll()?;
            }
        });
        state.offset += sent as u64;
        state.output.clear();
        state.output.shrink_to(2 * CAPACITY);
        outcome
    }

    pub(super) fn flush(&self, vm: &mut Vm) -> Res<()> {
        self.expect_open(vm)?;
        if self.descriptor.number() == 1 {
            return vm.flush_stdout();
        }
        self.with_state(vm, |vm, state| self.send(vm, state))
    }

    /// Closes the descriptor even if the last write fails. The standard ones are only flushed.
    pub fn close(&self, vm: &mut Vm) -> Res<()> {
        if !self.descriptor.is_open() {
            return Ok(());
        }
        let is_shared = Rc::strong_count(&self.descriptor) > 1;
        let outcome = self.flush(vm).and_then(|()| match is_shared {
            true => flush_all_files(vm),
            false => Ok(()),
        });
        if self.descriptor.number() > 2 {
            self.descriptor.close();
        }
        outcome
    }

    /// Runs `work` on a file whose own position is the script's, with nothing left to write.
    fn positioned<R>(
        &self,
        vm: &mut Vm,
        action: &str,
        work: impl FnOnce(&Arc<File>, &mut State) -> io::Result<R>,
    ) -> Res<R> {
        self.flush(vm)?;
        let file = self.file(vm)?;
        self.with_state(vm, |vm, state| {
            work(&file, state).map_err(|error| self.error(vm, &error, action))
        })
    }

    /// The place at a byte offset or a script's position, whichever comes first.
    fn place(&self, file: &Arc<File>, state: &mut State, limit: Place) -> io::Result<Place> {
        if self.mode.is_binary || !self.is_regular {
            let offset = limit.offset.min(limit.chars);
            return Ok(Place { offset, chars: offset });
        }
        if limit.offset <= state.text_start || limit.chars == 0 {
            return Ok(Place { offset: state.text_start, chars: 0 });
        }
        state.landmarks.find(&*readable(file, self.mode)?, state.codec, state.text_start, limit)
    }

    fn position_of(&self, file: &Arc<File>, state: &mut State, offset: u64) -> io::Result<u64> {
        Ok(self.place(file, state, Place { offset, chars: u64::MAX })?.chars)
    }

    fn current_position(&self, file: &Arc<File>, state: &mut State) -> io::Result<u64> {
        let offset = (&**file).stream_position()?.saturating_sub(state.unread().len() as u64);
        self.position_of(file, state, offset)
    }

    pub(super) fn tell(&self, vm: &mut Vm) -> Res<u64> {
        self.positioned(vm, "find the position in", |file, state| {
            self.current_position(file, state)
        })
    }

    /// The position that `whence` stands for.
    pub(super) fn origin(&self, vm: &mut Vm, whence: Whence) -> Res<u64> {
        self.positioned(vm, "seek in", |file, state| match whence {
            Whence::Start => Ok(0),
            Whence::Current => self.current_position(file, state),
            Whence::End => self.position_of(file, state, file.metadata()?.len()),
        })
    }

    pub(super) fn seek(&self, vm: &mut Vm, position: u64) -> Res<()> {
        self.positioned(vm, "seek in", |file, state| {
            let place = self.place(file, state, Place { offset: u64::MAX, chars: position })?;
            jump(file, state, place.offset)
        })
    }

    pub(super) fn truncate(&self, vm: &mut Vm, length: u64) -> Res<()> {
        self.expect_access(vm, self.mode.writes, "writing")?;
        self.positioned(vm, "truncate", |file, state| {
            let end = self.place(file, state, Place { offset: u64::MAX, chars: length })?.offset;
            let offset = rewind(file, state)?;
            file.set_len(end)?;
            if self.rereads_text() {
                state.endings = Endings::Unknown;
            }
            state.landmarks.forget_from(end);
            jump(file, state, offset.min(end))
        })
    }
}

/// A `Vm` that is dropped without being shut down has nowhere to report a failure.
impl Drop for OpenFile {
    fn drop(&mut self) {
        if let (Some(state), Ok(file)) = (self.state.take(), self.descriptor.file()) {
            let _ = Patient(&*file).write_all(&state.output);
        }
    }
}

/// The same file, open for reading: its text must be looked at even if the script only writes.
fn readable(file: &Arc<File>, mode: Mode) -> io::Result<Arc<File>> {
    match mode.reads {
        true => Ok(file.clone()),
        false => reopen_for_reading(file).map(Arc::new),
    }
}

/// Gives back what was read ahead. Returns the offset that the script is at.
fn rewind(mut file: &File, state: &mut State) -> io::Result<u64> {
    state.offset = file.seek(SeekFrom::Current(-(state.unread().len() as i64)))?;
    (state.start, state.end) = (0, 0);
    Ok(state.offset)
}

fn jump(mut file: &File, state: &mut State, offset: u64) -> io::Result<()> {
    state.offset = file.seek(SeekFrom::Start(offset))?;
    (state.start, state.end) = (0, 0);
    Ok(())
}
