//! The pipes to a child process, which are served together so that it cannot deadlock.
//!
//! A child whose output pipe is full stops, and then neither reads its input nor writes to its other
//! pipe. So whoever waits for any of the three, or for the child, takes in what the outputs hold,
//! and the next read of each starts with that backlog.
//!
//! Our ends never block. They are read without letting other threads run, which keeps the bytes in
//! order, and only the wait between reads is outside the lock.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ksjit_platform::stream::{RETRY_DELAY, Readiness, set_blocking, wait_for_any};
use ksjit_runtime::{Res, Vm};

/// What a pipe usually holds.
const CHUNK: usize = 64 << 10;
/// How long a script may poll a child without reading before it counts as waiting for it.
const NEGLECT: Duration = Duration::from_millis(20);
/// How many times one such poll empties the pipes.
const ROUNDS: usize = 16;

/// Each of the three descriptors keeps this alive, and so both outputs open: collecting a stream
/// that the script ignores must not end the child with a broken pipe.
#[derive(Default)]
pub struct ChildPipes {
    outputs: [Output; 2],
    /// The first [`ChildPipes::relieve`] since the script last asked for output.
    polled_since: Cell<Option<Instant>>,
}

#[derive(Default)]
struct Output {
    /// `None` once it has ended, or the script has closed it.
    file: RefCell<Option<Arc<File>>>,
    backlog: RefCell<VecDeque<u8>>,
    /// How many descriptors of it the script has not closed.
    copies: Cell<usize>,
    /// How many threads wait to read it. Taking from under them would leave them asleep.
    readers: Cell<usize>,
}

/// What makes a descriptor one of a child's pipes.
pub(super) struct End {
    pipes: Rc<ChildPipes>,
    /// Which output it is; `None` for the input.
    index: Option<usize>,
}

impl ChildPipes {
    /// Takes on our end of an output, by its index, or else of the input.
    pub(super) fn adopt(self: &Rc<Self>, file: Arc<File>, index: Option<usize>) -> io::Result<End> {
        set_blocking(&file, false)?;
        let end = End { pipes: self.clone(), index };
        if let Some(output) = end.output() {
            output.file.replace(Some(file));
            output.copies.set(1);
        }
        Ok(end)
    }

    /// Waits up to `slice` for output, and takes it in.
    pub fn take_in(&self, vm: &mut Vm, slice: Duration) -> Res<()> {
        self.serve(vm, None, slice).map(drop)
    }

    /// Lets the child go on, for a script that polls it. One that also reads needs no help, and its
    /// backlog would only grow.
    pub fn relieve(&self, vm: &mut Vm) -> Res<()> {
        let since = self.polled_since.get().unwrap_or_else(Instant::now);
        self.polled_since.set(Some(since));
        if since.elapsed() < NEGLECT {
            return Ok(());
        }
        let backlog = || self.outputs.iter().map(|it| it.backlog.borrow().len()).sum::<usize>();
        for round in 0..ROUNDS {
            let before = backlog();
            self.take_in(vm, if round == 0 { Duration::ZERO } else { RETRY_DELAY })?;
            if backlog() <= before {
                break;
            }
        }
        Ok(())
    }

    /// Waits up to `slice`, and returns whether `awaited` is ready. It returns early to take in
    /// output that nobody waits for.
    fn serve(
        &self,
        vm: &mut Vm,
        awaited: Option<(&File, Readiness)>,
        slice: Duration,
    ) -> Res<bool> {
        let unread = self.outputs.iter().filter(|output| output.readers.get() == 0);
        let open: Vec<_> = unread.filter_map(|it| Some((it, it.file.borrow().clone()?))).collect();
        let outputs = open.iter().map(|(_, file)| (&**file, Readiness::Readable));
        let all: Vec<_> = outputs.chain(awaited).collect();
        let ready = vm.blocking(|| wait_for_any(&all, slice));
        for ((output, _), _) in open.iter().zip(&ready).filter(|(_, is_ready)| **is_ready) {
            output.take_in(vm)?;
        }
        Ok(ready.get(open.len()) == Some(&true))
    }
}

impl Output {
    fn take_in(&self, vm: &mut Vm) -> Res<()> {
        let Some(file) = self.file.borrow().clone().filter(|_| self.readers.get() == 0) else {
            return Ok(());
        };
        let length = self.backlog.borrow().len();
        if length + CHUNK > self.backlog.borrow().capacity() {
            vm.reserve(2 * length + CHUNK)?;
        }
        let mut chunk = [0; CHUNK];
        match (&*file).read(&mut chunk) {
            Ok(count @ 1..) => self.backlog.borrow_mut().extend(&chunk[..count]),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            // The script's own read will meet the same end, or the same error.
            _ => drop(self.file.take()),
        }
        Ok(())
    }
}

impl End {
    fn output(&self) -> Option<&Output> {
        self.index.map(|index| &self.pipes.outputs[index])
    }

    pub fn copy(&self) -> End {
        self.output().inspect(|output| output.copies.update(|count| count + 1));
        End { pipes: self.pipes.clone(), index: self.index }
    }

    pub fn close(&self) {
        if let Some(output) = self.output()
            && output.copies.replace(output.copies.get() - 1) == 1
        {
            drop((output.file.take(), output.backlog.take()));
        }
    }

    #[inline]
    pub fn note_read(&self) {
        self.pipes.polled_since.set(None);
    }

    pub fn read(&self, mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(output) = self.output() else { return file.read(buffer) };
        let mut backlog = output.backlog.borrow_mut();
        if backlog.is_empty() {
            backlog.shrink_to_fit();
            return file.read(buffer);
        }
        backlog.read(buffer)
    }

    /// Waits up to `slice`, and returns whether the pipe is ready.
    pub fn wait(&self, vm: &mut Vm, awaited: (&File, Readiness), slice: Duration) -> Res<bool> {
        let output = self.output();
        if output.is_some_and(|output| !output.backlog.borrow().is_empty()) {
            return Ok(true);
        }
        output.inspect(|output| output.readers.update(|count| count + 1));
        let outcome = self.pipes.serve(vm, Some(awaited), slice);
        output.inspect(|output| output.readers.update(|count| count - 1));
        outcome
    }
}
