//! Numbers the different keys of an index. All keys of one index have the same number and types of parts.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::Atom;

pub(super) struct Groups<'a> {
    hasher: DefaultHashBuilder,
    table: HashTable<Group>,
    /// The parts of the keys that are too long for a [`Group`], one key after the other.
    long: Vec<Atom<'a>>,
}

/// A short key lies in the table itself: in a large index, each pointer that a search follows is a cache miss.
#[derive(Clone, Copy)]
struct Group {
    /// The first eight bytes of a short key. Of a long key: its hash, above its place among the long keys.
    low: u64,
    /// The rest of a short key below its length, or [`LONG`].
    high: u32,
    number: u32,
}

const LONG: u32 = u32::MAX;

/// Twelve bytes that only equal keys share, if the key is that short.
#[inline(always)]
fn packed(key: &[Atom<'_>]) -> Option<(u64, u32)> {
    match key {
        [Atom::Text(text)] => {
            let (bytes, len) = (text.as_bytes(), text.len());
            // The pieces may overlap, as the length is kept too.
            let (low, high) = match len {
                0 => (0, 0),
                1..4 => (0, u32::from_le_bytes([bytes[0], bytes[len / 2], bytes[len - 1], 0])),
                4..8 => {
                    let [first, last] = [bytes.first_chunk()?, bytes.last_chunk()?].map(|it| u32::from_le_bytes(*it));
                    (u64::from(first) << 32 | u64::from(last), 0)
                }
                8..12 => (u64::from_le_bytes(*bytes.first_chunk()?), u32::from_le_bytes(*bytes.last_chunk()?) >> 8),
                _ => return None,
            };
            Some((low, (len as u32) << 24 | high))
        }
        [Atom::Number(number)] => number.to_words(),
        [Atom::Date(day)] => Some((*day as u64, 0)),
        [Atom::Node(id)] => Some((u64::from(id.document) << 32 | u64::from(id.node), 0)),
        _ => None,
    }
}

impl Group {
    #[inline(always)]
    fn hash(self, hasher: &DefaultHashBuilder) -> u64 {
        match self.high {
            // The table takes a place from a hash's low bits and a tag from its high bits.
            LONG => (self.low >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15),
            _ => hasher.hash_one((self.low, self.high)),
        }
    }

    /// Whether this group of the table has `key`, for which [`Groups::next`] gave `sought`.
    #[inline(always)]
    fn has<'a>(self, sought: Self, key: &[Atom<'a>], long: &[Atom<'a>]) -> bool {
        self.high == sought.high
            && match self.high {
                LONG => self.low >> 32 == sought.low >> 32 && long[self.low as u32 as usize..][..key.len()] == *key,
                _ => self.low == sought.low,
            }
    }
}

impl<'a> Groups<'a> {
    /// With room for a small document's keys.
    pub fn new() -> Self {
        Self { hasher: DefaultHashBuilder::default(), table: HashTable::with_capacity(56), long: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// The group that `key` would be if it were added now.
    #[inline(always)]
    fn next(&self, key: &[Atom<'a>]) -> Group {
        let long = || (self.hasher.hash_one(key) << 32 | self.long.len() as u64, LONG);
        let (low, high) = packed(key).unwrap_or_else(long);
        Group { low, high, number: self.len() as u32 }
    }

    #[inline]
    pub fn find(&self, key: &[Atom<'a>]) -> Option<usize> {
        let sought = self.next(key);
        let found = self.table.find(sought.hash(&self.hasher), |group| group.has(sought, key, &self.long));
        found.map(|group| group.number as usize)
    }

    /// Groups are numbered in the order in which they are added.
    #[inline]
    pub fn add(&mut self, key: &[Atom<'a>]) -> usize {
        let new = self.next(key);
        let Self { hasher, table, long } = self;
        match table.entry(new.hash(hasher), |group| group.has(new, key, long), |group| group.hash(hasher)) {
            Entry::Occupied(entry) => entry.get().number as usize,
            Entry::Vacant(entry) => {
                entry.insert(new);
                if new.high == LONG {
                    long.extend_from_slice(key);
                }
                new.number as usize
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_are_different_keys() {
        let variants = |len: usize| (0..=len).map(move |odd| (0..len).map(move |at| if at == odd { 'b' } else { 'a' }));
        let keys: Vec<Atom> = (0..20).flat_map(variants).map(|text| Atom::Text(text.collect())).collect();
        let mut groups = Groups::new();
        for (number, key) in keys.chunks(1).enumerate() {
            assert_eq!((groups.find(key), groups.add(key)), (None, number), "{key:?}");
        }
        for (number, key) in keys.chunks(1).enumerate() {
            assert_eq!((groups.find(key), groups.add(key)), (Some(number), number), "{key:?}");
        }
    }

    #[test]
    fn both_zeros_are_one_key() {
        let mut groups = Groups::new();
        assert_eq!(
            ["0", "1", "-0.0"].map(|text| groups.add(&[Atom::Number(patc_ir::value::Number::parse(text).unwrap())])),
            [0, 1, 0]
        );
    }
}
