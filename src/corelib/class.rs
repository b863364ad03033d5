//! Class.

use crate::corelib::module;
use crate::corelib::support::objects::ignore;
use crate::eval::prelude::*;

const METHODS: &[Row] = methods! {
    "new" => new,
    "allocate" => allocate,
    "superclass" => superclass,
    "subclasses" => subclasses,
    "attached_object" => attached_object,
};

pub fn install(vm: &Vm) {
    let class = vm.classes.class;
    vm.define_methods(class, METHODS);
    vm.define_private_methods(class, methods! { "initialize" => initialize, "inherited" => ignore });
    vm.define_singleton_methods(class, methods! { "allocate" => allocate });
    for name in ["module_function", "append_features", "prepend_features", "extend_object", "refine"] {
        vm.define_undefined(class, name);
    }
}

pub fn new(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Value> {
    vm.instantiate(class, arguments, call)
}

fn allocate(vm: &mut Vm, class: Class) -> Result<Value> {
    vm.allocate(class)
}

fn is_initialized(vm: &Vm, class: Class) -> bool {
    class.superclass().is_some() || class == vm.classes.basic_object
}

fn initialize(vm: &mut Vm, class: Class, superclass: Option<Value>, block: Option<Block>) -> Result<()> {
    if is_initialized(vm, class) {
        return Err(vm.type_error("already initialized class"));
    }
    let superclass = superclass.map_or(Ok(vm.classes.object), |superclass| vm.checked_superclass(superclass))?;
    vm.initialize_class(class, superclass);
    vm.call(superclass, "inherited", &[class.into()])?;
    module::initialize(vm, class, block)
}

fn superclass(vm: &mut Vm, class: Class) -> Result<Option<Class>> {
    if is_initialized(vm, class) { Ok(class.superclass()) } else { Err(vm.type_error("uninitialized class")) }
}

fn subclasses(vm: &mut Vm, class: Class) -> RArray {
    vm.collect_array(
        class
            .dependents()
            .into_iter()
            .rev()
            .filter(|subclass| !subclass.is_singleton() && !vm.is_behind_primitive(subclass.value())),
    )
}

fn attached_object(vm: &mut Vm, class: Class) -> Result<Value> {
    if !class.is_singleton() {
        return Err(vm.type_error(format!("'{}' is not a singleton class", vm.class_name(class))));
    }
    Ok(class.attached())
}
