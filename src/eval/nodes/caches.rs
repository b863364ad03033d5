//! What each kind of node keeps in its cache words, which the collector doesn't trace.
//!
//! Evaluating an operand can run any Ruby code, even the same node, and so can change both its cache and its
//! handler. So a handler assumes nothing from having been installed. It reads the cache after its operands, and
//! one key vouches for all of the entry: that it is still true, that something else keeps its objects alive, and
//! that it is of the kind that this handler takes.
#![allow(unsafe_code)]

use std::cell::Cell;

use super::Handler;
use crate::eval::calls::signature::Signature;
use crate::eval::native::Row;
use crate::eval::{Body, Global, Method, Vm};
use crate::object::node::{Node, Note, ast};
use crate::object::{Class, Place, RObject, Store, Sym};
use crate::value::Value;

/// Gives a kind of node the method `cache`. All zeroes must be a valid, empty value of the type.
macro_rules! cache {
    ($node:ty, $cache:ty) => {
        impl $node {
            #[inline(always)]
            pub(in crate::eval) fn cache<'slot>(self) -> &'slot $cache {
                // SAFETY: the words start as zero, and are used as nothing but this type, which is all cells.
                unsafe { view_of(self.cache_words()) }
            }
        }
    };
}

/// # Safety
/// The words must hold a `T`.
#[inline(always)]
unsafe fn view_of<T, const WORDS: usize>(words: &[Cell<u64>; WORDS]) -> &T {
    const { assert!(size_of::<T>() == WORDS * size_of::<u64>(), "ast.rs gives the node another number of words") };
    // SAFETY: the caller's promise.
    unsafe { &*std::ptr::from_ref(words).cast() }
}

cache!(ast::Call, CallCache);
cache!(ast::InstanceVariable, VariableCache);
cache!(ast::Constant, ConstantCache);
cache!(ast::ClassVariable, ConstantCache);
cache!(ast::ScopedConstant, ScopedConstantCache);
cache!(ast::Global, GlobalCache);
cache!(ast::Scope, ScopeCache);
cache!(ast::ClassDef, FirstRun);
cache!(ast::ModuleDef, FirstRun);
cache!(ast::SingletonClassDef, FirstRun);
cache!(ast::AtExit, FirstRun);

/// What a call has found out about its method.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    /// Nothing more than which it is.
    Any,
    /// It is Ruby code that takes exactly the call's arguments.
    Simple,
    Native,
    /// It is `Class#new`.
    New,
    /// It is `Proc#call`.
    ProcCall,
}

/// No serial ever reaches the top byte of a key, so the `Finding` goes there.
const FINDING_SHIFT: u32 = 56;
/// In place of a `Finding`: the class keeps the default `==`, `!=`, `!` or `nil?`, and no method is cached.
const KEEPS_DEFAULT: u64 = 1 << 63;

#[inline(always)]
fn key_for(class: Class, finding: Finding) -> u64 {
    class.serial() | (finding as u64) << FINDING_SHIFT
}

#[repr(C)]
pub struct CallCache {
    /// The serial of the receiver's class together with a `Finding`, or zero.
    key: Cell<u64>,
    method: Cell<Option<Method>>,
    /// Where the value is, if the method is an attribute's.
    place: Cell<Place>,
}

impl CallCache {
    pub fn clear(&self) {
        self.key.set(0);
    }

    /// `method` must be what a lookup from `class` has just given, so that the class keeps it alive.
    pub fn fill(&self, class: Class, method: Method, finding: Finding) {
        match finding {
            Finding::Any => {}
            Finding::Simple => assert!(matches!(method.body(), Body::Ruby(_))),
            Finding::Native | Finding::New | Finding::ProcCall => assert!(matches!(method.body(), Body::Native(_))),
        }
        self.key.set(key_for(class, finding));
        self.method.set(Some(method));
        self.place.set(Place::NOWHERE);
    }

    #[inline(always)]
    pub fn method(&self, class: Class, finding: Finding) -> Option<Method> {
        // SAFETY: only `fill` writes such a key, and it writes the method too.
        (self.key.get() == key_for(class, finding)).then(|| unsafe { self.method.get().unwrap_unchecked() })
    }

    #[inline(always)]
    pub fn simple_method(&self, class: Class) -> Option<(Method, ast::Scope)> {
        let method = self.method(class, Finding::Simple)?;
        // SAFETY: `fill` checked the body, and only an unparsed one ever changes.
        let Body::Ruby(scope) = method.body() else { unsafe { std::hint::unreachable_unchecked() } };
        Some((method, scope))
    }

    #[inline(always)]
    pub fn native_method(&self, class: Class) -> Option<(Method, &'static Row)> {
        let method = self.method(class, Finding::Native)?;
        // SAFETY: `fill` checked the body, and only an unparsed one ever changes.
        let Body::Native(row) = method.body() else { unsafe { std::hint::unreachable_unchecked() } };
        Some((method, row))
    }

    /// As `method`, with no finding, for a receiver that is a heap object.
    #[inline(always)]
    pub fn method_of_object(&self, vm: &Vm, receiver: Value) -> Option<Method> {
        if receiver.is_heap() { self.method(vm.class_of(receiver), Finding::Any) } else { None }
    }

