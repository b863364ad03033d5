//! Classes, modules and singleton classes.

use std::cell::{Cell, Ref, RefCell, RefMut};

use super::hash_key::{WordMap, WordTable};
use super::{Data, Gc, RObject, RString, Space, Sym, Tracer};
use crate::heap::{Kind, Pool, write_barrier, write_barrier_bulk};
use crate::value::Value;

/// A class or a module.
pub type Class = Gc<ClassData>;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Class,
    Module,
    Singleton,
}

/// How a class makes an instance for `initialize`. Subclasses inherit it when they are created.
#[derive(Clone, Copy)]
pub enum Allocator {
    /// A plain object.
    Object,
    Native(fn(&Space, Class) -> Value),
    /// "allocator undefined".
    Undefined,
}

#[derive(Clone, Copy)]
pub struct Constant {
    /// Undef while it waits to be autoloaded.
    pub value: Value,
    /// What to require for it, or nil.
    pub autoload: Value,
    pub private: bool,
    pub deprecated: bool,
    /// The path, as a String, and the line of its definition.
    pub location: Option<(RString, i32)>,
}

impl Constant {
    /// The `autoload` of one whose value stayed behind in another Ractor.
    pub const WITHHELD: Value = Value::TRUE;

    pub fn new(value: Value) -> Constant {
        Constant { value, autoload: Value::NIL, private: false, deprecated: false, location: None }
    }
}

/// The keys of these tables are kept Symbols. What a method is, only the evaluator knows.
#[derive(Default)]
pub struct Tables {
    pub methods: WordTable<Sym, Value>,
    /// The results of lookups that started here, found or not.
    pub method_cache: WordMap<Sym, Option<Value>>,
    pub constants: WordTable<Sym, Constant>,
    pub class_variables: WordTable<Sym, Value>,
    pub hidden: Option<Box<HiddenTables>>,
}

/// What only the code that comes with Balas sees: helpers, and the originals that the program has replaced.
#[derive(Default)]
pub struct HiddenTables {
    pub methods: WordTable<Sym, Value>,
    pub cache: WordMap<Sym, Option<Value>>,
    pub constants: WordMap<Sym, Value>,
    /// The instance variables that a superclass's and its ancestors' methods were seen to mention.
    pub variable_names: Option<WordMap<Sym, ()>>,
}

#[repr(C)]
pub struct ClassData {
    serial: Cell<u64>,
    instance_pool: Cell<Pool>,
    /// How many shapes its instances have added to the tree.
    pub(super) shape_count: Cell<u16>,
    pub(super) role: Cell<Role>,
    /// Whether the name is final, as it is once the class is reachable from Object by constants.
    pub name_is_permanent: Cell<bool>,
    pub allocator: Cell<Allocator>,
    pub(super) superclass: Cell<Option<Class>>,
    attached: Cell<Value>,
    name: Cell<Option<RString>>,
    pub(super) variables: Cell<Option<RObject>>,
    /// This class's part of its ancestors: prepended modules, itself, included modules. Empty while
    /// there is only itself.
    pub(super) segment: RefCell<Vec<Class>>,
    /// Direct subclasses, and whatever has this module in its segment. Weak.
    pub(super) dependents: RefCell<Vec<Class>>,
    pub(super) tables: RefCell<Tables>,
}

impl Data for ClassData {
    const NAME: &'static str = "Module";
    const KIND: Kind = Kind::Class;
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([
            self.superclass.get().into(),
            self.attached.get(),
            self.name.get().into(),
            self.variables.get().into(),
        ]);
        tracer.visit_all(self.segment.borrow().iter().copied());
        let tables = self.tables.borrow();
        tracer.visit_all(tables.methods.values().chain(tables.class_variables.values()).copied());
        tracer.visit_all(tables.method_cache.values().copied());
        if let Some(hidden) = &tables.hidden {
            tracer.visit_all(hidden.methods.values().chain(hidden.constants.values()).copied());
            tracer.visit_all(hidden.cache.values().copied());
        }
        for constant in tables.constants.values() {
            tracer.visit_all([constant.value, constant.autoload, constant.location.map(|location| location.0).into()]);
        }
    }

    /// It is brought up to date by each collection that looks at the class.
    fn buffer_bytes(&self) -> usize {
        /// A key, its hash, a value, and a share of the index.
        const ENTRY_BYTES: usize = 36;
        let tables = self.tables.borrow();
        let entries = tables.methods.capacity() + tables.class_variables.capacity() + tables.method_cache.capacity();
        let relatives = self.segment.borrow().capacity() + self.dependents.borrow().capacity();
        let constant_bytes = tables.constants.capacity() * (ENTRY_BYTES + size_of::<Constant>());
        entries * ENTRY_BYTES + constant_bytes + relatives * size_of::<Class>()
    }
}

