//! Classes and modules on their way to another heap.
//!
//! Every heap has the built-in classes for itself, so for those only what the program has added is sent.

use super::handles::Local;
use super::identities::Identities;
use super::member::lock;
use super::pack::Packer;
use super::parcel::{Contents, Item, Link, Links, NIL};
use super::unpack::Unpacker;
use super::{procs, sharing};
use crate::eval::WITHHELD;
use crate::eval::prelude::*;
use crate::eval::{Body, Method, MethodData, Visibility};
use crate::object::node::ast::Scope;
use crate::object::node::{Node, Origin};
use crate::object::{Constant, PortableBytes};

/// What it takes to find a class or a module, or else to make it.
pub struct Outline {
    /// Its own class, which for a module may be a subclass of Module.
    class: Link,
    is_module: bool,
    superclass: Link,
    allocator: Allocator,
    /// Not a link, since a String needs its class, which needs its name.
    name: Option<PortableBytes>,
    name_is_permanent: bool,
    /// The class in which its name is a constant, and that constant.
    home: Option<(Link, ConstantEntry)>,
    is_built_in: bool,
    definition: Definition,
}

pub struct Definition {
    segment: Links,
    methods: Vec<MethodEntry>,
    constants: Vec<ConstantEntry>,
    variables: Links,
    class_variables: Links,
    /// The names of both kinds of variable whose values stay behind. None for a built-in class.
    withheld: Option<Links>,
}

type Place = Option<(Link, i32)>;

struct ConstantEntry {
    name: Link,
    value: Link,
    autoload: Link,
    private: bool,
    deprecated: bool,
    place: Place,
    is_built_in: bool,
}

struct MethodEntry {
    name: Link,
    original_name: Link,
    origin: Link,
    host: Link,
    cref: Link,
    visibility: Visibility,
    place: Place,
    body: BodyEntry,
}

enum BodyEntry {
    Ruby(Link, fn(Scope)),
    Native(&'static Row),
    /// How to make it from its one operand.
    Other(Link, fn(Value) -> Option<Body>),
}

const UNSHAREABLE_BODY: &[Row] = methods! {
    "unshareable" => |vm: &mut Vm, _: Value, _: &[Value]| {
        Err::<(), _>(vm.runtime_error("defined with an un-shareable Proc in a different Ractor"))
    },
};

fn is_library_place(vm: &Vm, place: Option<(RString, i32)>) -> bool {
    place.is_none_or(|(path, _)| path.bytes(vm).starts_with(b"<internal:"))
}

/// The core library defines `Struct::Name` for the program.
fn is_built_in_constant(vm: &Vm, owner: Class, constant: &Constant) -> bool {
    is_library_place(vm, constant.location) && owner != vm.classes.structure
}

/// Whether every heap has it, under this name.
fn is_built_in_method(vm: &Vm, method: Method) -> bool {
    match method.body() {
        Body::Undefined | Body::Inherited => false,
        Body::Reader(_) | Body::Writer(_) => is_library_place(vm, method.location),
        _ => method.scope().is_none_or(|scope| scope.source().origin() != Origin::Program),
    }
}

/// The constant at `path`, with its owner and its name. It stops early at one that has no value yet.
fn constant_at(vm: &Vm, path: RString) -> Option<(Class, Sym, Constant)> {
    let search = |mut owner: Class, names: &[u8]| {
        let mut names = bstr::ByteSlice::split_str(names, "::").peekable();
        loop {
            let name = vm.dynamic_symbol(names.next()?, path.encoding());
            let constant = *owner.tables().constants.get(&name)?;
            if names.peek().is_none() || constant.value == Value::UNDEF {
                return Some((owner, name, constant));
            }
            owner = constant.value.cast()?;
        }
    };
    let path = path.bytes(vm);
    search(vm.classes.object, path).or_else(|| search(vm.primitive, path.strip_prefix(b"Primitive::")?))
}

fn home_of(vm: &Vm, class: Class) -> Option<(Class, Sym, Constant)> {
    constant_at(vm, class.name()?).filter(|home| home.2.value == class.value())
}

/// The object or the ordinary class that `value` is, or is a singleton class of.
fn subject_of(mut value: Value) -> Value {
    while let Some(singleton) = value.cast::<Class>().filter(|class| class.is_singleton()) {
        value = singleton.attached();
    }
    value
}

impl Packer<'_> {
    pub fn class(&mut self, class: Class) -> Contents {
        let subject = subject_of(class.value()).cast::<Class>();
        let id = subject.map(|subject| Local::id_of_class(self.vm, subject));
        let is_known =
            subject == Some(self.vm.primitive) || id.is_some_and(|id| lock(&self.receiver.known_classes).contains(&id));
        let home = subject.filter(|_| !is_known).and_then(|subject| home_of(self.vm, subject));
        let is_built_in = home.is_some_and(|(owner, _, constant)| is_built_in_constant(self.vm, owner, &constant));
        let definition = (!is_known).then(|| self.definition(class, is_built_in));
        match id.filter(|_| !class.is_singleton()) {
            None => Contents::Singleton(self.link(class.attached()), definition.map(Box::new)),
            Some(_) if class == self.vm.primitive => Contents::Primitive,
            Some(id) => Contents::Class(
                id,
                definition.map(|definition| {
                    self.has_definitions = true;
                    Box::new(Outline {
                        class: self.link(self.vm.real_class_of(class)),
                        is_module: class.is_module(),
                        superclass: self.link(class.superclass()),
                        allocator: class.allocator.get(),
                        name: class.name().map(|name| PortableBytes::of(self.vm, name)),
                        name_is_permanent: class.name_is_permanent.get(),
                        home: home
                            .map(|(owner, name, constant)| (self.link(owner), self.constant(owner, name, constant))),
                        is_built_in,
                        definition,
                    })
                }),
            ),
        }
    }

