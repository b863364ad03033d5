//! Defining, removing and hiding methods.

use super::{expect_module, top_level_class};
use crate::corelib::method::MethodObject;
use crate::corelib::support::names::NameKind;
use crate::corelib::support::objects::ignore;
use crate::corelib::support::parameters::UNFIT_PARAMETERS;
use crate::eval::prelude::*;
use crate::eval::{Body, Cref, Frame, MethodData, ProcBody, Visibility};
use crate::object::node::ast;

const METHODS: &[Row] = methods! {
    "attr" => attr,
    "attr_reader" => attributes::<true, false>,
    "attr_writer" => attributes::<false, true>,
    "attr_accessor" => attributes::<true, true>,
    "define_method" => define_method,
    "alias_method" => alias_method,
    "remove_method" => remove_method,
    "undef_method" => undef_method,
    "public_class_method" => public_class_method,
    "private_class_method" => private_class_method,
};

const PRIVATE_METHODS: &[Row] = methods! {
    "public" => public,
    "protected" => protected,
    "private" => private,
    "module_function" => module_function,
    "ruby2_keywords" => ruby2_keywords,
    "method_added" => ignore,
    "method_removed" => ignore,
    "method_undefined" => ignore,
};

const MAIN: &[Row] =
    methods! { "public" => at_top, "private" => at_top, "define_method" => at_top, "ruby2_keywords" => at_top };

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.module, METHODS);
    vm.define_private_methods(vm.classes.module, PRIVATE_METHODS);
    vm.define_methods(vm.classes.kernel, methods! { "define_singleton_method" => define_singleton_method });
    vm.define_private_methods(vm.singleton_class_of(vm.main), MAIN);
}

/// Passes a call of one of main's methods on to Object.
fn at_top(vm: &mut Vm, main: Value, arguments: &[Value], call: Call) -> Result<Value> {
    let name = vm.frame().method().expect("a native frame has a method").original_name;
    vm.call_with(top_level_class(vm, main), name, arguments, call)
}

/// The caller's lexical scope, if that is the body of `class`, so that `private` there applies.
fn own_body(vm: &Vm, class: Class) -> Option<Cref> {
    let frame = vm.ruby_frame().filter(|frame| frame.receiver() == class.value())?;
    frame.visibility_scope().filter(|cref| cref.definee(vm).is_ok_and(|definee| definee == class))
}

fn default_visibility(vm: &Vm, class: Class) -> Visibility {
    own_body(vm, class).map_or(Visibility::Public, |cref| cref.visibility.get())
}

/// Whether `frame` is at an `attr_reader` or the like that is written in native code, whose variables are hidden.
/// Native code may also reach one by way of a program's block, and then the attribute is the program's.
fn declares_hidden_attributes(vm: &Vm, frame: Frame) -> bool {
    let call = frame.position().and_then(|node| node.cast::<ast::Call>());
    let name = call.map(|call| vm.name_of(call.name()));
    frame.is_core() && matches!(name, Some(b"attr_reader" | b"attr_writer" | b"attr_accessor"))
}

fn attributes<const READER: bool, const WRITER: bool>(vm: &mut Vm, class: Class, names: &[Value]) -> Result<RArray> {
    let (visibility, defined) = (default_visibility(vm, class), vm.new_array());
    let location = vm.ruby_frame().filter(|frame| !frame.is_core()).and_then(crate::eval::Location::of);
    let sigil: &[u8] =
        if vm.ruby_frame().is_some_and(|frame| declares_hidden_attributes(vm, frame)) { b"" } else { b"@" };
    for &name in names {
        let name = NameKind::Attribute.check(vm, name, class)?;
        let derived = |parts: [&[u8]; 2]| vm.intern_in(&parts.concat(), vm.symbol_encoding(name));
        let (variable, setter) = (derived([sigil, vm.name_of(name)]), derived([vm.name_of(name), b"="]));
        let accessors =
            [READER.then_some((name, Body::Reader(variable))), WRITER.then_some((setter, Body::Writer(variable)))];
        for (name, body) in accessors.into_iter().flatten() {
            let mut method = MethodData::new(vm, class, name, body).with_visibility(visibility);
            method.location = location.map(|location| (location.source.path(), location.line()));
            vm.add_method(method)?;
            defined.push(vm, name);
        }
    }
    Ok(defined)
}

fn attr(vm: &mut Vm, class: Class, arguments: &[Value]) -> Result<RArray> {
    let &[name, writable @ (Value::TRUE | Value::FALSE)] = arguments else {
        return attributes::<true, false>(vm, class, arguments);
    };
    vm.warn_deprecated("optional boolean argument is obsoleted")?;
    if writable.is_truthy() { attributes::<true, true>(vm, class, &[name]) } else { attr(vm, class, &[name]) }
}

/// The entry that `define_method` makes of a Proc, a Method, an UnboundMethod or a block.
fn method_from(vm: &Vm, class: Class, name: Sym, body: Option<Value>, block: Option<Block>) -> Result<MethodData> {
    let body = body.or_else(|| Some(block?.to_proc(vm).into()));
    let body = body.ok_or_else(|| vm.argument_error("tried to create Proc object without a block"))?;
    if let Some(proc) = body.cast::<Proc>() {
        return Ok(MethodData::new(vm, class, name, Body::Proc(proc)));
    }
    let object = body.cast::<Gc<MethodObject>>().ok_or_else(|| {
        vm.type_error(format!("wrong argument type {} (expected Proc/Method/UnboundMethod)", vm.class_name_of(body)))
    })?;
    let owner = object.method.owner;
    if !owner.is_module() && !class.inherits(owner) {
        return Err(if owner.is_singleton() {
            vm.type_error("can't bind singleton method to a different class")
        } else {
            vm.type_error(format!("bind argument must be a subclass of {}", vm.class_name(owner)))
        });
    }
    if let (Body::Undefined, Some(receiver)) = (object.method.body(), object.receiver) {
        let missing = vm.new_proc(ProcBody::Method(receiver, object.method), true);
        return Ok(MethodData::new(vm, class, name, Body::Proc(missing)));
    }
    let mut method = object.method.copy_for(class).with_visibility(Visibility::Public);
    method.name = vm.keep_symbol(name);
    Ok(method)
}

