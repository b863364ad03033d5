//! `dup` and `clone`, of objects and of modules.

use crate::corelib::gc::finalizers::copy_finalizers;
use crate::corelib::method::MethodObject;
use crate::eval::prelude::*;
use crate::eval::{Binding, Method};
use crate::heap::Flag;

const KERNEL: &[Row] = methods! { "dup" => dup, "clone" => clone };

const KERNEL_PRIVATE: &[Row] = methods! {
    "initialize_copy" => initialize_copy,
    "initialize_dup" => initialize_dup,
    "initialize_clone" => initialize_clone,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.kernel, KERNEL);
    vm.define_private_methods(vm.classes.kernel, KERNEL_PRIVATE);
    vm.define_private_methods(vm.classes.module, methods! { "initialize_copy" => initialize_module_copy });
}

/// Whether `value` is its own copy.
fn is_unique(value: Value) -> bool {
    !value.is_heap() || value.is_float() || value.is::<Bignum>() || value.is::<Sym>()
}

/// An instance of the same class with the same variables. The classes that can't be allocated empty get
/// their contents here too.
#[inline]
fn allocate_copy(vm: &mut Vm, original: Value) -> Result<Value> {
    let class = vm.real_class_of(original);
    let copy = if !matches!(class.allocator.get(), Allocator::Undefined) {
        vm.allocate(class)?
    } else if let Some(proc) = original.cast::<Proc>() {
        vm.new_data(class, *proc).into()
    } else if let Some(binding) = original.cast::<Binding>() {
        vm.new_data(class, (*binding).clone()).into()
    } else if let Some(method) = original.cast::<Gc<MethodObject>>() {
        vm.new_data(class, *method).into()
    } else {
        vm.allocate(class)?
    };
    vm.copy_variables(copy, original);
    copy_finalizers(vm, copy, original);
    Ok(copy)
}

/// A copy of an Array, a Hash or a String that has nothing but its contents, in a slot of the right size.
#[inline]
fn plain_copy(vm: &Vm, original: Value) -> Option<Value> {
    // Only a pinned object can have variables on the side, or finalizers.
    let class = original.header().filter(|header| !header.has(Flag::PINNED))?.class();
    let is_plain = [vm.classes.array, vm.classes.string, vm.classes.hash].map(Class::value).contains(&class)
        && vm.runs_builtin(original, "initialize_dup")
        && vm.runs_builtin(original, "initialize_copy");
    match (original.cast::<RArray>(), original.cast::<RString>()) {
        (Some(array), _) if is_plain => Some(array.share(vm).into()),
        (_, Some(string)) if is_plain => Some(string.duplicate(vm).into()),
        _ => original.cast::<RHash>().filter(|_| is_plain).map(|hash| {
            let copy = hash.duplicate(vm);
            copy.set_default(hash.default(), hash.default_is_proc());
            copy.into()
        }),
    }
}

fn dup(vm: &mut Vm, this: Value) -> Result<Value> {
    if is_unique(this) {
        return Ok(this);
    }
    if let Some(copy) = plain_copy(vm, this) {
        return Ok(copy);
    }
    let copy = allocate_copy(vm, this)?;
    vm.call(copy, "initialize_dup", &[this]).map(|_| copy)
}

/// The `freeze:` keyword.
fn freezing(vm: &mut Vm, keywords: Keywords) -> Result<Option<bool>> {
    match keywords.only(vm, ["freeze"])? {
        [None | Some(Value::NIL)] => Ok(None),
        [Some(given @ (Value::TRUE | Value::FALSE))] => Ok(Some(given.is_truthy())),
        [Some(other)] => Err(vm.argument_error(format!("unexpected value for freeze: {}", vm.class_name_of(other)))),
    }
}

