//! Which objects are shareable: those that are frozen all the way down, and classes, Ractors and ports.

use super::handles::Handle;
use super::procs;
use crate::corelib::regexp::Regexp;
use crate::eval::FRAMES;
use crate::eval::ProcBody;
use crate::eval::prelude::*;
use crate::object::{RObject, RStruct, WordMap};

/// Why an object is not shareable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flaw {
    Unfrozen,
    /// It can be copied, but never shared.
    Mutex,
    /// It can't leave its heap, though a Proc may yet be isolated.
    Rooted,
}

/// The variables of `object`, but for an exception's captured frames.
pub fn variables_of(vm: &Vm, object: Value) -> Vec<(Sym, Value)> {
    let mut variables = vm.all_variables(object);
    variables.retain(|&(name, _)| name != vm.sym(FRAMES.name()) && name != vm.sym("locations"));
    variables
}

/// Adds what `object` holds to `waiting`, and answers its own flaw.
fn look_into(vm: &Vm, object: Value, waiting: &mut Vec<Value>) -> Option<Flaw> {
    waiting.extend(variables_of(vm, object).into_iter().map(|variable| variable.1));
    if object.is_internal() || is_moved(vm, object) {
        return Some(Flaw::Rooted);
    } else if let Some(array) = object.cast::<RArray>() {
        waiting.extend(array.iter().filter(|element| element.is_heap()));
    } else if let Some(record) = object.cast::<RStruct>() {
        waiting.extend(record.as_slice(vm));
    } else if let Some(hash) = object.cast::<RHash>() {
        waiting.extend(hash.iter().flat_map(<[Value; 2]>::from).chain([hash.default()]));
    } else if let Some(range) = object.cast::<RRange>() {
        waiting.extend([range.begin(), range.end()]);
    } else if let Some(proc) = object.cast::<Proc>() {
        match proc.body {
            ProcBody::Symbol(_) => {}
            ProcBody::Block(_, env) if procs::is_isolated(vm, proc) => {
                waiting.extend(
                    procs::outer_variables(proc).iter().map(|outer| outer.value).chain([env.frame().receiver()]),
                );
            }
            _ => return Some(Flaw::Rooted),
        }
    } else if let Some(replica) = vm.replica_of(object) {
        // A Hash that is part of something, as of a Set, is as frozen as its owner.
        for part in replica.parts {
            if part.is::<RHash>() { _ = look_into(vm, part, waiting) } else { waiting.push(part) }
        }
    } else if object.data_name() == Some("mutex") {
        return Some(Flaw::Mutex);
    } else if !(object.is::<RObject>()
        || object.is::<RString>()
        || object.cast().is_some_and(|regexp: Regexp| regexp.is_initialized()))
    {
        return Some(Flaw::Rooted);
    }
    (!object.is_frozen()).then_some(Flaw::Unfrozen)
}

fn is_always_shareable(object: Value) -> bool {
    !object.is_heap()
        || object.is_float()
        || object.is::<Sym>()
        || object.is::<Class>()
        || object.is::<Gc<Handle>>()
        || object.is::<Gc<Encoding>>()
}

/// What `root` reaches, itself included, of the objects that a message would copy.
pub fn members(vm: &Vm, root: Value) -> Vec<Value> {
    let (mut waiting, mut seen) = (vec![root], WordMap::default());
    while let Some(object) = waiting.pop() {
        if !is_always_shareable(object) && seen.insert(object, ()).is_none() {
            look_into(vm, object, &mut waiting);
        }
    }
    seen.into_keys().collect()
}

/// Each flawed object that `root` reaches, itself included.
fn flaws(vm: &Vm, root: Value) -> impl Iterator<Item = (Value, Flaw)> {
    flaws_outside(vm, root, |_| false)
}

/// As `flaws`, without what only an unfrozen object that `is_closed` holds.
fn flaws_outside(vm: &Vm, root: Value, is_closed: impl Fn(Value) -> bool) -> impl Iterator<Item = (Value, Flaw)> {
    let (mut waiting, mut seen) = (vec![root], WordMap::default());
    std::iter::from_fn(move || {
        loop {
            let object = waiting.pop()?;
            let others = waiting.len();
            if !is_always_shareable(object)
                && seen.insert(object, ()).is_none()
                && let Some(flaw) = look_into(vm, object, &mut waiting)
            {
                if flaw == Flaw::Unfrozen && is_closed(object) {
                    waiting.truncate(others);
                }
                return Some((object, flaw));
            }
        }
    })
}

pub fn is_shareable(vm: &Vm, value: Value) -> bool {
    flaws(vm, value).next().is_none()
}

pub fn can_be_copied(vm: &Vm, value: Value) -> bool {
    flaws(vm, value).all(|(_, flaw)| flaw != Flaw::Rooted)
}

/// A `freeze` of the program's may change what its object holds, so those run first, and this looks again until
/// nothing is left.
pub fn make_shareable(vm: &mut Vm, _: Value, root: Value) -> Result<Value> {
    loop {
        let (flawed, mut obstacle) = (vm.new_array(), None);
        let has_own_freeze = |object| !vm.runs_builtin(object, "freeze");
        for (object, flaw) in flaws_outside(vm, root, has_own_freeze).collect::<Vec<_>>() {
            match flaw == Flaw::Unfrozen || object.cast::<Proc>().is_some_and(|proc| proc.scope().is_some()) {
                true => flawed.push(vm, object),
                false => obstacle = obstacle.or(Some(object)),
            }
        }
        let customised = vm.collect_array(flawed.iter().filter(|&object| !vm.runs_builtin(object, "freeze")));
        if !customised.is_empty() {
            customised.iter().try_for_each(|object| freeze(vm, object))?;
            continue;
        } else if let Some(object) = obstacle {
            let shown = vm.describe(object);
            return Err(vm.error_at("Ractor::Error", format!("can not make shareable object for {shown}")));
        } else if flawed.is_empty() {
            return Ok(root);
        }
        flawed.iter().try_for_each(|object| freeze(vm, object))?;
    }
}

fn freeze(vm: &mut Vm, object: Value) -> Result<()> {
    if let Some((proc, env)) = object.cast::<Proc>().and_then(|proc| Some((proc, proc.env()?))) {
        if !is_shareable(vm, env.frame().receiver()) {
            let shown = vm.inspect_text(object)?;
            return Err(vm.isolation_error(format!("Proc's self is not shareable: {shown}")));
        }
        procs::check_outers(vm, proc)?;
        procs::mark_isolated(vm, proc);
    }
    if !object.is_frozen() {
        vm.call(object, "freeze", &[])?;
    }
    if object.is_frozen() {
        Ok(())
    } else {
        Err(vm.error_at("Ractor::Error", "#freeze does not freeze object correctly"))
    }
}

fn moved_class(vm: &Vm) -> Option<Value> {
    vm.variable(vm.primitive, "moved_object")
}

pub fn is_moved(vm: &Vm, object: Value) -> bool {
    object.header().is_some_and(|header| Some(header.class()) == moved_class(vm))
}

/// Makes what could still be changed in a message unusable. The receiver has a copy, so the contents can stay.
pub fn mark_moved(vm: &Vm, root: Value) {
    let moved: Vec<_> =
        flaws(vm, root).filter(|(object, flaw)| *flaw == Flaw::Unfrozen && !object.is::<Proc>()).collect();
    moved
        .into_iter()
        .zip(moved_class(vm).into_iter().cycle())
        .for_each(|((object, _), class)| object.set_class_word(class));
}
