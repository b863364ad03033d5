//! A parcel into objects.
//!
//! Every object is made before any is filled, which is how cycles come about. Making one recurses only
//! into what it can't exist without, such as its class.

use super::identities::Identities;
use super::parcel::{Contents, Item, Link, Links, Parcel};
use crate::corelib::encoding::encoding_object;
use crate::corelib::regexp::Regexp;
use crate::corelib::require::require_built_in;
use crate::eval::prelude::*;
use crate::object::{RStruct, WordMap};

pub struct Unpacker<'unpack> {
    pub vm: &'unpack mut Vm,
    pub parcel: &'unpack Parcel,
    /// Each item's object, or nil until it is made.
    objects: RArray,
    /// The classes and modules that this heap had not had before.
    pub new_classes: WordMap<Value, ()>,
}

pub fn unpack(vm: &mut Vm, parcel: &Parcel) -> Result<Value> {
    if let (Link::Immediate(value), []) = (parcel.root, &parcel.items[..]) {
        return Ok(value);
    }
    parcel.libraries.iter().try_for_each(|name| require_built_in(vm, name))?;
    vm.reserve((parcel.items.len() + parcel.links.len()) * size_of::<Value>())?;
    let objects = vm.new_array().hidden();
    objects.resize(vm, parcel.items.len(), Value::NIL);
    if parcel.has_refinements {
        vm.expect_refinements();
    }
    let mut known = WordMap::default();
    for &(index, number) in &parcel.identities {
        if let Some(object) = Identities::object(vm, number) {
            objects.set(vm, index, object);
            known.insert(index, ());
        }
    }
    let is_new = |index: &usize| !known.contains_key(index);
    let mut unpacker = Unpacker { vm, parcel, objects, new_classes: WordMap::default() };
    (0..parcel.items.len()).try_for_each(|index| unpacker.make(Link::Item(index)).map(drop))?;
    let each = || (0..parcel.items.len()).filter(is_new).map(|index| (&parcel.items[index], objects.at(index)));
    each().for_each(|(item, object)| unpacker.fill(item, object));
    for (item, object) in each() {
        if let (Contents::Closure(closure), Some(proc)) = (&item.contents, object.cast()) {
            unpacker.fill_closure(closure, proc);
        }
    }
    unpacker.define_classes(each());
    for index in parcel.hashes.iter().copied().filter(is_new) {
        unpacker.fill_hash(&parcel.items[index], objects.at(index))?;
    }
    for &(index, number) in parcel.identities.iter().filter(|identity| is_new(&identity.0)) {
        Identities::learn(unpacker.vm, number, objects.at(index));
    }
    let root = unpacker.get(parcel.root);
    vm.poll().and(Ok(root))
}

impl<'unpack> Unpacker<'unpack> {
    /// An object that has been made.
    pub fn get(&self, link: Link) -> Value {
        match link {
            Link::Immediate(value) => value,
            Link::Item(index) => self.objects.at(index),
        }
    }

    /// An object that has been made, and that was a `T` when it was packed.
    pub fn get_as<T: Cast>(&self, link: Link) -> T {
        self.get(link).cast().expect("a copy is of its original's kind")
    }

