//! How one heap knows the Ractors, the ports and the classes that several heaps have.

use std::sync::Arc;

use super::member::{Ending, Member, Port, lock};
use crate::eval::prelude::*;
use crate::heap::Heap;
use crate::object::WordMap;

/// The contents of a Ractor or a Ractor::Port.
#[derive(Clone)]
pub enum Handle {
    Ractor(Arc<Member>),
    Port(Port),
}

impl Data for Handle {
    const NAME: &'static str = "Ractor";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    /// What is behind it, and its entry among the handles.
    fn buffer_bytes(&self) -> usize {
        match self {
            Handle::Ractor(member) => size_of::<Member>() + member.ending().map_or(0, Ending::byte_count),
            Handle::Port(_) => 128,
        }
    }
}

impl Handle {
    /// This heap's one object for it, which is made as an instance of `class` if need be.
    pub fn object(self, vm: &mut Vm, class: Class) -> Value {
        let key = match &self {
            Handle::Ractor(member) => (member.number, None),
            Handle::Port(port) => (port.owner.number, Some(port.number)),
        };
        let local = vm.state::<Local>();
        local.get(vm).handles.get(&key).copied().unwrap_or_else(|| {
            let object = vm.new_data(class, self).value();
            local.get_mut(vm).handles.insert(key, object);
            if key.1.is_some() { object.frozen() } else { object }
        })
    }
}

pub fn to_member(vm: &Vm, value: Value) -> Result<Arc<Member>> {
    match value.cast::<Gc<Handle>>().as_deref() {
        Some(Handle::Ractor(member)) => Ok(member.clone()),
        _ => Err(vm.wrong_type_error(value, "Ractor")),
    }
}

pub fn to_port(vm: &Vm, value: Value) -> Result<Port> {
    match value.cast::<Gc<Handle>>().as_deref() {
        Some(Handle::Port(port)) => Ok(port.clone()),
        _ => Err(vm.wrong_type_error(value, "Ractor::Port")),
    }
}

/// A Vm's own part.
#[derive(Default)]
pub struct Local {
    /// None in a main Ractor until it is asked for.
    pub member: Option<Arc<Member>>,
    /// Why no Ractor may start here.
    pub refusal: Option<&'static str>,
    /// Weak, by the number of the Ractor and of the port.
    handles: WordMap<(u64, Option<u64>), Value>,
    /// A class that two Ractors have each loaded for themselves has an id from both.
    classes: WordMap<u64, Class>,
    class_ids: WordMap<Value, u64>,
}

impl Data for Local {
    const NAME: &'static str = "Ractor state";
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.classes.values().copied());
    }

    fn forget_dead(&mut self, _major: bool) {
        self.handles.retain(|_, handle| Heap::is_marked(*handle));
    }
}

impl Drop for Local {
    fn drop(&mut self) {
        self.member.iter().filter(|member| member.main.is_none()).for_each(|main| super::life::disband(main));
    }
}

impl Local {
    /// The Ractor that `vm` is.
    pub fn member(vm: &mut Vm) -> Arc<Member> {
        let known = vm.state::<Local>().get(vm).member.clone();
        known.unwrap_or_else(|| vm.state::<Local>().get_mut(vm).member.insert(Member::new(None, None, None)).clone())
    }

    pub fn class_with_id(vm: &Vm, id: u64) -> Option<Class> {
        vm.state::<Local>().get(vm).classes.get(&id).copied()
    }

    pub fn id_of_class(vm: &mut Vm, class: Class) -> u64 {
        let known = vm.state::<Local>().get(vm).class_ids.get(&class.value()).copied();
        known.unwrap_or_else(|| {
            let id = Local::member(vm).family.next_id();
            Local::learn_class(vm, id, class);
            id
        })
    }

    pub fn learn_class(vm: &mut Vm, id: u64, class: Class) {
        lock(&Local::member(vm).known_classes).insert(id);
        let local = vm.state::<Local>().get_mut(vm);
        local.classes.insert(id, class);
        local.class_ids.entry(class.value()).or_insert(id);
    }
}
