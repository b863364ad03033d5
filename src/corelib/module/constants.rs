//! Reflection on constants.

use bstr::ByteSlice;
use smallvec::SmallVec;

use super::autoloading::loading_elsewhere;
use crate::corelib::support::names::NameKind;
use crate::corelib::support::objects::{ignore, source_location};
use crate::eval::prelude::*;
use crate::object::{Constant, WordTable};
use crate::text::search;

const METHODS: &[Row] = methods! {
    "constants" => constants,
    "const_get" => get,
    "const_set" => set,
    "const_defined?" => is_defined,
    "const_source_location" => location,
    "const_missing" => missing,
    "public_constant" => make_public,
    "private_constant" => make_private,
    "deprecate_constant" => deprecate,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.module, METHODS);
    vm.define_private_methods(vm.classes.module, methods! { "remove_const" => remove, "const_added" => ignore });
    vm.define_singleton_methods(vm.classes.module, methods! { "constants" => constants_in_scope });
}

/// The names whose first entry in `modules` is public.
fn list(vm: &Vm, modules: impl Iterator<Item = Class>) -> RArray {
    let mut names = WordTable::<Sym, bool>::default();
    for module in modules {
        for (&name, constant) in &module.tables().constants {
            names.entry(name).or_insert(!constant.private);
        }
    }
    vm.collect_array(names.into_iter().filter_map(|(name, is_public)| is_public.then_some(name)))
}

fn constants(vm: &mut Vm, module: Class, inherited: Option<bool>) -> RArray {
    let object = vm.classes.object;
    let ancestors = module.ancestors().take_while(|&ancestor| ancestor != object || module == object);
    list(vm, std::iter::once(module).chain(ancestors.filter(|_| inherited != Some(false))))
}

fn constants_in_scope(vm: &mut Vm, this: Class, inherited: Option<bool>) -> RArray {
    match vm.program_frame().filter(|_| this == vm.classes.module && inherited.is_none()) {
        Some(frame) => list(vm, frame.cref().nesting().map(|(_, class)| class).chain(frame.cref().class().ancestors())),
        None => constants(vm, this, inherited),
    }
}

/// One name of a path such as `A::B`, and where to look for it.
#[derive(Clone, Copy)]
struct Step {
    module: Class,
    name: Sym,
    inherited: bool,
    /// Only the first name can be one of Object's.
    is_first: bool,
}

impl Step {
    fn find(self, vm: &mut Vm, load: bool) -> Result<Option<(Class, Constant)>> {
        if self.inherited {
            vm.inherited_constant(self.module, self.name, self.is_first, load)
        } else {
            vm.own_constant(self.module, self.name, load)
        }
    }

    fn value(self, vm: &mut Vm) -> Result<Value> {
        match self.find(vm, true)? {
            Some((owner, constant)) if constant.private && !self.is_first => vm.constant(owner, self.name),
            Some(found) => vm.use_constant(found, self.name),
            None => vm.missing_constant(self.module, self.name),
        }
    }
}

/// Follows `path` to its last name. With `must_exist`, what is missing on the way goes to `const_missing`.
fn last_step(
    vm: &mut Vm,
    module: Class,
    path: Value,
    inherited: Option<bool>,
    must_exist: bool,
) -> Result<Option<Step>> {
    let inherited = inherited != Some(false);
    if path.is::<Sym>() {
        return Ok(Some(Step { module, name: NameKind::Constant.check(vm, path, module)?, inherited, is_first: true }));
    }
    let path = vm.to_string(path)?;
    let (text, encoding) = (SmallVec::<[u8; 64]>::from_slice(path.bytes(vm)), path.encoding());
    let (mut module, names) = text.strip_prefix(b"::").map_or((module, &text[..]), |names| (vm.classes.object, names));
    if !encoding.is_ascii_compatible() {
        return Err(vm.argument_error("invalid class path encoding (non ASCII)"));
    } else if let Some(wrong) = search::split(names, b"::").find(|name| !NameKind::Constant.allows(name)) {
        let shown = if wrong.is_empty() || wrong.contains(&b':') { &text[..] } else { wrong };
        return Err(vm.name_error(
            NameKind::Constant.complaint(&shown.to_str_lossy()),
            vm.new_string(shown).into(),
            module.into(),
        ));
    }
    let mut step: Option<Step> = None;
    for name in search::split(names, b"::") {
        if let Some(outer) = step {
            if !must_exist && outer.find(vm, true)?.is_none() {
                return Ok(None);
            }
            let refusal = |vm: &Vm| vm.type_error(format!("{} does not refer to class/module", text.as_bstr()));
            module = outer.value(vm)?.cast().ok_or_else(|| refusal(vm))?;
        }
        step = Some(Step { module, name: vm.dynamic_symbol(name, encoding), inherited, is_first: step.is_none() });
    }
    Ok(step)
}

