//! Sorting that is quick on items that are nearly in order.
//!
//! The runs that are in order already are merged in pairs. A merge first leaves alone what is in
//! place at either end, and then moves whole stretches, so its cost follows the number of items that
//! are out of place:
//!
//! ```text
//! 1 2 8 9 | 3 4 10    1 2 and 10 are in place
//!     8 9 | 3 4       one rotation finishes it
//! ```
//!
//! Where that turns out to be many, the standard library's sort takes over.

/// Shorter slices are not worth the look.
const MIN_LEN: usize = 32;

/// Sorts, and returns true, unless the items are far from in order. Equal items keep their order
/// either way.
#[inline]
pub(super) fn sort_if_nearly_sorted<T>(items: &mut [T], less: impl Fn(&T, &T) -> bool) -> bool {
    if items.len() < MIN_LEN {
        return false;
    }
    let Some(mut ends) = ends_of_runs(items, &less) else { return false };
    let mut steps = 4 + ends.len() + items.len() / 16;
    while ends.len() > 1 {
        let mut start = 0;
        for pair in ends.chunks_exact(2) {
            if !merge(&mut items[start..pair[1]], pair[0] - start, &less, &mut steps) {
                return false;
            }
            start = pair[1];
        }
        ends = ends.chunks(2).map(|pair| pair[pair.len() - 1]).collect();
    }
    true
}

/// `None` as soon as the runs are seen to be short.
#[inline]
fn ends_of_runs<T>(items: &[T], less: &impl Fn(&T, &T) -> bool) -> Option<Vec<usize>> {
    let (mut ends, mut at) = (Vec::new(), 0);
    while at < items.len() {
        // Testing several pairs for each branch is about twice as fast.
        while let Some(next) = items[at..].first_chunk::<9>()
            && !(1..9).fold(false, |any, nth| any | less(&next[nth], &next[nth - 1]))
        {
            at += 8;
        }
        at += 1 + items[at..].windows(2).take_while(|pair| !less(&pair[1], &pair[0])).count();
        if ends.len() > 3 + at / 16 {
            return None;
        }
        ends.push(at);
    }
    Some(ends)
}

/// Merges the runs before and after `middle`, unless that takes more than the steps that are left.
fn merge<T>(
    items: &mut [T],
    middle: usize,
    less: &impl Fn(&T, &T) -> bool,
    steps: &mut usize,
) -> bool {
    let (left, right) = items.split_at(middle);
    let Some((last, first)) = left.last().zip(right.first()).filter(|it| less(it.1, it.0)) else {
        return true;
    };
    if *steps == 0 {
        return false;
    }
    *steps -= 1;
    let start = left.partition_point(|it| !less(first, it));
    let (left, right) = (&left[start..], &right[..right.partition_point(|it| less(it, last))]);
    // The items before these places will all come before those after them.
    let (in_left, in_right) = if less(&right[right.len() - 1], &left[0]) {
        (0, right.len())
    } else if left.len() > right.len() {
        (left.len() / 2, right.partition_point(|it| less(it, &left[left.len() / 2])))
    } else {
        (left.partition_point(|it| !less(&right[right.len() / 2], it)), right.len() / 2)
    };
    let (moved, end) = (left.len() - in_left, middle + right.len());
    items[start + in_left..middle + in_right].rotate_left(moved);
    let (low, high) = items[start..end].split_at_mut(in_left + in_right);
    merge(low, in_left, less, steps) && merge(high, moved, less, steps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_stable_whether_or_not_it_finishes() {
        let mut state = 1u64;
        let mut draw = |below: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % below
        };
        let mut finished = 0;
        for _ in 0..3000 {
            let (len, ties) = (1 + draw(400), 1 + draw(5));
            let mut keys: Vec<usize> = (0..len).map(|nth| nth / ties).collect();
            keys.rotate_left(draw(2) * draw(len));
            for _ in 0..draw(20) {
                keys[draw(len)] = draw(len) / ties;
            }
            let mut items: Vec<(usize, usize)> = keys.into_iter().zip(0..).collect();
            let mut expected = items.clone();
            expected.sort();
            if sort_if_nearly_sorted(&mut items, |a, b| a.0 < b.0) {
                finished += 1;
            } else {
                items.sort_by_key(|it| it.0);
            }
            assert_eq!(items, expected);
        }
        assert!((500..2900).contains(&finished), "{finished}");
    }
}
