//! Symbols. Those from source code are immediates, and count toward the heap limit for good; those made at run time are collected.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use hashbrown::HashTable;

use super::hash_key::{hash_bytes, spread};
use super::weak::WeakSet;
use super::{Cast, Data, Gc, RString, Space, Tracer};
use crate::heap::Kind;
use crate::text::Encoding;
use crate::value::Value;

/// A Symbol. A table that doesn't trace its keys must pass them through `Space::keep_symbol`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Sym(Value);

macro_rules! predefined {
    ($($constant:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Predefined { $($constant),* }

        impl Sym {
            $(pub const $constant: Sym = Sym(Value::static_symbol(Predefined::$constant as u32));)*
        }

        const PREDEFINED: &[&str] = &[$($text),*];
    };
}

// The names that the evaluator matches on. Elsewhere a `&'static str` serves, through `IntoSym`.
predefined! {
    PLUS "+" MINUS "-" TIMES "*" DIVIDE "/" MODULO "%" LESS "<" LESS_EQUAL "<=" GREATER ">" GREATER_EQUAL ">="
    EQUAL "==" NOT_EQUAL "!=" CASE_EQUAL "===" COMPARE "<=>" SHIFT_LEFT "<<" SHIFT_RIGHT ">>" BIT_AND "&" BIT_OR "|"
    BIT_XOR "^" NOT "!" NEGATE "-@" INDEX "[]" INDEX_SET "[]=" IS_NIL "nil?" SIZE "size" LENGTH "length"
    IS_EMPTY "empty?" INITIALIZE "initialize" METHOD_MISSING "method_missing" HASH "hash" EQL "eql?" TO_S "to_s"
    CALL "call" NEW "new" EACH "each" PACKED "packed" IS_SAME "equal?" ABS "abs"
}

struct Name {
    bytes: Cow<'static, [u8]>,
    encoding: Encoding,
}

struct DynamicSymbol {
    name: Name,
    kept: Cell<bool>,
}

impl Data for DynamicSymbol {
    const NAME: &'static str = "Symbol";
    const KIND: Kind = Kind::Symbol;
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        self.name.bytes.len() + ALLOCATOR_OVERHEAD
    }
}

/// What the allocator adds to a name.
const ALLOCATOR_OVERHEAD: usize = 32;
/// An immediate Symbol's share of the tables.
const TABLE_ENTRY_BYTES: usize = 56;
const LITERAL_CACHE: usize = 512;
/// About as many names as the core library has, so that start-up doesn't grow the table.
const EXPECTED_NAMES: usize = 1792;

type Literal = (&'static str, Sym);

pub(super) struct Symbols {
    names: RefCell<Vec<Name>>,
    indexes: RefCell<HashTable<u32>>,
    pub dynamic: RefCell<WeakSet>,
    /// The Symbols for string literals in Rust, by the literal's address.
    literals: Box<[Cell<Option<Literal>>]>,
}

impl Symbols {
    pub fn new() -> Symbols {
        let symbols = Symbols {
            names: RefCell::new(Vec::with_capacity(EXPECTED_NAMES)),
            indexes: RefCell::new(HashTable::with_capacity(EXPECTED_NAMES)),
            dynamic: RefCell::default(),
            literals: vec![Cell::new(None); LITERAL_CACHE].into(),
        };
        for text in PREDEFINED {
            symbols
                .add(hash_bytes(text.as_bytes()), Name { bytes: text.as_bytes().into(), encoding: Encoding::US_ASCII });
        }
        symbols
    }

    fn add(&self, hash: u64, name: Name) -> Sym {
        let mut names = self.names.borrow_mut();
        let index = names.len() as u32;
        names.push(name);
        self.indexes.borrow_mut().insert_unique(hash, index, |&index| hash_bytes(&names[index as usize].bytes));
        Sym(Value::static_symbol(index))
    }

    fn find(&self, hash: u64, bytes: &[u8], encoding: Encoding) -> Option<Sym> {
        let matches = |name: &Name| *name.bytes == *bytes && name.encoding == encoding;
        let names = self.names.borrow();
        if let Some(&index) = self.indexes.borrow().find(hash, |&index| matches(&names[index as usize])) {
            return Some(Sym(Value::static_symbol(index)));
        }
        let matches = |value: Value| value.cast::<Gc<DynamicSymbol>>().is_some_and(|symbol| matches(&symbol.name));
        self.dynamic.borrow().find(hash, matches).map(Sym)
    }
}

impl Sym {
    #[inline(always)]
    pub fn value(self) -> Value {
        self.0
    }

    /// Whether it will never be collected. One that isn't is not a key of any untraced table.
    #[inline]
    pub fn is_kept(self) -> bool {
        self.0.cast::<Gc<DynamicSymbol>>().is_none_or(|symbol| symbol.kept.get())
    }
}

impl Cast for Sym {
    const NAME: &'static str = "Symbol";

    #[inline(always)]
    fn cast(value: Value) -> Option<Sym> {
        (value.as_static_symbol().is_some() || value.is_kind(Kind::Symbol)).then_some(Sym(value))
    }
}

impl From<Sym> for Value {
    #[inline(always)]
    fn from(symbol: Sym) -> Value {
        symbol.0
    }
}

/// A name: a `Sym`, or a string literal, which is looked up by its address.
pub trait IntoSym: Copy {
    fn into_sym(self, space: &Space) -> Sym;
}

impl IntoSym for Sym {
    #[inline(always)]
    fn into_sym(self, _space: &Space) -> Sym {
        self
    }
}

impl IntoSym for &'static str {
    #[inline]
    fn into_sym(self, space: &Space) -> Sym {
        let entry = &space.symbols.literals[spread(self.as_ptr() as u64) as usize % LITERAL_CACHE];
        match entry.get() {
            Some((text, symbol)) if std::ptr::eq(text, self) => symbol,
            _ => {
                let symbol = space.intern_static(self);
                entry.set(Some((self, symbol)));
                symbol
            }
        }
    }
}

