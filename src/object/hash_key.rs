//! Hash functions, and the keys whose `hash` and `eql?` need no call.

use std::hash::{BuildHasher, BuildHasherDefault, Hasher};
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Bignum, RString, Space, Sym};
use crate::heap::Kind;
use crate::value::Value;

/// Keeps input from being made to collide. It is written once, before the process has a heap, so all heaps agree.
static SEEDS: [AtomicU64; 3] = [const { AtomicU64::new(0) }; 3];

pub(super) fn choose_seeds() {
    static CHOSEN: Once = Once::new();
    CHOSEN.call_once(|| {
        let random = std::hash::RandomState::new();
        for (index, seed) in SEEDS.iter().enumerate() {
            seed.store(random.hash_one(index), Ordering::Relaxed);
        }
    });
}

#[inline(always)]
fn seed(index: usize) -> u64 {
    SEEDS[index].load(Ordering::Relaxed)
}

#[inline(always)]
fn fold(word: u64) -> u64 {
    let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Spreads the bits of one word over the whole of a hash, in a way that differs from process to process.
#[inline(always)]
pub fn mix(word: u64) -> u64 {
    fold(word ^ seed(0))
}

/// What a Hash files `key` under if only its identity counts: `Kernel#hash`, mixed as any `hash` method's answer is.
/// The key must be pinned.
#[inline(always)]
pub fn address_hash(key: Value) -> u64 {
    mix(mix(key.bits()) >> 2) >> 2
}

/// As `mix` without the seed, for the interpreter's own tables, which should have the same order in every run.
#[inline(always)]
pub(super) fn spread(word: u64) -> u64 {
    fold(word ^ 0x243f_6a88_85a3_08d3)
}

#[inline(always)]
fn bytes_hasher() -> ahash::RandomState {
    ahash::RandomState::with_seeds(seed(1), seed(2), 3, 4)
}

#[inline]
pub fn hash_bytes(bytes: &[u8]) -> u64 {
    let mut hasher = bytes_hasher().build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

/// A hasher for keys of a word or two, such as Symbols.
#[derive(Default, Clone, Copy)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.write_u64(hash_bytes(bytes));
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.0 = spread(self.0 ^ word);
    }

    #[inline(always)]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline(always)]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

pub type WordMap<K, V> = hashbrown::HashMap<K, V, BuildHasherDefault<WordHasher>>;
/// A `WordMap` that keeps the order of insertion.
pub type WordTable<K, V> = indexmap::IndexMap<K, V, BuildHasherDefault<WordHasher>>;

impl Space {
    /// The hash of a *plain* key: nil, true, false, an Integer, a Float, a Symbol, or a direct instance
    /// of String. It fits in a Fixnum.
    #[inline]
    pub fn plain_hash(&self, key: Value) -> Option<u64> {
        let Some(header) = key.header() else { return Some(mix(key.bits()) >> 2) };
        let hash = match header.kind() {
            Kind::String if header.class() == self.classes.string.value() => {
                return key.cast::<RString>().map(|string| string.content_hash(self));
            }
            Kind::Symbol => mix(key.bits()),
            Kind::Float => mix(key.as_float()?.to_bits()),
            Kind::Bignum => bytes_hasher().hash_one(&*key.cast::<Bignum>()?),
            _ => return None,
        };
        Some(hash >> 2)
    }

    /// What a plain key's `hash` method answers. A Symbol's comes from its name, so that every Ractor has the same.
    #[inline]
    pub fn public_hash(&self, key: Value) -> Option<u64> {
        match key.cast::<Sym>() {
            Some(symbol) => Some(!hash_bytes(self.name_of(symbol)) >> 2),
            None => self.plain_hash(key),
        }
    }

    /// `key.eql?(other)` for a plain key.
    #[inline]
    pub fn plain_eql(&self, key: Value, other: Value) -> bool {
        if key == other {
            return true;
        }
        match (key.header().map(|header| header.kind()), other.header().map(|header| header.kind())) {
            (Some(Kind::String), Some(Kind::String)) => {
                key.cast::<RString>().zip(other.cast()).is_some_and(|(key, other)| key.equals(self, other))
            }
            (Some(Kind::Float), Some(Kind::Float)) => key.as_float() == other.as_float(),
            (Some(Kind::Bignum), Some(Kind::Bignum)) => {
                key.cast::<Bignum>().as_deref() == other.cast::<Bignum>().as_deref()
            }
            _ => false,
        }
    }
}