    fn definition(&mut self, class: Class, is_built_in: bool) -> Definition {
        let vm = &*self.vm;
        if !is_built_in {
            vm.install_methods(class);
        }
        let tables = class.tables();
        let is_added =
            |method: &Method| !is_built_in || method.name != method.original_name || !is_built_in_method(vm, *method);
        let methods: Vec<Method> =
            tables.methods.values().filter_map(|method| method.cast()).filter(is_added).collect();
        // A built-in class may hold classes that the program has changed, and Object may hold a host's constants.
        let is_wanted = |constant: &Constant| {
            !is_built_in
                || !is_built_in_constant(vm, class, constant)
                || constant.value.is::<Class>()
                || class == vm.classes.object && !constant.autoload.is_fixnum()
        };
        let constants: Vec<_> = tables
            .constants
            .iter()
            .map(|(&name, &constant)| (name, constant))
            .filter(|entry| is_wanted(&entry.1))
            .collect();
        let mut class_variables: Vec<_> = tables.class_variables.iter().map(|(&name, &value)| (name, value)).collect();
        drop(tables);

        let mut variables = if is_built_in { vm.variables(class.value()) } else { vm.all_variables(class.value()) };
        let mut withheld: Vec<Value> = WITHHELD.get(vm, class).into_iter().flat_map(RArray::iter).collect();
        let mut goes = |&(name, value): &(Sym, Value)| match vm.name_of(name) {
            text if text == WITHHELD.name().as_bytes() => false,
            [b'@', ..] if !sharing::is_shareable(vm, value) => {
                withheld.push(name.into());
                false
            }
            _ => sharing::can_be_copied(vm, value),
        };
        variables.retain(&mut goes);
        class_variables.retain(&mut goes);
        for &(name, value) in &variables {
            if self.vm.name_of(name).starts_with(b"@") {
                Identities::assign(self.vm, value);
            }
        }

        self.vm.existing_singleton_class(class.value()).map(|singleton| self.link(singleton));
        Definition {
            segment: self.links(class.segment().map(Value::from)),
            methods: methods.into_iter().map(|method| self.method(method)).collect(),
            constants: constants.into_iter().map(|(name, constant)| self.constant(class, name, constant)).collect(),
            variables: self.pairs(variables),
            class_variables: self.pairs(class_variables),
            withheld: (!is_built_in).then(|| self.links(withheld)),
        }
    }

    fn place(&mut self, place: Option<(RString, i32)>) -> Place {
        place.map(|(path, line)| (self.link(path), line))
    }

