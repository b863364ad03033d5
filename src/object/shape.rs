//! Shapes: the names of an object's instance variables, in the order they were first assigned.
//!
//! Shapes form a tree, with one root for each size pool, so a shape also says which variables are in
//! the slot and which have spilled. Caches key on them, so they are never freed. Instead each class may add only
//! so many, and an object that needs another becomes *shapeless*.

use std::cell::{Cell, RefCell};

use super::Sym;
use super::hash_key::{WordMap, spread};
use crate::heap::{Heap, Pool};

/// The top bit is set, which it is in no other kind's header word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u32);

const MARK: u32 = 1 << 31;
const CACHE_ENTRIES: usize = 256;
/// Enough for every order of six variables, or for a class with thousands of them.
const MOST_FOR_A_CLASS: u16 = 4096;
/// With `SHAPE_BYTES`, this bounds the tree at 5 MB.
const MOST_SHAPES: usize = 1 << 16;
/// A shape, and its share of the tables.
const SHAPE_BYTES: usize = 80;

impl ShapeId {
    /// That of every shapeless object, about which no cache may learn anything.
    pub(super) const NONE: ShapeId = ShapeId(u32::MAX);

    #[inline(always)]
    pub const fn root(pool: Pool) -> ShapeId {
        ShapeId(MARK | pool.index() as u32)
    }
}

#[derive(Clone, Copy)]
struct Shape {
    parent: ShapeId,
    name: Sym,
    index: u32,
}

type Lookup = (ShapeId, Sym, Option<u32>);

pub(super) struct Shapes {
    /// All but the roots.
    all: RefCell<Vec<Shape>>,
    children: RefCell<WordMap<(ShapeId, Sym), ShapeId>>,
    /// The first shape to have each name. No older shape needs searching for it.
    oldest: RefCell<WordMap<Sym, ShapeId>>,
    cache: Box<[Cell<Lookup>; CACHE_ENTRIES]>,
}

impl Default for Shapes {
    fn default() -> Shapes {
        let cache = Box::new([const { Cell::new((ShapeId(0), Sym::PLUS, None)) }; CACHE_ENTRIES]);
        Shapes { all: RefCell::default(), children: RefCell::default(), oldest: RefCell::default(), cache }
    }
}

impl Shapes {
    /// `id` and its ancestors, without the root.
    fn lineage(&self, id: ShapeId) -> impl Iterator<Item = (ShapeId, Shape)> {
        let get = |id: ShapeId| Some((id, *self.all.borrow().get(((id.0 - MARK) as usize).checked_sub(Pool::COUNT)?)?));
        std::iter::successors(get(id), move |(_, shape)| get(shape.parent))
    }

    pub fn count(&self, id: ShapeId) -> usize {
        self.lineage(id).next().map_or(0, |(_, shape)| shape.index as usize + 1)
    }

    pub fn names(&self, id: ShapeId) -> Vec<Sym> {
        let mut names: Vec<Sym> = self.lineage(id).map(|(_, shape)| shape.name).collect();
        names.reverse();
        names
    }

    #[inline]
    pub fn index_of(&self, id: ShapeId, name: Sym) -> Option<usize> {
        let entry = &self.cache[spread(name.value().bits() ^ u64::from(id.0) << 32) as usize % CACHE_ENTRIES];
        let (cached_id, cached_name, mut index) = entry.get();
        if (cached_id, cached_name) != (id, name) {
            // A name in no shape may be a Symbol that will be collected, so it is not cached.
            let oldest = *self.oldest.borrow().get(&name)?;
            let mut candidates = self.lineage(id).take_while(|(id, _)| id.0 >= oldest.0);
            index = candidates.find(|(_, shape)| shape.name == name).map(|(_, shape)| shape.index);
            entry.set((id, name, index));
        }
        index.map(|index| index as usize)
    }

    /// `parent` with one more name, if there is such a shape.
    pub fn child(&self, parent: ShapeId, name: Sym) -> Option<ShapeId> {
        self.children.borrow().get(&(parent, name)).copied()
    }

    /// Counts one more shape against a class's `tally`. False if it may have no more.
    pub fn allows_another(&self, tally: Option<&Cell<u16>>) -> bool {
        let is_allowed = tally.is_none_or(|tally| tally.get() < MOST_FOR_A_CLASS);
        if let Some(tally) = tally.filter(|_| is_allowed) {
            tally.update(|count| count + 1);
        }
        // What has no class to count against leaves half for those that have.
        let most = if tally.is_some() { MOST_SHAPES } else { MOST_SHAPES / 2 };
        is_allowed && self.all.borrow().len() < most
    }

    /// Makes a child of `parent`. The name must be a kept Symbol.
    pub fn add(&self, heap: &Heap, parent: ShapeId, name: Sym) -> ShapeId {
        let shape = Shape { parent, name, index: self.count(parent) as u32 };
        let mut all = self.all.borrow_mut();
        let id = ShapeId(MARK | (Pool::COUNT + all.len()) as u32);
        all.push(shape);
        self.children.borrow_mut().insert((parent, name), id);
        self.oldest.borrow_mut().entry(name).or_insert(id);
        heap.charge(SHAPE_BYTES);
        id
    }
}
