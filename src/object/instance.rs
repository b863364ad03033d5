//! Plain objects, and the instance variables of every kind of object.
//!
//! A plain object's variables fill its slot in the order of its shape, and the header's length counts
//! them. When there are too many, the last word holds a hidden Array of the rest. Other kinds keep their
//! variables in a hidden plain object. A shapeless object's one word holds a hidden Hash of its variables.
//!
//! A variable whose name lacks the `@` is hidden from programs, and a `Hidden` one from `lib/` too.
//! Nothing here checks the frozen flag.

use std::cell::Cell;
use std::slice;

use super::{Class, IntoSym, RArray, RHash, ShapeId, Space, Sym, handle};
use crate::heap::{Flag, Header, Kind, Pool, Visitor, write_barrier};
use crate::value::Value;

handle! {
    /// An object that has nothing but instance variables.
    RObject, Object
}

impl RObject {
    pub(super) unsafe fn from_value(value: Value) -> RObject {
        RObject(value)
    }

    #[inline(always)]
    pub fn shape(self) -> ShapeId {
        ShapeId(self.header().word.get())
    }

    #[inline(always)]
    fn slots<'slot>(self) -> &'slot [Cell<Value>] {
        // SAFETY: as many words as the header's length are initialised.
        unsafe { slice::from_raw_parts(self.0.contents(), self.header().length.get().into()) }
    }

    /// Whether variable `index` is in the slot, at that index.
    #[inline]
    fn embeds(self, space: &Space, index: usize) -> bool {
        let capacity = self.header().pool().content_words();
        index + 1 < capacity || space.shapes.count(self.shape()) <= capacity
    }

    /// The Array of the variables that don't fit, and the index of its first.
    fn overflow(self) -> (RArray, usize) {
        let last = self.slots().len() - 1;
        (self.slots()[last].get().cast().expect("the last word holds the overflow"), last)
    }

    /// None for any variable of a shapeless object.
    #[inline]
    fn index_of(self, space: &Space, name: Sym) -> Option<usize> {
        space.shapes.index_of(self.shape(), name)
    }

    /// Whether no object of this one's shape has the variable.
    #[inline]
    pub fn shape_lacks(self, space: &Space, name: Sym) -> bool {
        self.shape() != ShapeId::NONE && self.index_of(space, name).is_none()
    }

    /// The variables, if it is shapeless.
    #[inline]
    fn table(self) -> Option<RHash> {
        if self.shape() == ShapeId::NONE { self.slots()[0].get().cast() } else { None }
    }

    #[inline]
    fn get(self, space: &Space, name: Sym) -> Option<Value> {
        match self.index_of(space, name) {
            Some(index) => Some(self.at(space, index)),
            None => self.table()?.get_plain(space, name.into()),
        }
    }

    fn entries(self, space: &Space) -> Vec<(Sym, Value)> {
        if let Some(table) = self.table() {
            return table.iter().filter_map(|(name, value)| Some((name.cast()?, value))).collect();
        }
        let names = space.shapes.names(self.shape());
        names.into_iter().enumerate().map(|(index, name)| (name, self.at(space, index))).collect()
    }

    /// The shape that has `name` as well, unless it is shapeless or must become so.
    fn next_shape(self, space: &Space, name: Sym) -> Option<ShapeId> {
        if self.shape() == ShapeId::NONE {
            return None;
        }
        space.shapes.child(self.shape(), name).or_else(|| {
            let class = self.header().class().cast::<Class>().map(Class::real);
            let is_allowed = space.shapes.allows_another(class.as_ref().map(|class| &class.shape_count));
            is_allowed.then(|| space.shapes.add(&space.heap, self.shape(), space.keep_symbol(name)))
        })
    }

    #[cold]
    fn become_shapeless(self, space: &Space) -> RHash {
        let table = space.new_hash();
        table.value().set_class_word(Value::NIL);
        self.entries(space).into_iter().for_each(|(name, value)| table.set_plain(space, name, value));
        // SAFETY: every slot has room for one word.
        unsafe { self.0.contents::<Value>().write(table.value()) };
        self.header().length.set(1);
        self.header().word.set(ShapeId::NONE.0);
        write_barrier(self.0, table.value());
        table
    }

    #[inline]
    fn at(self, space: &Space, index: usize) -> Value {
        if self.embeds(space, index) {
            return self.slots()[index].get();
        }
        let (overflow, first) = self.overflow();
        overflow.at(index - first)
    }