fn define_method(vm: &mut Vm, class: Class, name: Sym, body: Option<Value>, block: Option<Block>) -> Result<Sym> {
    let method = method_from(vm, class, name, body, block)?;
    let is_function = own_body(vm, class).is_some_and(|cref| cref.module_function.get());
    vm.add_method(method.with_visibility(default_visibility(vm, class)))?;
    if is_function {
        module_function(vm, class.into(), &[name.into()])?;
    }
    Ok(name)
}

fn define_singleton_method(
    vm: &mut Vm,
    this: Value,
    name: Sym,
    body: Option<Value>,
    block: Option<Block>,
) -> Result<Sym> {
    vm.add_method(method_from(vm, vm.singleton_class(this)?, name, body, block)?).map(|()| name)
}

fn alias_method(vm: &mut Vm, class: Class, new_name: Sym, old_name: Sym) -> Result<Sym> {
    vm.alias_method(class, new_name, old_name).map(|()| new_name)
}

fn each_name(vm: &mut Vm, names: &[Value], mut act: impl FnMut(&mut Vm, Sym) -> Result<()>) -> Result<()> {
    names.iter().try_for_each(|&name| vm.to_symbol(name).and_then(|name| act(vm, name)))
}

fn remove_method(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Class> {
    each_name(vm, names, |vm, name| vm.remove_method(class, name)).map(|()| class)
}

fn undef_method(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Class> {
    each_name(vm, names, |vm, name| vm.undefine_method(class, name)).map(|()| class)
}

/// What `private` and its kin do without arguments.
fn set_default_visibility(vm: &mut Vm, visibility: Visibility, module_function: bool) -> Result<Value> {
    match vm.ruby_frame().and_then(Frame::visibility_scope) {
        Some(cref) => {
            cref.visibility.set(visibility);
            cref.module_function.set(module_function);
        }
        None if vm.ruby_frame().is_some_and(Frame::is_method_body) => {
            let name = vm.frame().method().map(|method| vm.text_of(method.name).into_owned()).unwrap_or_default();
            vm.warn(format!("calling {name} without arguments inside a method may not have the intended effect"))?;
        }
        None => {}
    }
    Ok(Value::NIL)
}

/// Answers its arguments, as `private` does.
fn set_visibility(vm: &mut Vm, class: Class, names: &[Value], visibility: Visibility) -> Result<Value> {
    let set_all =
        |vm: &mut Vm, names: &[Value]| each_name(vm, names, |vm, name| vm.set_visibility(class, name, visibility));
    match *names {
        [] => set_default_visibility(vm, visibility, false),
        [only] => match only.cast::<RArray>() {
            Some(list) => vm.with_arguments(list, set_all).map(|()| only),
            None => set_all(vm, names).map(|()| only),
        },
        _ => set_all(vm, names).map(|()| vm.new_array_from(names).into()),
    }
}

fn public(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Value> {
    set_visibility(vm, class, names, Visibility::Public)
}

fn protected(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Value> {
    set_visibility(vm, class, names, Visibility::Protected)
}

fn private(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Value> {
    set_visibility(vm, class, names, Visibility::Private)
}

fn set_class_visibility(vm: &mut Vm, class: Class, names: &[Value], visibility: Visibility) -> Result<Class> {
    if !names.is_empty() {
        set_visibility(vm, vm.singleton_class_of(class.into()), names, visibility)?;
    }
    Ok(class)
}

fn public_class_method(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Class> {
    set_class_visibility(vm, class, names, Visibility::Public)
}

fn private_class_method(vm: &mut Vm, class: Class, names: &[Value]) -> Result<Class> {
    set_class_visibility(vm, class, names, Visibility::Private)
}

fn module_function(vm: &mut Vm, this: Value, names: &[Value]) -> Result<Value> {
    let module = expect_module(vm, this)?;
    if names.is_empty() {
        return set_default_visibility(vm, Visibility::Private, true);
    }
    let result = private(vm, module, names)?;
    each_name(vm, names, |vm, name| {
        let method = vm.find_method(module, name).or_else(|| vm.find_method(vm.classes.object, name));
        let method = method.ok_or_else(|| vm.undefined_method_error(module, name))?;
        vm.add_method(method.copy_for(vm.singleton_class_of(this)).with_visibility(Visibility::Public))
    })?;
    Ok(result)
}

fn ruby2_keywords(vm: &mut Vm, class: Mut<Class>, names: &[Value]) -> Result<()> {
    each_name(vm, names, |vm, name| {
        let reason = match vm.find_method(class.0, name).ok_or_else(|| vm.undefined_method_error(class.0, name))? {
            method if method.owner != class.0 => "can only set in method defining module".into(),
            method if method.scope().is_none() || method.is_builtin() => "method not defined in Ruby".into(),
            method if method.mark_ruby2_keywords() => return Ok(()),
            _ => format!("method {}", UNFIT_PARAMETERS.replace("{}", "method")),
        };
        vm.warn(format!("Skipping set of ruby2_keywords flag for {} ({reason})", vm.text_of(name)))
    })
}
