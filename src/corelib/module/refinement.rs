//! `refine`, `using` and Refinement. How calls find what they define is in `eval/refine.rs`.

use super::expect_module;
use crate::eval::REFINED_CLASS;
use crate::eval::prelude::*;
use crate::eval::{Body, Cref, CrefKind, Frame, Method};
use crate::object::WordTable;

/// The refinements that a module has made.
const REFINEMENTS: Hidden<RArray> = Hidden::new("<refinements>");
/// The module that made a refinement.
pub const REFINER: Hidden<Class> = Hidden::new("<refiner>");

pub fn install(vm: &Vm) {
    let (module, refinement) = (vm.classes.module, vm.classes.refinement);
    vm.define_methods(module, methods! { "refinements" => refinements });
    vm.define_private_methods(module, methods! { "refine" => refine, "using" => using_in_module });
    vm.define_singleton_methods(module, methods! { "used_modules" => used_modules, "used_refinements" => used });
    vm.define_private_methods(vm.singleton_class_of(vm.main), methods! { "using" => using_at_top });
    vm.define_methods(refinement, methods! { "target" => target, "include" => removed, "prepend" => removed });
    vm.define_private_methods(refinement, methods! { "import_methods" => import_methods });
    for name in ["append_features", "prepend_features", "extend_object"] {
        vm.define_undefined(refinement, name);
    }
}

fn own_refinements(vm: &Vm, module: Class) -> Option<RArray> {
    REFINEMENTS.get(vm, module)
}

fn refinements(vm: &mut Vm, module: Class) -> RArray {
    vm.collect_array(own_refinements(vm, module).into_iter().flat_map(RArray::iter))
}

fn target(vm: &mut Vm, refinement: Class) -> Option<Class> {
    vm.refined_class(refinement)
}

fn refine(vm: &mut Vm, module: Class, target: Value, block: Option<Block>) -> Result<Class> {
    let block = block.ok_or_else(|| vm.argument_error("no block given"))?;
    if block.as_proc().is_some() {
        return Err(vm.argument_error("can't pass a Proc as a block to Module#refine"));
    }
    let target = target.cast::<Class>().ok_or_else(|| vm.wrong_type_error(target, "Class or Module"))?;
    let siblings = own_refinements(vm, module).unwrap_or_else(|| vm.new_array());
    REFINEMENTS.set(vm, module, siblings);
    let known = siblings.iter().filter_map(Value::cast).find(|&known| vm.refined_class(known) == Some(target));
    let refinement = known.unwrap_or_else(|| {
        let refinement = vm.allocate_module(vm.classes.refinement);
        REFINED_CLASS.set(vm, refinement, target);
        REFINER.set(vm, refinement, module);
        siblings.push(vm, refinement);
        refinement
    });
    let activate = |vm: &Vm, cref| vm.activate_refinements(cref, siblings, None);
    vm.call_block_under(block, refinement.into(), CrefKind::ClassEval, &[], Call::PLAIN, activate).map(|_| refinement)
}

fn using(vm: &Vm, frame: Frame, module: Value) -> Result<()> {
    let module = expect_module(vm, module)?;
    if vm.refined_class(module).is_some() {
        return Err(vm.argument_error("refinement module is not allowed"));
    }
    let ancestors: Vec<Class> = module.ancestors().collect();
    let all = ancestors.into_iter().rev().filter_map(|ancestor| own_refinements(vm, ancestor)).flat_map(RArray::iter);
    vm.activate_refinements(frame.cref(), vm.collect_array(all), Some(frame));
    Ok(())
}

fn using_in_module(vm: &mut Vm, this: Value, module: Value) -> Result<Value> {
    match vm.ruby_frame() {
        Some(frame) if frame.visibility_scope().is_none() => {
            Err(vm.runtime_error("Module#using is not permitted in methods"))
        }
        Some(frame) if frame.receiver() == this => using(vm, frame, module).map(|()| this),
        _ => Err(vm.runtime_error("Module#using is not called on self")),
    }
}

fn using_at_top(vm: &mut Vm, main: Value, module: Value) -> Result<Value> {
    let is_top = |cref: Cref| matches!(cref.kind, CrefKind::Main | CrefKind::File);
    let frame = vm.ruby_frame().filter(|frame| frame.visibility_scope().is_some_and(is_top));
    using(vm, frame.ok_or_else(|| vm.runtime_error("main.using is permitted only at toplevel"))?, module).map(|()| main)
}

fn distinct(vm: &Vm, modules: impl Iterator<Item = Value>) -> RArray {
    vm.collect_array(modules.map(|module| (module, ())).collect::<WordTable<Value, ()>>().into_keys())
}

fn used(vm: &mut Vm, _this: Value) -> RArray {
    distinct(vm, vm.ruby_frame().into_iter().flat_map(Frame::refinements).map(Value::from))
}

fn used_modules(vm: &mut Vm, this: Value) -> RArray {
    let refinements = used(vm, this);
    distinct(vm, refinements.iter().filter_map(|refinement| REFINER.get(vm, refinement).map(Value::from)))
}

fn removed(vm: &mut Vm, _this: Value, _modules: &[Value]) -> Result<()> {
    let name = vm.frame().method().map(|method| vm.text_of(method.original_name)).unwrap_or_default();
    Err(vm.type_error(format!("Refinement#{name} has been removed")))
}

/// The copies see the refinements that the caller does.
fn import_methods(vm: &mut Vm, refinement: Class, modules: &[Value]) -> Result<Class> {
    for &module in modules {
        let module = expect_module(vm, module)?;
        if module.ancestors().count() > 1 {
            let name = vm.class_name(module);
            vm.warn(format!("{name} has ancestors, but Refinement#import_methods doesn't import their methods"))?;
        }
    }
    for module in modules.iter().filter_map(|module| module.cast::<Class>()) {
        vm.install_methods(module);
        let methods = vm.collect_array(module.tables().methods.values().copied()).hidden();
        for method in methods.iter().filter_map(Value::cast::<Method>) {
            vm.parse_if_unparsed(method);
            let (Body::Ruby(_), Some(written_in), false) = (method.body(), method.cref, method.is_builtin()) else {
                let name = format!("{}#{}", vm.class_name(module), vm.text_of(method.name));
                return Err(
                    vm.argument_error(format!("Can't import method which is not defined with Ruby code: {name}"))
                );
            };
            let cref = Cref::new(vm, refinement.into(), Some(written_in), CrefKind::ClassEval);
            cref.set_refinements(vm.ruby_frame().map(|frame| frame.cref().refinements()).into());
            vm.add_method(method.copy_for(refinement).with_cref(cref))?;
        }
    }
    Ok(refinement)
}