    fn set(self, space: &Space, name: Sym, value: Value) {
        match self.index_of(space, name) {
            Some(index) if self.embeds(space, index) => {
                self.slots()[index].set(value);
                write_barrier(self.0, value);
            }
            Some(index) => {
                let (overflow, first) = self.overflow();
                // SAFETY: the overflow is never lent out, and has an element for each of its variables.
                unsafe { overflow.set_unborrowed(index - first, value) };
            }
            None => self.add(space, name, value),
        }
    }

    fn add(self, space: &Space, name: Sym, value: Value) {
        let Some(shape) = self.next_shape(space, name) else {
            return self.table().unwrap_or_else(|| self.become_shapeless(space)).set_plain(space, name, value);
        };
        let (header, count) = (self.header(), space.shapes.count(self.shape()));
        let capacity = header.pool().content_words();
        if count < capacity {
            // SAFETY: the slot has room.
            unsafe { self.0.contents::<Value>().add(count).write(value) };
            header.length.update(|length| length + 1);
            write_barrier(self.0, value);
        } else {
            if count == capacity {
                let last = &self.slots()[capacity - 1];
                let overflow = space.new_array().hidden();
                // SAFETY: the overflow is never lent out.
                unsafe { overflow.push_unborrowed(&space.heap, last.replace(overflow.value())) };
                write_barrier(self.0, overflow.value());
            }
            // SAFETY: the overflow is never lent out.
            unsafe { self.overflow().0.push_unborrowed(&space.heap, value) };
            if let Some(class) = header.class().cast::<Class>() {
                class.real().expect_variables(count + 1);
            }
        }
        header.word.set(shape.0);
    }

    fn clear(self) {
        self.header().word.set(ShapeId::root(self.header().pool()).0);
        self.header().length.set(0);
    }

    #[inline(always)]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        self.slots().iter().for_each(|slot| visitor.visit_slot(slot));
    }
}

/// Where objects of one shape keep a variable in their slots. All zeroes are no object's.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Place {
    index: u32,
    /// The shape's bits that differ from `UNUSED_SHAPE`.
    shape: u32,
}

/// The limit on shapes is far below this, and the word of any other kind of object lacks its top bit.
const UNUSED_SHAPE: u32 = u32::MAX - 1;

impl Place {
    /// Neither a variable's place nor a member's.
    pub const NOWHERE: Place = Place { index: u32::MAX, shape: 0 };

    pub fn of(space: &Space, object: Value, name: Sym) -> Option<Place> {
        let object = object.cast::<RObject>()?;
        let index = object.index_of(space, name).filter(|&index| object.embeds(space, index))?;
        Some(Place { index: index as u32, shape: object.shape().0 ^ UNUSED_SHAPE })
    }

    /// The place of a Struct's member, which is no variable's.
    pub fn of_member(index: u32) -> Place {
        Place { index, shape: 0 }
    }

    /// The index from `of_member`. That of any other place is past the end of every Struct.
    #[inline(always)]
    pub fn member_index(self) -> usize {
        (u64::from(self.shape) << 32 | u64::from(self.index)) as usize
    }

    pub fn is_variable(self) -> bool {
        self.shape != 0
    }

    #[inline(always)]
    fn fits(self, object: Value) -> bool {
        object.header().is_some_and(|header| header.word.get() ^ self.shape == UNUSED_SHAPE)
    }

    /// None unless `object` has the shape.
    #[inline(always)]
    pub fn read(self, object: Value) -> Option<Value> {
        // SAFETY: only a plain object's word is a shape, and one of this shape has this slot.
        self.fits(object).then(|| unsafe { object.contents::<Value>().add(self.index as usize).read() })
    }

    /// Returns whether `object` has the shape, and is not frozen.
    #[inline(always)]
    pub fn write(self, object: Value, value: Value) -> bool {
        if !self.fits(object) || object.header().is_some_and(|header| header.has(Flag::FROZEN)) {
            return false;
        }
        // SAFETY: as in `read`.
        unsafe { object.contents::<Value>().add(self.index as usize).write(value) };
        write_barrier(object, value);
        true
    }
}

/// How one variable was set on a plain object, to be done again to others that are just as that one was.
/// All zeroes fit no object.
#[derive(Default)]
#[repr(C)]
pub struct Store {
    /// The header that the object must have. One compare checks its kind, its shape and its frozen flag.
    layout: Cell<u64>,
    index: Cell<usize>,
    /// What adding the variable adds to the header, or zero if the object has it already.
    growth: Cell<u64>,
}

impl Store {
    /// Sets a variable of `holder`, and learns how if it is in the slot.
    pub fn learn(&self, space: &Space, holder: RObject, name: Sym, value: Value) {
        let before = holder.header().layout_bits();
        holder.set(space, name, value);
        if let Some(place) = Place::of(space, holder.0, name) {
            self.layout.set(before);
            self.index.set(place.index as usize);
            self.growth.set(holder.header().layout_bits().wrapping_sub(before));
        }
    }

