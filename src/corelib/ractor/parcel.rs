//! A graph of objects, outside any heap.

use std::cell::RefCell;
use std::ops::Range;

use super::definition::{Definition, Outline};
use super::handles::Handle;
use super::procs::Closure;
use crate::heap::Debit;
use crate::object::{Mould, PortableBytes};
use crate::text::Encoding;
use crate::value::Value;

/// An object, as a parcel refers to it.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    /// One that is the same word in every heap.
    Immediate(Value),
    Item(usize),
}

pub const NIL: Link = Link::Immediate(Value::NIL);

/// A run of a parcel's links.
pub type Links = Range<usize>;

pub struct Item {
    pub contents: Contents,
    /// Nil where the contents imply it, and for an internal object.
    pub class: Link,
    /// Names and values in turn.
    pub variables: Links,
    pub is_frozen: bool,
}

pub enum Contents {
    /// Found, and not yet looked into.
    Pending(Value),
    Object,
    Float(f64),
    Symbol {
        name: Box<[u8]>,
        encoding: Encoding,
        is_kept: bool,
    },
    String(PortableBytes),
    Array(Links),
    Struct(Links),
    /// The default, then keys and values in turn.
    Hash {
        links: Links,
        default_is_proc: bool,
        is_by_identity: bool,
        is_ruby2_keywords: bool,
    },
    /// The ends, and whether the last is left out. None for one that has only been allocated.
    Range(Option<(Links, bool)>),
    Regexp {
        source: Link,
        options: u32,
    },
    Encoding(Encoding),
    /// What its class allocates: a Mutex arrives unlocked.
    Blank,
    /// Code, or a Rust value, and its parts.
    Moulded(Mould, Links),
    Closure(Box<Closure>),
    SymbolProc(Link),
    Handle(Handle),
    /// The module `Primitive`.
    Primitive,
    /// With an outline unless the receiver has it already.
    Class(u64, Option<Box<Outline>>),
    /// What it is attached to, and its definition unless the receiver has that already.
    Singleton(Link, Option<Box<Definition>>),
}

pub struct Parcel {
    pub root: Link,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    /// The Hashes, each after those that it contains, since a key's `hash` may look into them.
    pub hashes: Vec<usize>,
    /// The built-in libraries that its classes may need.
    pub libraries: Vec<String>,
    /// Whether it is a Ractor's first, whose definitions also change the built-in classes.
    pub is_program: bool,
    /// Whether its code may see refinements.
    pub has_refinements: bool,
    /// The items that every heap has just one of, each with the number that they all know it by.
    pub identities: Vec<(usize, u64)>,
    /// It counts toward its sender's heap limit for as long as it lasts.
    pub debit: Option<Debit>,
}

impl Parcel {
    pub fn new(root: Link) -> Parcel {
        let (items, links, hashes, libraries, identities) = Default::default();
        Parcel {
            root,
            items,
            links,
            hashes,
            libraries,
            is_program: false,
            has_refinements: false,
            identities,
            debit: None,
        }
    }

    /// Roughly the memory that it takes, in a queue that has room to grow.
    pub fn byte_count(&self) -> usize {
        let extra = |item: &Item| match &item.contents {
            Contents::String(bytes) => bytes.byte_count(),
            Contents::Symbol { name, .. } => name.len(),
            _ => 0,
        };
        let lists = self.items.capacity() * size_of::<Item>() + self.links.capacity() * size_of::<Link>();
        2 * size_of::<Parcel>() + lists + self.items.iter().map(extra).sum::<usize>()
    }

    pub fn symbol(name: &str) -> Parcel {
        let contents = Contents::Symbol { name: name.as_bytes().into(), encoding: Encoding::US_ASCII, is_kept: true };
        let mut parcel = Parcel::new(Link::Item(0));
        parcel.items.push(Item::new(contents));
        parcel
    }
}

impl Item {
    pub fn new(contents: Contents) -> Item {
        Item { contents, class: NIL, variables: 0..0, is_frozen: false }
    }
}

/// A parcel can hold a port that holds a parcel, to any depth, so the outermost drop does the work of all.
impl Drop for Parcel {
    fn drop(&mut self) {
        thread_local!(static WAITING: RefCell<Option<Vec<Vec<Item>>>> = const { RefCell::new(None) });
        _ = WAITING.try_with(|waiting| {
            if let Some(waiting) = &mut *waiting.borrow_mut() {
                return waiting.push(std::mem::take(&mut self.items));
            }
            waiting.replace(Some(Vec::new()));
            self.items.clear();
            let next = || waiting.borrow_mut().as_mut()?.pop();
            std::iter::from_fn(next).for_each(drop);
            waiting.take();
        });
    }
}
