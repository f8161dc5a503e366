//! Stable sorting.
//!
//! Keys that are all numbers, all strs, or all tuples of those have a total order that needs no
//! script code, so the standard library sorts them. Each is summed up in one word that orders the
//! same way, and keys that tie by the next word, so comparisons look at nothing else.
//!
//! Any other order may throw, lie or change the list. For those, a merge sort of our own arranges
//! positions in a private copy, so the worst outcome is an odd permutation.

use ksjit_runtime::object::{Elements, Movable};
use ksjit_runtime::{Core, Gc, Items, List, Res, Value, Vm, fail};

use super::order::less;
use super::runs::sort_if_nearly_sorted;

/// A new list of the items in order. `key` gives what an item is compared by.
pub fn sorted(vm: &mut Vm, iterable: Value, key: Option<Value>) -> Res<Gc<List>> {
    let items = vm.collect_list(iterable)?;
    let keys = key.map(|key| apply(vm, key, items)).transpose()?;
    sort_private(vm, items, keys, None)?;
    Ok(items)
}

/// `list.sort`. If this throws, it has not changed the list.
pub(super) fn sort_in_place(
    vm: &mut Vm,
    list: Gc<List>,
    cmpfunc: Option<Value>,
    keys: Option<Value>,
) -> Res<()> {
    if cmpfunc.is_none() && keys.is_none() && sort_interchangeable(vm, list) {
        return Ok(());
    }
    vm.reserve(list.items().bytes())?;
    let items = vm.new_list(list.items());
    let keys = match keys {
        Some(key) if vm.is_callable(key) && !vm.is_iterable(key) => Some(apply(vm, key, items)?),
        Some(keys) => Some(vm.collect_list(keys)?),
        None => None,
    };
    if let Some(keys) = keys.filter(|keys| keys.len() != items.len()) {
        return fail!(vm, SizeError, "Expected {} keys, but got {}", items.len(), keys.len());
    }
    sort_private(vm, items, keys, cmpfunc)?;
    if list.len() != items.len() {
        return fail!(vm, ValError, "The list changed size while it was sorted");
    }
    list.splice(vm, 0..items.len(), items.items())
}

fn apply(vm: &mut Vm, key: Value, items: Gc<List>) -> Res<Gc<List>> {
    let keys = vm.empty_list();
    keys.reserve(vm, items.len())?;
    for item in items.iter() {
        vm.poll()?;
        let key = vm.call(key, &[item])?;
        keys.push(vm, key)?;
    }
    Ok(keys)
}

/// Sorts `items` by as many `keys`. No script can reach either list.
fn sort_private(
    vm: &mut Vm,
    items: Gc<List>,
    keys: Option<Gc<List>>,
    cmpfunc: Option<Value>,
) -> Res<()> {
    if cmpfunc.is_none() && keys.is_none() && sort_interchangeable(vm, items) {
        return Ok(());
    }
    vm.reserve(items.len() * 32)?;
    let keys = keys.unwrap_or(items);
    let keys = keys.items();
    let positions = match cmpfunc {
        Some(cmpfunc) => merge_sort(vm, keys.len(), |vm, left, right| {
            let answer = vm.call(cmpfunc, &[keys.at(left), keys.at(right)])?;
            vm.truth(answer)
        })?,
        None => match plain_order(keys) {
            Some(positions) => positions,
            None => merge_sort(vm, keys.len(), |vm, left, right| {
                Ok(!less(vm, keys.at(right), keys.at(left))?)
            })?,
        },
    };
    items.arrange(vm, &positions);
    Ok(())
}

/// Sorts a list in which equal items cannot be told apart, so that stability does not matter.
/// Returns false, having done nothing, for any other list.
fn sort_interchangeable(vm: &mut Vm, list: Gc<List>) -> bool {
    let is_ordinary =
        |it: Value| it.as_float().is_some_and(|x| !x.is_nan()) && it != Value::float(-0.0);
    if list.elements() == Elements::Ints || list.items().iter().all(|it| it.is_small()) {
        list.permute(vm, |items| sort_by_rank(items, |bits| bits));
    } else if list.items().iter().all(is_ordinary) {
        list.permute(vm, |items| sort_by_rank(items, float_rank));
    } else {
        return false;
    }
    true
}

fn sort_by_rank(items: &mut [Movable], rank: impl Fn(u64) -> u64) {
    if !sort_if_nearly_sorted(items, |a, b| rank(a.bits()) < rank(b.bits())) {
        items.sort_unstable_by_key(|it| rank(it.bits()));
    }
}

/// Turns the bits of a float into a word that orders as the float does.
#[inline(always)]
fn float_rank(bits: u64) -> u64 {
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// The keys that can be compared with each other without script code.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Number,
    Text,
}

impl Family {
    #[inline]
    fn of(key: Value) -> Option<Family> {
        match key.as_real() {
            Some(x) => (!x.is_nan()).then_some(Family::Number),
            None => key.is_exactly(Core::Str).then_some(Family::Text),
        }
    }
}

/// How much of some keys is known to be equal: whole items of a tuple, and then bytes of a str.
#[derive(Clone, Copy, Default)]
struct Prefix {
    items: usize,
    bytes: usize,
}

