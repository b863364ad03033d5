//! Retention paths: the way from a root to an object, in the words of the program.

use super::graph::{Root, Search, Via};
use crate::eval::prelude::*;
use crate::eval::{Binding, Body, Coroutine, Env, Frame, Location, Method};
use crate::object::RStruct;

pub const FUNCTIONS: &[Row] = methods! { "retention_path" => retention_path };
pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace": "instance_path" => instance_path };

/// How much of a String is shown.
const LONGEST_TEXT: usize = 60;

fn retention_path(vm: &mut Vm, _this: Value, object: Value) -> Option<RArray> {
    let search = Search::from_roots(vm, Some(object.is_heap().then_some(object)?), None);
    let steps = path_to(vm, &search, *search.indexes.get(&object)?, usize::MAX);
    Some(vm.collect_array(steps.iter().map(|step| vm.new_string(step))))
}

/// How many instances of `module` the roots reach, and the path to a typical one: the middle by distance.
fn instance_path(vm: &mut Vm, _primitive: Value, module: Class) -> Option<RArray> {
    let search = Search::from_roots(vm, None, None);
    let is_instance = |index: &u32| {
        let object = search.objects[*index as usize].0;
        !object.is_internal() && vm.is_a(object, module)
    };
    let instances: Vec<u32> = (0..search.objects.len() as u32).filter(is_instance).collect();
    let steps = path_to(vm, &search, *instances.get(instances.len() / 2)?, usize::MAX);
    let path = vm.collect_array(steps.iter().map(|step| vm.new_string(step)));
    Some(vm.new_array_from(&[crate::corelib::gc::number(instances.len()), path.into()]))
}

/// A step for the root, and one for each object after it that Ruby code can see. Of more than `most`
/// such steps, those in the middle are only counted.
pub fn path_to(vm: &Vm, search: &Search, index: u32, most: usize) -> Vec<String> {
    let (mut chain, mut via) = (Vec::new(), Via::Object(index));
    let root = loop {
        match via {
            Via::Object(index) => {
                chain.push(search.objects[index as usize].0);
                via = search.objects[index as usize].1;
            }
            Via::Root(index) => break search.roots[index as usize].0,
        }
    };
    chain.reverse();
    let ends: Vec<usize> = (1..chain.len()).filter(|&position| !chain[position].is_internal()).collect();
    let step = |number: usize| {
        let start = number.checked_sub(1).map_or(0, |previous| ends[previous]);
        step_name(vm, &chain[start..ends[number]], chain[ends[number]])
    };
    let mut steps = vec![root_name(vm, root, chain[0])];
    if ends.len() <= most {
        steps.extend((0..ends.len()).map(step));
    } else {
        steps.extend((0..most / 2).map(step));
        steps.push(format!("({} more steps)", ends.len() - most / 2 * 2));
        steps.extend((ends.len() - most / 2..ends.len()).map(step));
    }
    // The script's variables are still locals when it has ended, or when a REPL has made them.
    if let [root, variable, ..] = &steps[..]
        && let Some(name) = variable.strip_prefix("captured ").filter(|_| root == "TOPLEVEL_BINDING")
    {
        let local = if name == "self" { "self in <main>".into() } else { format!("local {name} in <main>") };
        steps.splice(..2, [local]);
    }
    steps
}

fn root_name(vm: &Vm, root: Root, object: Value) -> String {
    match root {
        Root::Global(name) => vm.text_of(name).into_owned(),
        Root::Constant(module, name) => vm.constant_path(module, name),
        Root::Local(frame, name) => local_name(vm, frame, name),
        Root::Interpreter if object.is::<Binding>() => "TOPLEVEL_BINDING".into(),
        Root::Interpreter => {
            format!("({})", object.data_name().filter(|_| object.is_internal()).unwrap_or("interpreter"))
        }
    }
}

fn local_name(vm: &Vm, frame: Frame, name: Option<Sym>) -> String {
    let place = Location::of(frame).map_or(String::new(), |location| format!(" in {}", location.label(vm)));
    name.map_or(format!("self{place}"), |name| format!("local {}{place}", vm.text_of(name)))
}

/// Names the reference to `target` from the first of `holders`. The others are the internal objects between.
fn step_name(vm: &Vm, holders: &[Value], target: Value) -> String {
    let (owner, nearest) = (holders[0], holders[holders.len() - 1]);
    let method = || holders.iter().rev().find_map(|holder| holder.cast::<Method>());
    name_in_owner(vm, owner, target)
        .or_else(|| name_in_frames(vm, nearest, target))
        .or_else(|| method().map(|method| format!("(method {})", vm.text_of(method.name))))
        .or_else(|| element_name(vm, nearest, target).filter(|_| !owner.is_internal()))
        .unwrap_or_else(
            || if target.is_internal() { "(internal)".into() } else { format!("({})", summary(vm, target)) },
        )
}

