//! Sharing a large collection's marking among the idle cores. The threads last only as long as it does.
//!
//! They first take turns at the blocks' cards. A thread that then runs out of work waits, and any that
//! still has some hands over half of its stack.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

/// More threads than this would only wait for memory.
const MAX_HELPERS: usize = 7;
const BLOCKS_AT_ONCE: u32 = 256;

pub(super) struct Crew {
    blocks: u32,
    next_block: AtomicU32,
    pool: Mutex<Pool>,
    has_changed: Condvar,
    is_hungry: AtomicBool,
}

#[derive(Default)]
struct Pool {
    stacks: Vec<Vec<usize>>,
    /// The threads that have started and are not waiting.
    busy: usize,
}

/// How many threads the machine has room for, besides this one.
pub(super) fn idle_cores() -> usize {
    static COUNT: OnceLock<usize> = OnceLock::new();
    *COUNT.get_or_init(|| {
        std::thread::available_parallelism().map_or(0, |it| (it.get() - 1).min(MAX_HELPERS))
    })
}

impl Crew {
    pub fn new(blocks: u32) -> Crew {
        let (next_block, pool, has_changed, is_hungry) = Default::default();
        Crew { blocks, next_block, pool, has_changed, is_hungry }
    }

    fn pool(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` on `stack` here, and on an empty one in as many helpers as can be started. Gives
    /// the sum of the results.
    pub fn run(
        &self,
        helpers: usize,
        stack: Vec<usize>,
        work: impl Fn(Vec<usize>) -> usize + Sync,
    ) -> usize {
        let help = || {
            ksjit_platform::supervision::shield_this_thread();
            self.pool().busy += 1;
            work(Vec::new())
        };
        self.pool().busy = 1;
        std::thread::scope(|scope| {
            let start = |_| {
                let thread = std::thread::Builder::new().name("ks-mark".to_owned());
                thread.stack_size(256 << 10).spawn_scoped(scope, help).ok()
            };
            let threads: Vec<_> = (0..helpers).map_while(start).collect();
            work(stack)
                + threads
                    .into_iter()
                    .map(|it| it.join().expect("marking does not panic"))
                    .sum::<usize>()
        })
    }

    /// Some blocks whose cards no thread has taken yet.
    pub fn next_blocks(&self) -> Option<Range<u32>> {
        let first = self.next_block.fetch_add(BLOCKS_AT_ONCE, Relaxed);
        (first < self.blocks).then(|| first..self.blocks.min(first + BLOCKS_AT_ONCE))
    }

    /// Gives up the older half of a stack, if some thread is waiting.
    #[inline]
    pub fn share(&self, stack: &mut Vec<usize>) {
        if self.is_hungry.load(Relaxed) && stack.len() > 1 {
            self.is_hungry.store(false, Relaxed);
            let half = stack.drain(..stack.len() / 2).collect();
            self.pool().stacks.push(half);
            self.has_changed.notify_all();
        }
    }

    /// `None` once every thread has run out of work.
    pub fn wait_for_work(&self) -> Option<Vec<usize>> {
        let mut pool = self.pool();
        pool.busy -= 1;
        loop {
            if let Some(stack) = pool.stacks.pop() {
                pool.busy += 1;
                return Some(stack);
            }
            if pool.busy == 0 {
                self.has_changed.notify_all();
                return None;
            }
            self.is_hungry.store(true, Relaxed);
            pool = self.has_changed.wait(pool).unwrap_or_else(PoisonError::into_inner);
        }
    }
}