/// ASCII names are the same Symbol in every encoding that agrees with ASCII.
fn name_encoding(bytes: &[u8], encoding: Encoding) -> Encoding {
    if bytes.is_ascii() && encoding.is_ascii_compatible() { Encoding::US_ASCII } else { encoding }
}

impl Space {
    #[inline]
    pub fn sym(&self, name: impl IntoSym) -> Sym {
        name.into_sym(self)
    }

    /// The Symbol for a name in UTF-8. It is never collected.
    pub fn intern(&self, bytes: &[u8]) -> Sym {
        self.intern_in(bytes, Encoding::UTF_8)
    }

    pub fn intern_in(&self, bytes: &[u8], encoding: Encoding) -> Sym {
        self.intern_with(bytes, encoding, || bytes.to_vec().into())
    }

    /// As `intern`, without copying the name.
    pub fn intern_static(&self, text: &'static str) -> Sym {
        self.intern_with(text.as_bytes(), Encoding::UTF_8, || text.as_bytes().into())
    }

    /// The Symbol whose `public_hash` this is, if there is one.
    pub fn symbol_with_hash(&self, public: u64) -> Option<Sym> {
        let is_it = |symbol: Value| self.public_hash(symbol) == Some(public);
        // It lacks the last two bits of the name's hash.
        (0..4).map(|low| !(public << 2 | low)).find_map(|hash| {
            let kept = self.symbols.indexes.borrow().find(hash, |&index| is_it(Value::static_symbol(index))).copied();
            kept.map(Value::static_symbol).or_else(|| self.symbols.dynamic.borrow().find(hash, is_it)).map(Sym)
        })
    }

    fn intern_with(&self, bytes: &[u8], encoding: Encoding, own: impl FnOnce() -> Cow<'static, [u8]>) -> Sym {
        let (hash, encoding) = (hash_bytes(bytes), name_encoding(bytes, encoding));
        match self.symbols.find(hash, bytes, encoding) {
            Some(symbol) => self.keep_symbol(symbol),
            None => {
                let bytes = own();
                if let Cow::Owned(name) = &bytes {
                    self.heap.charge(name.len() + ALLOCATOR_OVERHEAD + TABLE_ENTRY_BYTES);
                }
                self.symbols.add(hash, Name { bytes, encoding })
            }
        }
    }

    /// The Symbol for a name made at run time. If it is new, it can be collected.
    pub fn dynamic_symbol(&self, bytes: &[u8], encoding: Encoding) -> Sym {
        let (hash, encoding) = (hash_bytes(bytes), name_encoding(bytes, encoding));
        self.symbols.find(hash, bytes, encoding).unwrap_or_else(|| {
            let symbol =
                DynamicSymbol { name: Name { bytes: bytes.to_vec().into(), encoding }, kept: Cell::new(false) };
            let symbol = self.new_data(self.classes.symbol, symbol).value().frozen();
            self.symbols.dynamic.borrow_mut().insert(&self.heap, hash, symbol);
            Sym(symbol)
        })
    }

    /// Makes sure that `symbol` is never collected.
    #[inline]
    pub fn keep_symbol(&self, symbol: Sym) -> Sym {
        if symbol.0.cast::<Gc<DynamicSymbol>>().is_some_and(|dynamic| !dynamic.kept.replace(true)) {
            self.keep_forever(symbol);
        }
        symbol
    }

    fn name_and_encoding(&self, symbol: Sym) -> (&[u8], Encoding) {
        let parts = |name: &Name| (&raw const *name.bytes, name.encoding);
        let (bytes, encoding) = match symbol.0.as_static_symbol() {
            Some(index) => parts(&self.symbols.names.borrow()[index as usize]),
            None => parts(&symbol.0.cast::<Gc<DynamicSymbol>>().expect("a Symbol is static or dynamic").name),
        };
        // SAFETY: a name's bytes never move, and are freed only by a collection, which needs `&mut self`.
        (unsafe { &*bytes }, encoding)
    }

    pub fn name_of(&self, symbol: Sym) -> &[u8] {
        self.name_and_encoding(symbol).0
    }

    /// The name, for a message.
    pub fn text_of(&self, symbol: Sym) -> Cow<'_, str> {
        String::from_utf8_lossy(self.name_of(symbol))
    }

    pub fn symbol_encoding(&self, symbol: Sym) -> Encoding {
        self.name_and_encoding(symbol).1
    }

    /// The name as a new String.
    pub fn symbol_to_string(&self, symbol: Sym) -> RString {
        let (bytes, encoding) = self.name_and_encoding(symbol);
        self.new_string_in(bytes, encoding)
    }

    pub fn all_symbols(&self) -> Vec<Sym> {
        let statics = (0..self.symbols.names.borrow().len() as u32).map(Value::static_symbol);
        statics.chain(self.symbols.dynamic.borrow().values()).map(Sym).collect()
    }
}
