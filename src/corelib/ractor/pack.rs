//! Objects into a parcel. It runs no Ruby code, so nothing moves or changes meanwhile, and it doesn't recurse.

use super::handles::Handle;
use super::identities::Identities;
use super::member::Member;
use super::parcel::{Contents, Item, Link, Links, NIL, Parcel};
use super::{procs, sharing};
use crate::corelib::regexp::Regexp;
use crate::corelib::require::built_in_libraries;
use crate::eval::FRAMES;
use crate::eval::prelude::*;
use crate::eval::{Location, ProcBody};
use crate::object::node::Node;
use crate::object::{PortableBytes, RObject, RStruct, WordMap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Message,
    /// A new Ractor's first parcel.
    Program,
}

enum Step {
    Describe(usize),
    /// All that this Hash contains has been described.
    LeaveHash(usize),
}

pub struct Packer<'pack> {
    pub vm: &'pack mut Vm,
    pub receiver: &'pack Member,
    pub parcel: Parcel,
    pub has_definitions: bool,
    indexes: WordMap<Value, usize>,
    steps: Vec<Step>,
    /// What the Rust values in it own, such as the digits of a long Integer.
    moulded_bytes: usize,
}

pub fn pack(vm: &mut Vm, root: Value, receiver: &Member, purpose: Purpose) -> Result<Parcel> {
    let (indexes, steps) = Default::default();
    let mut packer =
        Packer { vm, receiver, parcel: Parcel::new(NIL), has_definitions: false, indexes, steps, moulded_bytes: 0 };
    packer.parcel.is_program = purpose == Purpose::Program;
    packer.parcel.root = packer.link(root);
    if purpose == Purpose::Program {
        packer.link(packer.vm.classes.object);
    }
    while let Some(step) = packer.steps.pop() {
        match step {
            Step::Describe(index) => packer.describe(index)?,
            Step::LeaveHash(index) => packer.parcel.hashes.push(index),
        }
    }
    if packer.has_definitions {
        packer.parcel.libraries = built_in_libraries(packer.vm);
    }
    packer.parcel.has_refinements = packer.vm.has_refinements();
    packer.parcel.identities = Identities::among(packer.vm, &packer.indexes);
    packer.parcel.debit = Some(packer.vm.heap.debit(packer.parcel.byte_count() + packer.moulded_bytes));
    Ok(packer.parcel)
}