impl Prefix {
    /// The bytes of a str that one word holds. Its last byte says how many were left.
    const STEP: usize = 7;

    #[inline]
    fn item_of(self, key: Value) -> Option<Value> {
        key.as_items().map_or((self.items == 0).then_some(key), |items| items.get(self.items))
    }

    /// A word that orders keys as what follows the prefix does, as far as it goes. It is zero if
    /// nothing follows.
    #[inline]
    fn summary(self, key: Value) -> u64 {
        let Some(item) = self.item_of(key) else { return 0 };
        if let Some(x) = item.as_real() {
            // Adding zero makes -0.0 the same as 0.0.
            return float_rank((x + 0.0).to_bits());
        }
        let bytes = &item.as_str().unwrap_or_default().as_bytes()[self.bytes..];
        let word = match bytes.first_chunk() {
            Some(&start) => u64::from_be_bytes(start) & !0xFF,
            None => (bytes.iter().zip((8..64).step_by(8).rev()))
                .fold(0, |word, (&byte, shift)| word | u64::from(byte) << shift),
        };
        word | (bytes.len().min(Self::STEP + 1) + 1) as u64
    }

    /// What a key has in common with those that have the same summary. `None` if that is all of it.
    fn after(self, key: Value) -> Option<Prefix> {
        let bytes = self.bytes + Self::STEP;
        match self.item_of(key)?.as_str() {
            Some(text) if text.len() > bytes => Some(Prefix { bytes, ..self }),
            _ => key.as_items().map(|_| Prefix { items: self.items + 1, bytes: 0 }),
        }
    }
}

/// Whether all keys are tuples, in which each column keeps to one family.
fn are_plain_tuples(keys: Items) -> bool {
    let mut columns = Vec::new();
    keys.iter().all(|key| {
        let Some(items) = key.as_items().filter(|_| key.is_exactly(Core::Tuple)) else {
            return false;
        };
        columns.extend(items.iter().skip(columns.len()).map(Family::of));
        items
            .iter()
            .zip(&columns)
            .all(|(item, &family)| family.is_some() && Family::of(item) == family)
    })
}

/// The positions of the keys in sorted order, if no script code is needed to find it.
fn plain_order(keys: Items) -> Option<Vec<usize>> {
    let family = Family::of(keys.get(0)?);
    let is_plain = match family {
        Some(_) => keys.iter().all(|key| Family::of(key) == family),
        None => are_plain_tuples(keys),
    };
    if !is_plain {
        return None;
    }
    let mut entries: Vec<(u64, usize)> = (0..keys.len()).map(|position| (0, position)).collect();
    let mut unsorted = vec![(0..entries.len(), Prefix::default())];
    while let Some((range, prefix)) = unsorted.pop() {
        let (mut start, part) = (range.start, &mut entries[range]);
        part.iter_mut().for_each(|entry| entry.0 = prefix.summary(keys.at(entry.1)));
        if !sort_if_nearly_sorted(part, |a, b| a.0 < b.0) {
            part.sort_by_key(|entry| entry.0);
        }
        for tied in part.chunk_by(|a, b| a.0 == b.0).filter(|_| family != Some(Family::Number)) {
            let longer = tied.get(1).and_then(|entry| prefix.after(keys.at(entry.1)));
            unsorted.extend(longer.map(|prefix| (start..start + tied.len(), prefix)));
            start += tied.len();
        }
    }
    Some(entries.into_iter().map(|entry| entry.1).collect())
}

/// The positions below `count` in sorted order, by bottom-up merging. `in_order(left, right)` says
/// whether `left` may stay before `right`. Sorted input takes `count - 1` comparisons.
fn merge_sort(
    vm: &mut Vm,
    count: usize,
    mut in_order: impl FnMut(&mut Vm, usize, usize) -> Res<bool>,
) -> Res<Vec<usize>> {
    let (mut positions, mut spare): (Vec<usize>, _) = ((0..count).collect(), Vec::new());
    // Where each run of items that are in order already ends.
    let mut ends = Vec::new();
    for at in 1..=count {
        vm.poll()?;
        if at == count || !in_order(vm, at - 1, at)? {
            ends.push(at);
        }
    }
    while ends.len() > 1 {
        let mut start = 0;
        for pair in ends.chunks_exact(2) {
            let (mut right, end) = (pair[0], pair[1]);
            // In a long run, what is in place already is found by bisecting.
            let mut unsure = right - start;
            while unsure >= 32 {
                unsure /= 2;
                if in_order(vm, positions[start + unsure - 1], positions[right])? {
                    start += unsure;
                }
            }
            spare.clear();
            spare.extend_from_slice(&positions[start..right]);
            for &left in &spare {
                while right < end && {
                    vm.poll()?;
                    !in_order(vm, left, positions[right])?
                } {
                    positions[start] = positions[right];
                    (start, right) = (start + 1, right + 1);
                }
                positions[start] = left;
                start += 1;
            }
            start = end;
        }
        ends = ends.chunks(2).map(|pair| pair[pair.len() - 1]).collect();
    }
    Ok(positions)
}
