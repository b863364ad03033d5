//! Shapes: the names of an object's instance variables, in the order they were first assigned.
//!
//! Shapes form a tree, with one root for each size pool, so a shape also says which variables are in
//! the slot and which have spilled.

use std::cell::{Cell, RefCell};

use super::Sym;
use super::hash_key::{WordMap, mix};
use crate::heap::Pool;

/// The top bit is set, which it is in no other kind's header word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u32);

const MARK: u32 = 1 << 31;
const CACHE_ENTRIES: usize = 256;

impl ShapeId {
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
        let get = |id: ShapeId| Some((id, self.all.borrow()[((id.0 - MARK) as usize).checked_sub(Pool::COUNT)?]));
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
        let entry = &self.cache[mix(name.value().bits() ^ u64::from(id.0) << 32) as usize % CACHE_ENTRIES];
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

    /// `parent` with one more name, which must be a kept Symbol.
    pub fn with(&self, parent: ShapeId, name: Sym) -> ShapeId {
        *self.children.borrow_mut().entry((parent, name)).or_insert_with(|| {
            let shape = Shape { parent, name, index: self.count(parent) as u32 };
            let mut all = self.all.borrow_mut();
            let id = ShapeId(MARK | (Pool::COUNT + all.len()) as u32);
            all.push(shape);
            self.oldest.borrow_mut().entry(name).or_insert(id);
            id
        })
    }
}
