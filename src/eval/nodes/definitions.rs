//! `def`, `class`, `module`, `alias`, `undef` and `END`.

use super::caches::FirstRun;
use super::calls::literal_block;
use super::variables::{as_namespace, constant_owner};
use super::{known, run};
use crate::eval::calls::signature::Signature;
use crate::eval::primitive;
use crate::eval::{Block, Body, Call, Cref, CrefKind, Frame, MethodData, Result, Visibility, Vm};
use crate::object::node::{Node, Note, Origin, ast};
use crate::object::{Class, Sym};
use crate::value::Value;

pub fn define_method(vm: &mut Vm, frame: Frame, node: ast::Def) -> Result<Value> {
    let object = node.singleton().map(|object| run(vm, frame, object)).transpose()?;
    frame.site.set(node.node());
    let owner = object.map_or_else(|| frame.cref().definee(vm), |object| vm.singleton_class(object))?;
    let body = if node.has(Note::DEFERRED) {
        Body::Unparsed(node.scope().source(), node.span().start, node.span().end)
    } else {
        Body::Ruby(Signature::prepare(node.scope()))
    };
    let method = MethodData::new(vm, owner, node.name(), body).with_cref(frame.cref());
    let defaults = if object.is_none() { frame.visibility_scope() } else { None };
    if node.has(Note::HELPER) || (is_in_library(frame) && owner.is_singleton() && vm.is_behind_primitive(owner.into()))
    {
        vm.add_helper(method);
    } else if defaults.is_some_and(|defaults| defaults.module_function.get()) {
        vm.add_method(method.copy().with_visibility(Visibility::Private))?;
        vm.add_method(method.copy_for(vm.singleton_class_of(owner.into())))?;
    } else {
        vm.add_method(
            method.with_visibility(defaults.map_or(Visibility::Public, |defaults| defaults.visibility.get())),
        )?;
    }
    Ok(node.name().into())
}

fn is_in_library(frame: Frame) -> bool {
    frame.scope().is_some_and(|scope| scope.source().origin() != Origin::Program)
}

/// Where `class path` or `module path` defines, and under which name.
fn place_of(vm: &mut Vm, frame: Frame, path: Node) -> Result<(Class, Sym)> {
    let Some(scoped) = path.cast::<ast::ScopedConstant>() else {
        return Ok((frame.cref().class(), known::<ast::Constant>(path).name()));
    };
    let owner = constant_owner(vm, frame, scoped)?;
    frame.site.set(path);
    Ok((as_namespace(vm, owner)?, scoped.name()))
}

/// The class or module that is being opened again, if there is one.
fn existing(vm: &mut Vm, path: Node, (owner, name): (Class, Sym), is_module: bool) -> Result<Option<Class>> {
    let Some((_, constant)) = vm.own_constant(owner, name, true)? else { return Ok(None) };
    let value = if path.cast::<ast::ScopedConstant>().is_some() { vm.constant(owner, name)? } else { constant.value };
    value.cast::<Class>().filter(|class| class.is_module() == is_module).map(Some).ok_or_else(|| {
        let text = vm.text_of(name);
        let noun = if is_module { "module" } else { "class" };
        let previous = constant
            .location
            .map(|(path, line)| format!("\n{}:{line}: previous definition of {text} was here", path.text(vm)));
        vm.type_error(format!("{text} is not a {noun}{}", previous.unwrap_or_default()))
    })
}

pub fn define_class(vm: &mut Vm, frame: Frame, node: ast::ClassDef) -> Result<Value> {
    let (owner, name) = place_of(vm, frame, node.path())?;
    let superclass = node.superclass().map(|superclass| run(vm, frame, superclass)).transpose()?;
    frame.site.set(node.node());
    let superclass = superclass.map(|superclass| vm.checked_superclass(superclass)).transpose()?;
    let class = match existing(vm, node.path(), (owner, name), false)? {
        Some(class) if superclass.is_none() || superclass == class.superclass() => class,
        Some(_) => return Err(vm.type_error(format!("superclass mismatch for class {}", vm.text_of(name)))),
        None => {
            let superclass = superclass.unwrap_or(vm.classes.object);
            let class = vm.new_class(superclass);
            vm.assign_constant_quietly(owner, name, class.into())?;
            if !frame.is_core() {
                vm.call(owner, "const_added", &[name.into()])?;
                vm.call(superclass, "inherited", &[class.into()])?;
            }
            class
        }
    };
    run_body(vm, frame, class, node.scope(), node.cache())
}

pub fn define_module(vm: &mut Vm, frame: Frame, node: ast::ModuleDef) -> Result<Value> {
    let (owner, name) = place_of(vm, frame, node.path())?;
    frame.site.set(node.node());
    let module = match existing(vm, node.path(), (owner, name), true)? {
        Some(module) => module,
        None => {
            let module = vm.allocate_module(vm.classes.module);
            if frame.is_core() || owner == vm.primitive {
                vm.assign_constant_quietly(owner, name, module.into())?;
            } else {
                vm.assign_constant(owner, name, module.into())?;
            }
            module
        }
    };
    run_body(vm, frame, module, node.scope(), node.cache())
}

pub fn open_singleton_class(vm: &mut Vm, frame: Frame, node: ast::SingletonClassDef) -> Result<Value> {
    let object = run(vm, frame, node.object())?;
    frame.site.set(node.node());
    vm.thaw(object)?;
    run_body(vm, frame, vm.singleton_class(object)?, node.scope(), node.cache())
}

/// A body that has run before runs as a copy, because its constants are cached for the first class.
fn run_body(vm: &mut Vm, frame: Frame, class: Class, scope: ast::Scope, first_run: &FirstRun) -> Result<Value> {
    let scope = if first_run.claim() { scope } else { known(scope.deep_copy(vm)) };
    vm.run_body(scope, class.into(), Cref::new(vm, class.into(), Some(frame.cref()), CrefKind::Body))
}

fn name_from(vm: &mut Vm, frame: Frame, node: Node) -> Result<Sym> {
    let name = run(vm, frame, node)?;
    frame.site.set(node);
    vm.to_symbol(name)
}

pub fn alias(vm: &mut Vm, frame: Frame, node: ast::Alias) -> Result<Value> {
    let new_name = name_from(vm, frame, node.new_name())?;
    let old_name = name_from(vm, frame, node.old_name())?;
    vm.alias_method(frame.cref().definee(vm)?, new_name, old_name).map(|()| Value::NIL)
}

pub fn alias_global(vm: &mut Vm, _frame: Frame, node: ast::AliasGlobal) -> Result<Value> {
    vm.alias_global(node.new_name(), node.old_name());
    Ok(Value::NIL)
}

pub fn undefine(vm: &mut Vm, frame: Frame, node: ast::Undef) -> Result<Value> {
    for &name in node.names() {
        let name = name_from(vm, frame, name)?;
        vm.undefine_method(frame.cref().definee(vm)?, name)?;
    }
    Ok(Value::NIL)
}

pub fn at_exit(vm: &mut Vm, frame: Frame, node: ast::AtExit) -> Result<Value> {
    if node.cache().claim()
        && let Some(scope) = literal_block(Some(node.scope().node()), node.node())
    {
        vm.call_primitive_with(primitive!("Kernel.at_exit"), &[], Call::with(Some(Block::literal(frame, scope))))?;
    }
    Ok(Value::NIL)
}