    pub fn links(&self, links: &Links) -> &'unpack [Link] {
        &self.parcel.links[links.clone()]
    }

    pub fn pairs(&self, links: &Links) -> &'unpack [[Link; 2]] {
        self.links(links).as_chunks().0
    }

    pub fn make(&mut self, link: Link) -> Result<Value> {
        if let Link::Item(index) = link
            && self.objects.at(index).is_nil()
        {
            self.vm.check_stack()?;
            let item = &self.parcel.items[index];
            let class = self.make(item.class)?;
            let object = self.allocate(item, class)?;
            self.objects.set(self.vm, index, object);
        }
        Ok(self.get(link))
    }

    fn allocate(&mut self, item: &Item, class_word: Value) -> Result<Value> {
        let vm = &mut *self.vm;
        let class = class_word.cast().unwrap_or(vm.classes.object);
        let of_class = |object: Value| {
            object.set_class_word(class_word);
            object
        };
        Ok(match &item.contents {
            Contents::Pending(_) => unreachable!("packing describes every item"),
            Contents::Object => {
                if class != vm.classes.object {
                    class.expect_variables(item.variables.len() / 2);
                }
                vm.new_object(class).into()
            }
            &Contents::Float(number) => vm.float(number),
            Contents::Symbol { name, encoding, is_kept: true } => vm.intern_in(name, *encoding).into(),
            Contents::Symbol { name, encoding, is_kept: false } => vm.dynamic_symbol(name, *encoding).into(),
            Contents::String(bytes) => of_class(bytes.to_string(vm).into()),
            Contents::Array(links) => of_class(vm.new_array_with_capacity(links.len()).into()),
            Contents::Struct(links) => vm.allocate_struct(class, links.len()).into(),
            Contents::Hash { links, .. } => vm.allocate_hash(class, links.len() / 2).into(),
            Contents::Range(_) => vm.allocate_range(class).into(),
            &Contents::Regexp { source, options } => {
                let source = self.make(source).and_then(|source| self.vm.expect(source))?;
                of_class(Regexp::new(self.vm, source, options)?.into())
            }
            &Contents::Encoding(encoding) => encoding_object(vm, encoding),
            Contents::Blank => vm.allocate(class)?,
            Contents::Moulded(mould, parts) => {
                // Making one may collect, so the list is only drawn up once all are made.
                self.links(parts).iter().try_for_each(|&part| self.make(part).map(drop))?;
                let parts: Vec<Value> = self.links(parts).iter().map(|&part| self.get(part)).collect();
                mould(self.vm, class_word, &parts)
            }
            Contents::Closure(closure) => of_class(self.make_closure(closure)?.into()),
            &Contents::SymbolProc(name) => {
                let name = self.make(name).and_then(|name| self.vm.expect(name))?;
                of_class(self.vm.new_proc(crate::eval::ProcBody::Symbol(name), true).into())
            }
            Contents::Handle(handle) => handle.clone().object(vm, class),
            Contents::Primitive => vm.primitive.into(),
            Contents::Class(id, outline) => self.make_class(*id, outline.as_deref())?.into(),
            &Contents::Singleton(attached, _) => {
                let attached = self.make(attached)?;
                self.vm.singleton_class_of(attached).into()
            }
        })
    }

    pub fn set_variables(&self, object: Value, variables: &Links) {
        for &[name, value] in self.pairs(variables) {
            self.vm.set_variable(object, self.get_as::<Sym>(name), self.get(value));
        }
    }

    fn fill(&mut self, item: &Item, object: Value) {
        match &item.contents {
            Contents::Array(links) if let Some(array) = object.cast::<RArray>() => {
                for &element in self.links(links) {
                    array.push(self.vm, self.get(element));
                }
            }
            Contents::Struct(links) if let Some(record) = object.cast::<RStruct>() => {
                for (index, &member) in self.links(links).iter().enumerate() {
                    record.set(self.vm, index, self.get(member));
                }
            }
            Contents::Range(Some((ends, is_exclusive))) if let Some(range) = object.cast::<RRange>() => {
                range.initialize(self.get(self.links(ends)[0]), self.get(self.links(ends)[1]), *is_exclusive);
            }
            // The receiver's own copy of a class may be further on than the sender's.
            Contents::Class(..) | Contents::Singleton(..) | Contents::Handle(_) => return,
            _ => {}
        }
        self.set_variables(object, &item.variables);
        if item.is_frozen {
            object.frozen();
        }
    }

    /// It may call the keys' own methods, so it comes last.
    fn fill_hash(&mut self, item: &Item, object: Value) -> Result<()> {
        let Contents::Hash { links, default_is_proc, is_by_identity, is_ruby2_keywords } = &item.contents else {
            return Ok(());
        };
        let hash: RHash = self.vm.expect(object)?;
        hash.set_default(self.get(self.links(links)[0]), *default_is_proc);
        hash.set_by_identity(*is_by_identity);
        hash.set_ruby2_keywords(*is_ruby2_keywords);
        let entries = self.pairs(&(links.start + 1..links.end));
        entries.iter().try_for_each(|&[key, value]| self.vm.hash_set(hash, self.get(key), self.get(value)))
    }
}
