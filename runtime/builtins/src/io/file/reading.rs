//! Reading a file: its bytes are buffered, and decoded only as they are handed out.

use ksjit_runtime::{Core, Res, Thrown, Value, Vm};

use super::state::{Endings, State};
use super::{CAPACITY, OpenFile};

impl OpenFile {
    #[inline]
    fn reading<R>(&self, vm: &mut Vm, work: impl FnOnce(&mut Vm, &mut State) -> Res<R>) -> Res<R> {
        self.expect_access(vm, self.mode.reads, "reading")?;
        self.descriptor.end.get().inspect(|end| end.note_read());
        self.with_state(vm, |vm, state| {
            if state.unsettled.is_some() {
                self.settle(vm, state)?;
            }
            work(vm, state)
        })
    }

    /// Reads just far enough to know whether a stream starts with a byte-order mark.
    #[cold]
    fn settle(&self, vm: &mut Vm, state: &mut State) -> Res<()> {
        let Some(choice) = state.unsettled else { return Ok(()) };
        while choice.is_undecided(state.unread()) && self.fill(vm, state)? {}
        state.unsettled = None;
        if let Some(codec) = choice.announced_by(state.unread()) {
            state.adopt_mark(codec);
            state.start += codec.mark().len();
        }
        Ok(())
    }

    /// The next line, without its ending.
    #[inline]
    pub(crate) fn read_line(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.reading(vm, |vm, state| {
            let mut has_more =
                state.endings != Endings::Unknown || self.learn_from_line(vm, state)?;
            let mut searched = 0;
            let (length, whole) = loop {
                let (codec, unread) = (state.codec, state.unread());
                let line = match state.endings {
                    Endings::Returns => codec.line_or_return(unread, searched, !has_more),
                    _ => codec.line(unread, searched),
                };
                match line {
                    Some(line) => break line,
                    None if has_more => searched = unread.len(),
                    None if unread.is_empty() => return Ok(None),
                    None => break (unread.len(), unread.len()),
                }
                has_more = self.fill(vm, state)?;
            };
            self.take(vm, state, length, whole, false).map(Some)
        })
    }

    /// Up to `most` characters or bytes: fewer only at the end.
    pub(crate) fn read(&self, vm: &mut Vm, most: Option<usize>) -> Res {
        self.reading(vm, |vm, state| {
            let length = match most {
                Some(most) if !self.mode.is_binary => self.gather_chars(vm, state, most)?,
                _ => {
                    let most = most.unwrap_or(usize::MAX);
                    while state.unread().len() < most && self.fill(vm, state)? {}
                    state.unread().len().min(most)
                }
            };
            if state.endings == Endings::Unknown {
                self.learn_from_text(vm, state, length)?;
            }
            self.take(vm, state, length, length, true)
        })
    }

    /// Buffers `most` characters, and gives their length in bytes.
    fn gather_chars(&self, vm: &mut Vm, state: &mut State, mut most: usize) -> Res<usize> {
        let (mut total, mut complete) = (0, false);
        loop {
            let (length, count) = state.codec.measure(&state.unread()[total..], most, complete);
            (total, most) = (total + length, most - count);
            if most == 0 || complete {
                return Ok(total);
            }
            complete = !self.fill(vm, state)?;
        }
    }

    /// Makes a value of the first `length` unread bytes, and moves past `whole` of them.
    #[inline]
    fn take(
        &self,
        vm: &mut Vm,
        state: &mut State,
        length: usize,
        whole: usize,
        has_endings: bool,
    ) -> Res {
        let bytes = &state.unread()[..length];
        let value = if self.mode.is_binary {
            vm.try_bytes(bytes)
        } else {
            match state.codec.decode(bytes) {
                Ok(text) if has_endings && text.contains('\r') => {
                    let text = text.replace("\r\n", "\n");
                    match state.endings {
                        Endings::Returns => vm.try_str(&text.replace('\r', "\n")),
                        _ => vm.try_str(&text),
                    }
                }
                Ok(text) => vm.try_str(&text),
                Err(at) => Err(self.undecodable(vm, state, at)),
            }
        };
        // Bad bytes are passed over too, so that a script that catches the error makes progress.
        state.start += whole;
        if state.start == state.end && state.input.len() > CAPACITY {
            (state.input, state.start, state.end) = (Vec::new(), 0, 0);
        }
        value
    }

    #[cold]
    fn undecodable(&self, vm: &mut Vm, state: &State, at: usize) -> Thrown {
        let rest = &state.unread()[at..];
        let offset = state.offset.saturating_sub(rest.len() as u64);
        let (name, codec, byte) = (&self.name, state.codec.name(), rest.first().unwrap_or(&0));
        let cure = match self.descriptor.number() {
            0 => "io.fdopen(0, 'r', 'latin1')".to_owned(),
            _ => format!("open('{name}', 'r', 'latin1')"),
        };
        let message = format!(
            "'{name}' is not valid {codec}: byte 0x{byte:02X} at offset {offset}. Name its encoding \
             with the 'encoding' argument, as in {cure}, or read bytes with mode 'rb'"
        );
        vm.throw_new(Core::IOError, &message)
    }

    pub(crate) fn is_at_end(&self, vm: &mut Vm) -> Res<bool> {
        self.reading(vm, |vm, state| Ok(state.unread().is_empty() && !self.fill(vm, state)?))
    }
}