fn get(vm: &mut Vm, module: Class, path: Value, inherited: Option<bool>) -> Result<Option<Value>> {
    last_step(vm, module, path, inherited, true)?.map(|step| step.value(vm)).transpose()
}

fn is_defined(vm: &mut Vm, module: Class, path: Value, inherited: Option<bool>) -> Result<bool> {
    last_step(vm, module, path, inherited, false)?.map_or(Ok(false), |step| Ok(step.find(vm, false)?.is_some()))
}

fn location(vm: &mut Vm, module: Class, path: Value, inherited: Option<bool>) -> Result<Option<RArray>> {
    let Some(step) = last_step(vm, module, path, inherited, true)? else { return Ok(None) };
    let being_loaded = || Some((step.module, *step.module.tables().constants.get(&step.name)?));
    let Some((owner, constant)) = step.find(vm, false)?.or_else(being_loaded) else { return Ok(None) };
    let constant = loading_elsewhere(vm, owner, step.name)?.unwrap_or(constant);
    Ok(Some(constant.location.map_or_else(|| vm.new_array(), |place| source_location(vm, place))))
}

fn set(vm: &mut Vm, module: Class, name: Value, value: Value) -> Result<Value> {
    let name = NameKind::Constant.check(vm, name, module)?;
    vm.assign_constant(module, name, value).map(|()| value)
}

fn missing(vm: &mut Vm, module: Class, name: Sym) -> Result<()> {
    match vm.inherited_constant(module, name, false, false)? {
        Some((owner, constant)) if constant.private => {
            let message = format!("private constant {}::{} referenced", vm.class_name(owner), vm.text_of(name));
            Err(vm.name_error(message, name.into(), owner.into()))
        }
        _ => Err(vm.uninitialized_constant_error(module, name)),
    }
}

/// The entry in the table of `module`, which may be waiting for the program's `autoload`.
fn own_entry(vm: &mut Vm, module: Class, name: Sym) -> Result<Constant> {
    vm.own_constant(module, name, false)?;
    module.tables().constants.get(&name).copied().ok_or_else(|| {
        let message = format!("constant {}::{} not defined", vm.class_name(module), vm.text_of(name));
        vm.name_error(message, name.into(), module.into())
    })
}

fn remove(vm: &mut Vm, module: Class, name: Sym) -> Result<Value> {
    if !NameKind::Constant.allows(vm.name_of(name)) {
        let message = format!("'{}' is not allowed as a constant name", vm.text_of(name));
        return Err(vm.name_error(message, name.into(), module.into()));
    }
    vm.check_frozen(module)?;
    if !module.tables().constants.contains_key(&name) && vm.inherited_constant(module, name, false, false)?.is_some() {
        let message = format!("cannot remove {}::{}", vm.class_name(module), vm.text_of(name));
        return Err(vm.name_error(message, name.into(), module.into()));
    }
    let constant = own_entry(vm, module, name)?;
    let value = vm.use_constant((module, constant), name)?;
    vm.remove_constant(module, name);
    Ok(if value == Value::UNDEF { Value::NIL } else { value })
}

fn change_each(vm: &mut Vm, module: Class, names: &[Value], change: fn(&mut Constant)) -> Result<Class> {
    vm.check_modifiable(module)?;
    for &name in names {
        let name = vm.to_symbol(name)?;
        let mut constant = own_entry(vm, module, name)?;
        change(&mut constant);
        vm.store_constant(module, name, constant);
    }
    Ok(module)
}

fn make_public(vm: &mut Vm, module: Class, names: &[Value]) -> Result<Class> {
    change_each(vm, module, names, |constant| constant.private = false)
}

fn make_private(vm: &mut Vm, module: Class, names: &[Value]) -> Result<Class> {
    change_each(vm, module, names, |constant| constant.private = true)
}

fn deprecate(vm: &mut Vm, module: Class, names: &[Value]) -> Result<Class> {
    change_each(vm, module, names, |constant| constant.deprecated = true)
}