    /// Returns whether `object` fits.
    #[inline(always)]
    pub fn repeat(&self, object: Value, value: Value) -> bool {
        let Some(header) = object.header().filter(|header| header.layout_bits() == self.layout.get()) else {
            std::hint::cold_path();
            return false;
        };
        // SAFETY: this is what `learn` did to an object with the same header.
        unsafe {
            object.contents::<Value>().add(self.index.get()).write(value);
            if self.growth.get() != 0 {
                header.add_to_layout(self.growth.get());
            }
        }
        write_barrier(object, value);
        true
    }
}

impl Space {
    #[inline(always)]
    fn allocate_object(&self, class: Value, pool: Pool) -> RObject {
        // SAFETY: with no variables there are no contents.
        RObject(unsafe { self.heap.allocate(Header::new(Kind::Object, pool, 0, ShapeId::root(pool).0, class)) })
    }

    /// An instance of `class` with no variables, whatever the class's allocator.
    #[inline(always)]
    pub fn new_object(&self, class: Class) -> RObject {
        self.allocate_object(class.value(), class.instance_pool())
    }

    #[inline(never)]
    pub(super) fn side_variables(&self, object: Value) -> Option<RObject> {
        self.side.borrow().entries.get(&object).copied()
    }

    /// The plain object that holds the variables of `object`, if it has any.
    #[inline]
    pub fn variable_holder(&self, object: Value) -> Option<RObject> {
        let header = object.header()?;
        match object.cast::<Class>() {
            _ if header.kind() == Kind::Object => Some(RObject(object)),
            Some(class) => class.variables.get(),
            None if header.has(Flag::SIDE) => self.side_variables(object),
            None => None,
        }
    }

    /// An instance variable, if it has been set.
    #[inline]
    pub fn variable(&self, object: impl Into<Value>, name: impl IntoSym) -> Option<Value> {
        self.variable_holder(object.into())?.get(self, self.sym(name))
    }

    /// Sets an instance variable. An immediate can have none, and is left alone.
    pub fn set_variable(&self, object: impl Into<Value>, name: impl IntoSym, value: impl Into<Value>) {
        let object = object.into();
        if object.is_heap() {
            self.variable_holder(object).unwrap_or_else(|| self.add_holder(object)).set(
                self,
                self.sym(name),
                value.into(),
            );
        }
    }

    fn add_holder(&self, object: Value) -> RObject {
        let holder = self.allocate_object(Value::NIL, Pool::new(1));
        match object.cast::<Class>() {
            Some(class) => class.variables.set(Some(holder)),
            None => self.set_side_variables(object, holder),
        }
        write_barrier(object, holder.0);
        holder
    }

    /// Names and values in the order of assignment, hidden ones included.
    pub fn all_variables(&self, object: Value) -> Vec<(Sym, Value)> {
        self.variable_holder(object).map_or_else(Vec::new, |holder| holder.entries(self))
    }

    /// The variables that Ruby code can see.
    pub fn variables(&self, object: Value) -> Vec<(Sym, Value)> {
        let mut variables = self.all_variables(object);
        variables.retain(|&(name, _)| self.name_of(name).starts_with(b"@"));
        variables
    }

    pub fn remove_variable(&self, object: Value, name: Sym) -> Option<Value> {
        let holder = self.variable_holder(object)?;
        if let Some(table) = holder.table() {
            return table.remove_plain(self, name.into());
        }
        let (removed, all) = (holder.get(self, name)?, holder.entries(self));
        holder.clear();
        all.into_iter().filter(|variable| variable.0 != name).for_each(|(name, value)| holder.add(self, name, value));
        Some(removed)
    }

    /// Gives `target` every variable of `source`, hidden ones included.
    pub fn copy_variables(&self, target: Value, source: Value) {
        if let (Some(target), Some(source)) = (target.cast::<RObject>(), source.cast::<RObject>())
            && target.shape() == ShapeId::root(source.header().pool())
            && source.shape() != ShapeId::NONE
            && source.embeds(self, source.slots().len().saturating_sub(1))
        {
            // SAFETY: the target is empty, and its slot is of the same size.
            unsafe { target.0.contents::<Value>().copy_from(source.0.contents(), source.slots().len()) };
            target.header().length.set(source.header().length.get());
            target.header().word.set(source.shape().0);
            return crate::heap::write_barrier_bulk(target.0);
        }
        self.all_variables(source).into_iter().for_each(|(name, value)| self.set_variable(target, name, value));
    }
}
