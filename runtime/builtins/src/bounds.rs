//! Which positions of a sequence a slice selects. The rules are Python's: negative bounds count
//! from the end, and bounds outside the sequence are moved to its edge.

use ksjit_runtime::object::Slice;
use ksjit_runtime::{Gc, Res, Value, Vm, fail};

/// `count` positions: `start`, `start + step`, and so on. All are inside the sequence. With a step
/// of 1, `start` is at most the length even if the count is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SliceBounds {
    pub start: usize,
    pub step: isize,
    pub count: usize,
}

impl SliceBounds {
    fn new(start: Option<i64>, end: Option<i64>, step: i64, len: usize) -> SliceBounds {
        let len = len as i64;
        // A step longer than the sequence selects the same, and this one cannot overflow.
        let step = step.clamp(-len - 2, len + 2);
        let (low, high) = if step > 0 { (0, len) } else { (-1, len - 1) };
        let place = |bound: i64| (if bound < 0 { bound + len } else { bound }).clamp(low, high);
        let (first, last) = if step > 0 { (low, high) } else { (high, low) };
        let (start, end) = (start.map_or(first, place), end.map_or(last, place));
        let count = match step {
            1 => end - start,
            _ => (end - start + step - step.signum()) / step,
        };
        SliceBounds {
            start: start.max(0) as usize,
            step: step as isize,
            count: count.max(0) as usize,
        }
    }

    /// The selected positions, in order.
    #[inline]
    pub fn positions(self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.count).map(move |nth| self.start.wrapping_add_signed(nth as isize * self.step))
    }
}

/// `len` is asked after the slice's parts are converted, which may run script code.
#[inline]
pub fn slice_bounds(
    vm: &mut Vm,
    slice: Gc<Slice>,
    len: impl FnOnce() -> usize,
) -> Res<SliceBounds> {
    let mut part = |name, value: Value| match value {
        Value::NONE => Ok(None),
        _ => vm.expect_i64(name, value).map(Some),
    };
    let (start, end) = (part("start", slice.start)?, part("end", slice.end)?);
    match part("step", slice.step)?.unwrap_or(1) {
        0 => fail!(vm, ValError, "The step of a slice cannot be 0"),
        step => Ok(SliceBounds::new(start, end, step, len())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn select(start: Option<i64>, end: Option<i64>, step: i64) -> Vec<usize> {
        SliceBounds::new(start, end, step, 5).positions().collect()
    }

    #[test]
    fn bounds_count_from_the_end_and_stop_at_the_edges() {
        assert_eq!(select(Some(-2), None, 1), [3, 4]);
        assert_eq!(select(None, None, -2), [4, 2, 0]);
        assert_eq!(select(Some(i64::MIN), Some(i64::MAX), i64::MAX), [0]);
        assert_eq!(select(Some(i64::MAX), Some(i64::MIN), i64::MIN), [4]);
        assert_eq!(select(Some(3), Some(1), 1), [0; 0]);
    }
}