impl ClassData {
    pub(super) fn new(role: Role, serial: u64) -> ClassData {
        ClassData {
            serial: Cell::new(serial),
            instance_pool: Cell::new(Pool::SMALLEST),
            shape_count: Cell::new(0),
            role: Cell::new(role),
            name_is_permanent: Cell::new(false),
            allocator: Cell::new(Allocator::Undefined),
            superclass: Cell::default(),
            attached: Cell::default(),
            name: Cell::default(),
            variables: Cell::default(),
            segment: RefCell::default(),
            dependents: RefCell::default(),
            tables: RefCell::default(),
        }
    }

    /// Changes whenever a lookup that started here would now find something else.
    #[inline(always)]
    pub fn serial(&self) -> u64 {
        self.serial.get()
    }

    #[inline(always)]
    pub fn role(&self) -> Role {
        self.role.get()
    }

    pub fn is_module(&self) -> bool {
        self.role() == Role::Module
    }

    pub fn is_singleton(&self) -> bool {
        self.role() == Role::Singleton
    }

    #[inline(always)]
    pub fn superclass(&self) -> Option<Class> {
        self.superclass.get()
    }

    /// The one instance of a singleton class, or else nil.
    pub fn attached(&self) -> Value {
        self.attached.get()
    }

    /// What `Module#name` answers.
    pub fn name(&self) -> Option<RString> {
        self.name.get()
    }

    #[inline(always)]
    pub fn instance_pool(&self) -> Pool {
        self.instance_pool.get()
    }

    /// Gives instances made from now on room for `count` variables.
    pub fn expect_variables(&self, count: usize) {
        let pool = Pool::holding(count * size_of::<Value>()).unwrap_or(Pool::LARGEST);
        self.instance_pool.update(|current| current.max(pool));
    }

    /// Don't hold the result across a call into Ruby.
    #[inline]
    pub fn tables(&self) -> Ref<'_, Tables> {
        self.tables.borrow()
    }

    pub(super) fn renumber(&self, space: &Space) {
        self.serial.set(space.next_serial());
    }
}

impl Class {
    /// Don't hold the result across a call into Ruby. Changes to methods and constants go through the
    /// Vm, which also invalidates caches.
    #[inline]
    pub fn tables_mut(&self) -> RefMut<'_, Tables> {
        write_barrier_bulk(self.value());
        self.tables.borrow_mut()
    }

    pub fn set_name(self, name: Option<RString>, permanent: bool) {
        self.name.set(name);
        self.name_is_permanent.set(permanent);
        write_barrier(self.value(), name.into());
    }

    /// The nearest class, from this one up, that is not a singleton class.
    #[inline]
    pub fn real(self) -> Class {
        self.superclasses().find(|class| !class.is_singleton()).unwrap_or(self)
    }

    /// This class, its superclass, and so on.
    #[inline]
    pub fn superclasses(self) -> impl Iterator<Item = Class> {
        std::iter::successors(Some(self), |class| class.superclass())
    }
}

impl Space {
    fn register_class(&self, class_word: Class, role: Role) -> Class {
        let class = self.new_data(class_word, ClassData::new(role, self.next_serial()));
        self.all_classes.borrow_mut().values.push(class.value());
        class
    }

    /// An anonymous module that is an instance of `class`.
    pub fn allocate_module(&self, class: Class) -> Class {
        self.register_class(class, Role::Module)
    }