    fn constant(&mut self, owner: Class, name: Sym, constant: Constant) -> ConstantEntry {
        let (value, autoload) = match constant.value {
            Value::UNDEF => (Value::UNDEF, constant.autoload),
            value if sharing::is_shareable(self.vm, value) => (value, Value::NIL),
            _ => (Value::UNDEF, Constant::WITHHELD),
        };
        let is_built_in = is_built_in_constant(self.vm, owner, &constant);
        if !is_built_in {
            Identities::assign(self.vm, value);
        }
        ConstantEntry {
            name: self.link(name),
            value: self.link(value),
            autoload: self.link(autoload),
            private: constant.private,
            deprecated: constant.deprecated,
            place: self.place(constant.location),
            is_built_in,
        }
    }

    fn method(&mut self, method: Method) -> MethodEntry {
        self.vm.parse_if_unparsed(method);
        let number = |index: u32| Link::Immediate(Value::fixnum(index.into()));
        let body = match method.body() {
            Body::Ruby(scope) => BodyEntry::Ruby(self.link(scope), scope.preparation()),
            Body::Native(row) => BodyEntry::Native(row),
            Body::Reader(name) => BodyEntry::Other(self.link(name), |name| name.cast().map(Body::Reader)),
            Body::Writer(name) => BodyEntry::Other(self.link(name), |name| name.cast().map(Body::Writer)),
            Body::MemberReader(at) => {
                BodyEntry::Other(number(at), |at| Some(Body::MemberReader(at.as_fixnum()? as u32)))
            }
            Body::MemberWriter(at) => {
                BodyEntry::Other(number(at), |at| Some(Body::MemberWriter(at.as_fixnum()? as u32)))
            }
            Body::Proc(proc) => match procs::as_method_body(self.vm, proc) {
                Some(body) => BodyEntry::Other(self.link(body), |proc| proc.cast().map(Body::Proc)),
                None => BodyEntry::Native(&UNSHAREABLE_BODY[0]),
            },
            Body::Undefined | Body::Unparsed(..) => BodyEntry::Other(NIL, |_| Some(Body::Undefined)),
            Body::Inherited => BodyEntry::Other(NIL, |_| Some(Body::Inherited)),
        };
        MethodEntry {
            name: self.link(method.name),
            original_name: self.link(method.original_name),
            origin: self.link(method.origin),
            host: self.link(method.host),
            cref: self.link(method.cref),
            visibility: method.visibility,
            place: self.place(method.location),
            body,
        }
    }
}