    /// What the method gives, if it only reads a variable and `receiver` has that in the usual place.
    #[inline(always)]
    pub fn read_attribute(&self, vm: &Vm, receiver: Value) -> Option<Value> {
        // A call without arguments that has come to hold another kind of method has no place.
        let value = self.place().read(receiver)?;
        self.method_of_object(vm, receiver).map(|_| value)
    }

    /// For a call without arguments, whether `read_attribute` could succeed.
    pub fn holds_reader(&self) -> bool {
        self.key.get() != 0 && self.place().is_variable()
    }

    /// It belongs to the method, so it means nothing unless that is the receiver's.
    #[inline(always)]
    pub fn place(&self) -> Place {
        self.place.get()
    }

    pub fn set_place(&self, place: Place) {
        self.place.set(place);
    }

    #[inline(always)]
    pub fn keeps_default(&self, class: Class) -> bool {
        self.key.get() == class.serial() | KEEPS_DEFAULT
    }

    pub fn note_default(&self, class: Class) {
        self.key.set(class.serial() | KEEPS_DEFAULT);
    }
}

/// The cache of a variable that is read. One that is assigned has a `Store` in the same words.
#[repr(C)]
pub struct VariableCache {
    /// Where it was in the last three shapes, the latest first.
    places: [Cell<Place>; 3],
    /// A shape that lacks it.
    lacking: Cell<u64>,
}

impl VariableCache {
    #[inline(always)]
    pub fn read_latest(&self, object: Value) -> Option<Value> {
        self.places[0].get().read(object)
    }

    #[inline(always)]
    pub fn read(&self, holder: RObject) -> Option<Value> {
        self.places.iter().find_map(|place| place.get().read(holder.value()))
    }

    pub fn add(&self, place: Place) {
        let [latest, earlier, earliest] = &self.places;
        earliest.set(earlier.replace(latest.replace(place)));
    }

    #[inline(always)]
    pub fn is_lacking_in(&self, object: RObject) -> bool {
        self.lacking.get() == u64::from(object.shape().0)
    }

    pub fn note_lacking_in(&self, object: RObject) {
        self.lacking.set(object.shape().0.into());
    }
}

impl ast::InstanceVariable {
    /// The cache of a variable that is a target.
    #[inline(always)]
    pub(in crate::eval) fn store_cache<'slot>(self) -> &'slot Store {
        let [store @ .., _unused] = self.cache_words();
        // SAFETY: the words start as zero, and the parser copies a variable that is both read and assigned.
        unsafe { view_of(store) }
    }
}

/// A constant's value, or the class that has a class variable.
#[repr(C)]
pub struct ConstantCache {
    epoch: Cell<u64>,
    /// While the epoch lasts, a table holds it and pins it.
    value: Cell<Option<Value>>,
}

impl ConstantCache {
    #[inline(always)]
    pub fn get(&self, vm: &Vm) -> Option<Value> {
        // SAFETY: no epoch is zero, and `fill` writes the value with the epoch.
        (self.epoch.get() == vm.constant_caches.epoch()).then(|| unsafe { self.value.get().unwrap_unchecked() })
    }

    pub fn fill(&self, vm: &Vm, name: Sym, value: Value) {
        self.epoch.set(vm.constant_caches.watch(name));
        self.value.set(Some(value));
    }
}

#[repr(C)]
pub struct ScopedConstantCache {
    constant: ConstantCache,
    owner_serial: Cell<u64>,
}

impl ScopedConstantCache {
    #[inline(always)]
    pub fn get(&self, vm: &Vm, owner: Value) -> Option<Value> {
        let value = self.constant.get(vm)?;
        (owner.cast::<Class>()?.serial() == self.owner_serial.get()).then_some(value)
    }

    pub fn fill(&self, vm: &Vm, owner: Class, name: Sym, value: Value) {
        self.constant.fill(vm, name, value);
        self.owner_serial.set(owner.serial());
    }
}

/// The variable's storage. The table of globals keeps it alive, and replacing it there unlinks every node.
#[repr(transparent)]
pub struct GlobalCache(Cell<Option<Global>>);

/// Fills the cache, and gives the only handler that reads it.
pub fn link_global(vm: &Vm, node: ast::Global) -> Handler<ast::Global> {
    let global = vm.global(node.name());
    node.cache().0.set(Some(global));
    if !global.is_defined() && !node.has(Note::IMPLICIT) {
        return super::variables::unassigned_global;
    }
    |vm, frame, node| {
        frame.site.set(node.node());
        // SAFETY: it was filled above, and nothing empties it.
        unsafe { node.cache().0.get().unwrap_unchecked() }.read(vm)
    }
}

/// What calls need to know about a scope. `Signature::prepare` fills it.
#[repr(C)]
pub struct ScopeCache {
    pub signature: Cell<Signature>,
    pub required_count: Cell<u32>,
    pub optional_count: Cell<u32>,
    /// The call that a literal block belongs to. It is alive only while it runs.
    pub call: Cell<Option<Node>>,
}

#[repr(transparent)]
pub struct FirstRun(Cell<u64>);

impl FirstRun {
    /// True only the first time.
    pub fn claim(&self) -> bool {
        self.0.replace(1) == 0
    }
}