fn name_in_owner(vm: &Vm, owner: Value, target: Value) -> Option<String> {
    let text = |name: Sym| vm.text_of(name).into_owned();
    if let Some((name, _)) = vm.all_variables(owner).into_iter().find(|variable| variable.1 == target) {
        return Some(if vm.name_of(name).starts_with(b"@") { text(name) } else { format!("({})", text(name)) });
    }
    if let Some(class) = owner.cast::<Class>() {
        let tables = class.tables();
        let constant = tables.constants.iter().find(|entry| entry.1.value == target);
        let variable = tables.class_variables.iter().find(|entry| *entry.1 == target);
        return (constant.map(|entry| format!("::{}", text(*entry.0))))
            .or(variable.map(|entry| text(*entry.0)))
            .or((class.superclass().map(Class::value) == Some(target)).then(|| ".superclass".into()));
    }
    if let Some(record) = owner.cast::<RStruct>()
        && let Some(index) = record.as_slice(vm).iter().position(|&member| member == target)
    {
        return Some(member_name(vm, record, index).map_or(format!("[{index}]"), |name| format!(".{}", text(name))));
    }
    match owner.cast::<RRange>() {
        Some(range) if range.begin() == target => Some(".begin".into()),
        Some(range) if range.end() == target => Some(".end".into()),
        _ if owner.is_internal() => None,
        _ if vm.class_of(owner).value() == target => {
            Some(if vm.class_of(owner).is_singleton() { ".singleton_class" } else { ".class" }.into())
        }
        _ => element_name(vm, owner, target),
    }
}

fn member_name(vm: &Vm, record: RStruct, index: usize) -> Option<Sym> {
    vm.class_of(record.into()).superclasses().find_map(|class| {
        let mut methods =
            class.tables().methods.values().filter_map(|method| method.cast::<Method>()).collect::<Vec<_>>();
        methods.retain(|method| matches!(method.body(), Body::MemberReader(read) if read as usize == index));
        methods.first().map(|method| method.name)
    })
}

fn element_name(vm: &Vm, container: Value, target: Value) -> Option<String> {
    if let Some(array) = container.cast::<RArray>() {
        return array.iter().position(|element| element == target).map(|index| format!("[{index}]"));
    }
    let hash = container.cast::<RHash>()?;
    let as_value = || hash.iter().find(|entry| entry.1 == target).map(|entry| format!("[{}]", summary(vm, entry.0)));
    let as_key = || hash.iter().position(|entry| entry.0 == target).map(|index| format!(".keys[{index}]"));
    let as_default = || if hash.default_is_proc() { ".default_proc" } else { ".default" }.into();
    as_value().or_else(as_key).or_else(|| (hash.default() == target).then(as_default))
}

/// For a captured frame, or the stack of a Fiber or a Thread.
fn name_in_frames(vm: &Vm, holder: Value, target: Value) -> Option<String> {
    let variable_in = |frame: Frame| {
        frame.scope()?;
        let variable = frame.visible_locals().find(|&(_, owner, slot)| owner.locals()[slot].get() == target);
        variable.map(|variable| Some(variable.0)).or((frame.receiver() == target).then_some(None))
    };
    if let Some(env) = holder.cast::<Env>() {
        return Some(format!("captured {}", variable_in(env.frame())?.map_or("self".into(), |name| vm.text_of(name))));
    }
    holder.cast::<Coroutine>()?.with_context(vm, |context| {
        let local = context.frames().find_map(|frame| Some(local_name(vm, frame, variable_in(frame)?)));
        local.unwrap_or_else(|| "(stack)".into())
    })
}

/// A short `inspect` that runs no Ruby code.
pub fn summary(vm: &Vm, value: Value) -> String {
    if let Some(string) = value.cast::<RString>() {
        let text = String::from_utf8_lossy(&string.bytes(vm)[..string.len().min(LONGEST_TEXT)]);
        format!("{text:?}{}", if string.len() > LONGEST_TEXT { "..." } else { "" })
    } else if let Some(symbol) = value.cast::<Sym>() {
        format!(":{}", vm.text_of(symbol))
    } else if let Some(class) = value.cast::<Class>() {
        vm.class_name(class)
    } else if value.is_heap() {
        format!("#<{}>", vm.class_name_of(value))
    } else {
        format!("{value:?}")
    }
}