impl Unpacker<'_> {
    pub fn make_class(&mut self, id: u64, outline: Option<&Outline>) -> Result<Class> {
        if let Some(known) = Local::class_with_id(self.vm, id) {
            return Ok(known);
        }
        let Some(outline) = outline else {
            return Err(self.vm.isolation_error("the result has a class that only the Ractor's creator knows"));
        };
        let superclass = self.make(outline.superclass)?.cast::<Class>();
        let name = outline.name.as_ref().and_then(|name| name.to_string(self.vm).value().frozen().cast());
        let class = match name.filter(|_| outline.home.is_some()) {
            Some(path) if let Some(own) = self.own_class(path, outline, superclass)? => own,
            _ => {
                let class = match superclass {
                    Some(superclass) => self.vm.new_class(superclass),
                    None if outline.is_module => {
                        let class = self.make(outline.class)?;
                        self.vm.allocate_module(self.vm.expect(class)?)
                    }
                    None => self.vm.allocate_class(),
                };
                class.allocator.set(outline.allocator);
                class.set_name(name, outline.name_is_permanent);
                self.new_classes.insert(class.value(), ());
                class
            }
        };
        Local::learn_class(self.vm, id, class);
        Ok(class)
    }

    /// The class that this heap has at `path`, if that is the same one: built in, or loaded by both Ractors.
    fn own_class(&mut self, path: RString, outline: &Outline, superclass: Option<Class>) -> Result<Option<Class>> {
        let Some((owner, name, constant)) = constant_at(self.vm, path) else { return Ok(None) };
        if constant.value == Value::UNDEF && constant.autoload.is_fixnum() {
            self.vm.own_constant(owner, name, true)?;
            return self.own_class(path, outline, superclass);
        }
        Ok(constant.value.cast::<Class>().filter(|own| {
            own.is_module() == outline.is_module
                && is_built_in_constant(self.vm, owner, &constant) == outline.is_built_in
                && (outline.is_built_in || own.superclass() == superclass)
        }))
    }

    /// Ancestors come before methods, so that a method that overrides an inlined operator is seen to.
    pub fn define_classes<'parcel>(&mut self, items: impl Iterator<Item = (&'parcel Item, Value)>) {
        let is_new =
            |object: Value| !subject_of(object).is::<Class>() || self.new_classes.contains_key(&subject_of(object));
        let definitions = items.filter_map(|(item, object)| {
            let (definition, home) = match &item.contents {
                Contents::Class(_, Some(outline)) => (&outline.definition, outline.home.as_ref()),
                Contents::Singleton(_, Some(definition)) => (&**definition, None),
                _ => return None,
            };
            (self.parcel.is_program || is_new(object)).then_some((
                object.cast::<Class>()?,
                definition,
                home,
                item.is_frozen,
            ))
        });
        let definitions: Vec<_> = definitions.collect();
        for &(class, definition, ..) in &definitions {
            self.vm.set_segment(
                class,
                self.links(&definition.segment).iter().map(|&module| self.get_as(module)).collect(),
            );
            self.define_variables(class, definition);
        }
        for &(class, definition, _, is_frozen) in &definitions {
            definition.methods.iter().for_each(|method| self.define_method(class, method));
            definition
                .constants
                .iter()
                .for_each(|constant| self.define_constant(class, constant, !constant.is_built_in));
            if is_frozen {
                class.value().frozen();
            }
        }
        for (owner, constant) in definitions.iter().filter_map(|definition| definition.2) {
            self.define_constant(self.get_as(*owner), constant, false);
        }
    }

    fn define_variables(&self, class: Class, definition: &Definition) {
        self.set_variables(class.value(), &definition.variables);
        for &[name, value] in self.pairs(&definition.class_variables) {
            class.tables_mut().class_variables.insert(self.get_as(name), self.get(value));
        }
        if let Some(names) = &definition.withheld {
            let names = self.vm.collect_array(self.links(names).iter().map(|&name| self.get(name)));
            WITHHELD.set(self.vm, class, names);
        }
    }

    fn place(&self, place: Place) -> Option<(RString, i32)> {
        place.map(|(path, line)| (self.get_as(path), line))
    }

    fn define_constant(&self, owner: Class, entry: &ConstantEntry, replaces: bool) {
        let (name, &ConstantEntry { private, deprecated, .. }) = (self.get_as(entry.name), entry);
        if replaces || !owner.tables().constants.contains_key(&name) {
            let (value, autoload, location) =
                (self.get(entry.value), self.get(entry.autoload), self.place(entry.place));
            self.vm.store_constant(owner, name, Constant { value, autoload, private, deprecated, location });
        }
    }

    fn define_method(&self, owner: Class, entry: &MethodEntry) {
        let body = match entry.body {
            BodyEntry::Ruby(scope, prepare) => {
                Node::of(self.get(scope)).and_then(Node::cast).inspect(|&scope| prepare(scope)).map(Body::Ruby)
            }
            BodyEntry::Native(row) => Some(Body::Native(row)),
            BodyEntry::Other(operand, make) => make(self.get(operand)),
        };
        let (vm, name) = (&*self.vm, self.get_as(entry.name));
        let mut method = MethodData::new(vm, owner, name, body.expect("a copy is of its original's kind"));
        (method.origin, method.host) = (self.get_as(entry.origin), self.get_as(entry.host));
        (method.original_name, method.visibility) = (self.get_as(entry.original_name), entry.visibility);
        (method.cref, method.location) = (self.get(entry.cref).cast(), self.place(entry.place));
        let method = vm.new_internal(method);
        // The library's own aliases can't be told from the program's until they get here.
        let is_same = |own: Method| own.original_name == method.original_name && is_built_in_method(vm, own);
        if !(method.name != method.original_name
            && is_built_in_method(vm, method)
            && vm.own_method(owner, name).is_some_and(is_same))
        {
            vm.change_entry(owner, name, Some(method));
        }
    }
}