fn clone(vm: &mut Vm, this: Value, keywords: Keywords) -> Result<Value> {
    let freeze = freezing(vm, keywords)?;
    if is_unique(this) {
        let refusal = || vm.argument_error(format!("can't unfreeze {}", vm.class_name_of(this)));
        return if freeze == Some(false) { Err(refusal()) } else { Ok(this) };
    }
    let copy = allocate_copy(vm, this)?;
    copy_singleton_class(vm, copy, this);
    match keywords.0.filter(|_| freeze.is_some()) {
        Some(keywords) => vm.call_with(copy, "initialize_clone", &[this, keywords.into()], Call::KEYWORDS)?,
        None => vm.call(copy, "initialize_clone", &[this])?,
    };
    if let (None, Some(copy), Some(chill)) = (freeze, copy.cast::<RString>(), this.cast().and_then(RString::chill)) {
        copy.chilled(chill);
    }
    Ok(if freeze.unwrap_or(this.is_frozen()) { vm.freeze(copy) } else { copy })
}

fn initialize_copy(vm: &mut Vm, this: Value, original: Value) -> Result<Value> {
    if this != original {
        vm.check_frozen(this)?;
        if vm.real_class_of(this) != vm.real_class_of(original) {
            return Err(vm.type_error("initialize_copy should take same class object"));
        }
    }
    Ok(this)
}

fn initialize_dup(vm: &mut Vm, this: Value, original: Value) -> Result<Value> {
    vm.call(this, "initialize_copy", &[original]).map(|_| this)
}

fn initialize_clone(vm: &mut Vm, this: Value, original: Value, keywords: Keywords) -> Result<Value> {
    freezing(vm, keywords)?;
    initialize_dup(vm, this, original)
}

fn initialize_module_copy(vm: &mut Vm, this: Class, original: Class) -> Result<Class> {
    if this == original {
        return Ok(this);
    }
    initialize_copy(vm, this.into(), original.into())?;
    if original == vm.classes.basic_object {
        return Err(vm.type_error("can't copy the root class"));
    } else if original.is_singleton() {
        return Err(vm.type_error("can't copy singleton class"));
    } else if this.superclass().is_some() || this == vm.classes.basic_object {
        return Err(vm.type_error("already initialized class"));
    }
    if let Some(superclass) = original.superclass() {
        vm.initialize_class(this, superclass);
        this.allocator.set(original.allocator.get());
    }
    copy_contents(vm, this, original);
    copy_singleton_class(vm, this.into(), original.into());
    Ok(this)
}

fn copy_singleton_class(vm: &Vm, copy: Value, original: Value) {
    if let Some(singleton) = vm.existing_singleton_class(original) {
        let target = vm.singleton_class_of(copy);
        vm.copy_variables(target.into(), singleton.into());
        copy_contents(vm, target, singleton);
    }
}

/// Gives `target` the methods, constants, class variables and mixins of `source`.
fn copy_contents(vm: &Vm, target: Class, source: Class) {
    vm.install_methods(source);
    let tables = source.tables();
    let methods: Vec<Method> = tables.methods.values().filter_map(|method| method.cast()).collect();
    let (constants, class_variables) = (tables.constants.clone(), tables.class_variables.clone());
    drop(tables);
    let subject = |class: Class| if class.is_singleton() { class.attached() } else { class.into() };
    for method in methods {
        if !method.is_builtin() {
            vm.parse_if_unparsed(method);
        }
        let mut copy = if method.origin == source { method.copy_for(target) } else { method.copy() };
        copy.owner = target;
        copy.move_to_copy(vm, subject(source), subject(target));
        vm.change_entry(target, method.name, Some(vm.new_internal(copy)));
    }
    constants.into_iter().for_each(|(name, constant)| vm.store_constant(target, name, constant));
    target.tables_mut().class_variables.extend(class_variables);
    target.recharge(vm);

    let segment: Vec<Class> = source.segment().collect();
    let own = segment.iter().position(|&module| module == source).unwrap_or(0);
    for (index, &module) in segment.iter().enumerate().rev().filter(|&(index, _)| index != own) {
        vm.splice_module(target, module, index < own);
    }
}