    /// A class with no superclass yet, as `Class.allocate` makes.
    pub fn allocate_class(&self) -> Class {
        self.register_class(self.classes.class, Role::Class)
    }

    /// An anonymous class. It calls no hook.
    pub fn new_class(&self, superclass: Class) -> Class {
        let class = self.allocate_class();
        self.initialize_class(class, superclass);
        class
    }

    /// Gives a class from `allocate_class` its superclass and its metaclass.
    pub fn initialize_class(&self, class: Class, superclass: Class) {
        self.set_superclass(class, superclass);
        class.allocator.set(superclass.allocator.get());
        class.instance_pool.set(superclass.instance_pool());
        let above = self.singleton_class_of(superclass.value());
        match self.existing_singleton_class(class.value()) {
            Some(metaclass) => self.set_superclass(metaclass, above),
            None => drop(self.attach_singleton(class.value(), above)),
        }
    }

    pub(super) fn set_superclass(&self, class: Class, superclass: Class) {
        if let Some(old) = class.superclass.replace(Some(superclass)) {
            old.dependents.borrow_mut().retain(|&dependent| dependent != class);
        }
        write_barrier(class.value(), superclass.value());
        superclass.dependents.borrow_mut().push(class);
        self.invalidate_methods(class, None);
    }

    pub(super) fn attach_singleton(&self, object: Value, superclass: Class) -> Class {
        // Until it has a singleton class of its own, a singleton class answers as its real superclass does.
        let class_word = superclass.value().header().and_then(|header| header.class().cast::<Class>());
        let singleton = self.register_class(class_word.unwrap_or(self.classes.class), Role::Singleton);
        singleton.attached.set(object);
        self.set_superclass(singleton, superclass);
        object.set_class_word(singleton.value());
        if object.is_frozen() {
            singleton.value().frozen();
        }
        singleton
    }

    pub fn existing_singleton_class(&self, object: Value) -> Option<Class> {
        Some(self.class_of(object)).filter(|class| class.is_singleton() && class.attached() == object)
    }

    /// The singleton class of a heap object, made if need be, or the class of an immediate.
    /// `Vm::singleton_class` refuses the values that can't have one.
    pub fn singleton_class_of(&self, object: Value) -> Class {
        if !object.is_heap() {
            return self.class_of(object);
        }
        // A class's singleton class inherits from its superclass's, so those that are missing are made from the top.
        let (mut lacking, mut next) = (Vec::new(), object);
        let above = loop {
            if let Some(singleton) = self.existing_singleton_class(next) {
                break singleton;
            }
            match next.cast::<Class>().and_then(|class| class.superclass()) {
                Some(superclass) => lacking.push(std::mem::replace(&mut next, superclass.value())),
                None => break self.attach_singleton(next, self.class_of(next)),
            }
        };
        lacking.into_iter().rfold(above, |above, class| self.attach_singleton(class, above))
    }

    /// The name, or a description such as `#<Class:0x…>`. It calls no method.
    pub fn class_name(&self, mut class: Class) -> String {
        // Singleton classes nest as deeply as a program likes, so this is a loop.
        let mut depth = 0;
        while class.name().is_none()
            && let Some(attached) = class.attached().cast::<Class>()
        {
            class = attached;
            depth += 1;
        }
        let name = match class.name() {
            Some(name) => name.text(self).into_owned(),
            None if class.is_singleton() => format!("#<Class:{}>", self.describe(class.attached())),
            None => self.describe(class.value()),
        };
        if depth == 0 { name } else { "#<Class:".repeat(depth) + &name + &">".repeat(depth) }
    }

    /// The name of `value.class`.
    pub fn class_name_of(&self, value: impl Into<Value>) -> String {
        self.class_name(self.real_class_of(value))
    }

    /// What `Kernel#to_s` answers. The address pins the object, so that it stays true.
    pub fn describe(&self, value: Value) -> String {
        value.pin();
        format!("#<{}:0x{:016x}>", self.class_name_of(value), value.bits())
    }
}
