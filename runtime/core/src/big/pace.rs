//! How a long computation on ints reaches safepoints, and asks for its scratch space.

use crate::{Res, Vm};

/// How many limbs a pass over an int handles between two pauses.
pub const STRIDE: usize = 1 << 14;

/// Whoever waits for a computation, and may end it. Short ones call neither method.
pub trait Pace {
    fn pause(&mut self) -> Res<()>;
    fn reserve(&mut self, bytes: usize) -> Res<()>;
}

impl Pace for Vm {
    fn pause(&mut self) -> Res<()> {
        self.poll_or_give_up()
    }

    fn reserve(&mut self, bytes: usize) -> Res<()> {
        Vm::reserve(self, bytes)
    }
}

/// Runs a computation to its end, where no script is running that could be interrupted.
#[inline]
pub fn unpaced<T>(work: impl FnOnce(&mut dyn Pace) -> Res<T>) -> T {
    struct Patient;

    impl Pace for Patient {
        fn pause(&mut self) -> Res<()> {
            Ok(())
        }

        fn reserve(&mut self, _: usize) -> Res<()> {
            Ok(())
        }
    }

    work(&mut Patient).expect("only a pace throws")
}