impl Packer<'_> {
    pub fn link(&mut self, value: impl Into<Value>) -> Link {
        let value = value.into();
        if !value.is_heap() && !value.is::<Sym>() {
            return Link::Immediate(value);
        }
        let items = &mut self.parcel.items;
        let index = *self.indexes.entry(value).or_insert_with(|| {
            items.push(Item::new(Contents::Pending(value)));
            items.len() - 1
        });
        if matches!(items[index].contents, Contents::Pending(_)) {
            self.steps.push(Step::Describe(index));
        }
        Link::Item(index)
    }

    pub fn links(&mut self, values: impl IntoIterator<Item = Value>) -> Links {
        let start = self.parcel.links.len();
        for value in values {
            let link = self.link(value);
            self.parcel.links.push(link);
        }
        start..self.parcel.links.len()
    }

    pub fn pairs(&mut self, pairs: Vec<(Sym, Value)>) -> Links {
        self.links(pairs.into_iter().flat_map(|(name, value)| [name.into(), value]))
    }

    fn describe(&mut self, index: usize) -> Result<()> {
        let Contents::Pending(value) = self.parcel.items[index].contents else { return Ok(()) };
        self.parcel.items[index].contents = Contents::Object;
        if value.is::<RHash>() {
            self.steps.push(Step::LeaveHash(index));
        }
        let mut item = Item::new(self.contents(value)?);
        item.is_frozen = value.is_frozen();
        match item.contents {
            Contents::Symbol { .. } | Contents::Float(_) | Contents::Encoding(_) | Contents::Primitive => {}
            Contents::Class(..) | Contents::Singleton(..) => {}
            Contents::Handle(_) => item.class = self.link(self.vm.real_class_of(value)),
            _ => {
                item.variables = self.pairs(variables_to_send(self.vm, value));
                if !value.is_internal() {
                    item.class = self.link(self.vm.real_class_of(value));
                    self.vm.existing_singleton_class(value).map(|singleton| self.link(singleton));
                }
            }
        }
        self.parcel.items[index] = item;
        Ok(())
    }

    fn contents(&mut self, value: Value) -> Result<Contents> {
        let vm = &*self.vm;
        Ok(if let Some(symbol) = value.cast::<Sym>() {
            let (name, encoding) = (vm.name_of(symbol).into(), vm.symbol_encoding(symbol));
            Contents::Symbol { name, encoding, is_kept: symbol.is_kept() }
        } else if let Some(node) = Node::of(value) {
            self.moulded(node.replica())
        } else if sharing::is_moved(vm, value) {
            return Err(self.vm.error_at("Ractor::MovedError", "can not send a moved object"));
        } else if value.is::<RObject>() {
            Contents::Object
        } else if let Some(string) = value.cast() {
            Contents::String(PortableBytes::of(vm, string))
        } else if let Some(array) = value.cast::<RArray>() {
            Contents::Array(self.links(array.iter()))
        } else if let Some(record) = value.cast::<RStruct>() {
            Contents::Struct(self.links((0..record.member_count()).map(|index| record.at(index))))
        } else if let Some(hash) = value.cast::<RHash>() {
            Contents::Hash {
                links: self.links([hash.default()].into_iter().chain(hash.iter().flat_map(<[Value; 2]>::from))),
                default_is_proc: hash.default_is_proc(),
                is_by_identity: hash.is_by_identity(),
                is_ruby2_keywords: hash.is_ruby2_keywords(),
            }
        } else if let Some(number) = value.as_float() {
            Contents::Float(number)
        } else if let Some(class) = value.cast() {
            self.class(class)
        } else if let Some(range) = value.cast::<RRange>() {
            Contents::Range(
                range.is_initialized().then(|| (self.links([range.begin(), range.end()]), range.is_exclusive())),
            )
        } else if let Some(proc) = value.cast::<Proc>() {
            match proc.body {
                ProcBody::Symbol(name) => Contents::SymbolProc(self.link(name)),
                _ if procs::is_isolated(vm, proc) => self.closure(proc),
                _ => return Err(vm.type_error("allocator undefined for Proc")),
            }
        } else if let Some(handle) = value.cast::<Gc<Handle>>() {
            Contents::Handle((*handle).clone())
        } else if let Some(regexp) = value.cast::<Regexp>().filter(|regexp| regexp.is_initialized()) {
            Contents::Regexp { options: regexp.pattern(vm)?.options(), source: self.link(regexp.source(self.vm)?) }
        } else if let Some(encoding) = value.cast::<Gc<Encoding>>() {
            Contents::Encoding(*encoding)
        } else if let Some(replica) = vm.replica_of(value) {
            self.moulded_bytes += vm.buffer_bytes_of(value);
            self.moulded(replica)
        } else if value.data_name() == Some("mutex") {
            Contents::Blank
        } else {
            return Err(vm.type_error(format!("can't copy {} to another Ractor", vm.class_name_of(value))));
        })
    }

    fn moulded(&mut self, replica: Replica) -> Contents {
        Contents::Moulded(replica.mould, self.links(replica.parts))
    }
}

/// An exception takes its backtrace as text, and leaves behind the details that can't be copied.
fn variables_to_send(vm: &Vm, object: Value) -> Vec<(Sym, Value)> {
    let mut variables = sharing::variables_of(vm, object);
    if variables.is_empty() || object.is_internal() || !vm.is_a(object, vm.classes.exception) {
        return variables;
    }
    variables.retain(|&(name, value)| name == vm.sym("cause") || sharing::can_be_copied(vm, value));
    if vm.variable(object, "backtrace").is_none_or(Value::is_nil)
        && let Some(frames) = FRAMES.get(vm, object)
    {
        let lines = vm.collect_array(Location::all_in(frames).map(|line| vm.new_string(line.to_text(vm))));
        variables.push((vm.sym("backtrace"), lines.into()));
    }
    variables
}
