//! Proc, and Kernel's `proc` and `lambda`.

use crate::corelib::support::objects::identity_hash;
use crate::corelib::support::objects::source_location;
use crate::corelib::support::parameters;
use crate::corelib::support::parameters::UNFIT_PARAMETERS;
use crate::eval::prelude::*;
use crate::eval::{Binding, Body, Location, ProcBody};

const METHODS: &[Row] = methods! {
    "call" | "[]" | "===" | "yield" => call,
    "to_proc" => to_proc,
    "lambda?" => is_lambda,
    "arity" => arity,
    "parameters" => parameter_list,
    "source_location" => location,
    "binding" => binding,
    "ruby2_keywords" => ruby2_keywords,
    "==" | "eql?" => equals,
    "hash" => hash,
    "to_s" | "inspect" => inspect,
};

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.proc, METHODS);
    vm.define_singleton_methods(vm.classes.proc, methods! { "new" => new });
    vm.define_module_functions(vm.classes.kernel, methods! { "proc" => proc, "lambda" => lambda });
}

fn proc(vm: &mut Vm, _this: Value, block: Option<Block>) -> Result<Proc> {
    block.map(|block| block.to_proc(vm)).ok_or_else(|| vm.argument_error("tried to create Proc object without a block"))
}

fn lambda(vm: &mut Vm, this: Value, block: Option<Block>) -> Result<Proc> {
    match block.and_then(Block::as_proc) {
        Some(proc) if proc.is_lambda => Ok(proc),
        Some(_) => Err(vm.argument_error("the lambda method requires a literal block")),
        None => proc(vm, this, block).map(|proc| vm.new_proc(proc.body, true)),
    }
}

fn new(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Proc> {
    let given = proc(vm, class.into(), call.block())?;
    let proc = if vm.real_class_of(given) == class { given } else { vm.new_data(class, *given) };
    vm.call_with(proc, Sym::INITIALIZE, arguments, call).map(|_| proc)
}

fn call(vm: &mut Vm, proc: Proc, arguments: &[Value], call: Call) -> Result<Value> {
    if call == Call::PLAIN { vm.call_block(proc, arguments) } else { vm.call_block_with(proc.into(), arguments, call) }
}

fn to_proc(_vm: &mut Vm, proc: Proc) -> Proc {
    proc
}

fn is_lambda(_vm: &mut Vm, proc: Proc) -> bool {
    proc.is_lambda
}

fn arity(_vm: &mut Vm, proc: Proc) -> i64 {
    proc.arity()
}

fn parameter_list(vm: &mut Vm, proc: Proc, keywords: Keywords) -> Result<RArray> {
    let [lambda] = keywords.only(vm, ["lambda"])?;
    let strict = lambda.and_then(Value::non_nil).map_or(proc.is_lambda, Value::is_truthy);
    Ok(parameters::to_array(vm, parameters::of_proc(proc, strict)))
}

fn location(vm: &mut Vm, proc: Proc) -> Option<RArray> {
    parameters::place_of_proc(proc).map(|place| source_location(vm, place))
}

fn binding(vm: &mut Vm, proc: Proc) -> Result<Binding> {
    match proc.body {
        ProcBody::Block(scope, env) if parameters::place_of_proc(proc).is_some() => {
            let mut location = Location::of(env.frame());
            location.iter_mut().for_each(|location| location.node = scope.node());
            Ok(vm.new_binding(env, location))
        }
        ProcBody::Method(receiver, method) if matches!(method.body(), Body::Ruby(_) | Body::Proc(_)) => {
            vm.call_primitive(primitive!("Kernel.binding_for"), &[receiver]).and_then(|binding| vm.expect(binding))
        }
        _ => Err(vm.argument_error("Can't create Binding from C level Proc")),
    }
}

fn ruby2_keywords(vm: &mut Vm, proc: Mut<Proc>) -> Result<Proc> {
    let reason = match proc.body {
        ProcBody::Block(..) if proc.mark_ruby2_keywords() => return Ok(proc.0),
        ProcBody::Block(..) => UNFIT_PARAMETERS.replace("{}", "proc"),
        ProcBody::Method(..) => "created from method".into(),
        ProcBody::Symbol(_) => "not defined in Ruby".into(),
    };
    vm.warn(format!("Skipping set of ruby2_keywords flag for proc (proc {reason})")).map(|()| proc.0)
}

fn equals(vm: &mut Vm, proc: Proc, other: Value) -> bool {
    other.cast::<Proc>().is_some_and(|other| {
        proc.body == other.body
            && proc.is_lambda == other.is_lambda
            && vm.real_class_of(proc) == vm.real_class_of(other)
    })
}

fn hash(_vm: &mut Vm, proc: Proc) -> i64 {
    match proc.body {
        ProcBody::Block(scope, env) => identity_hash(&[scope.into(), env.into()]),
        ProcBody::Method(receiver, method) => identity_hash(&[receiver, method.into()]),
        ProcBody::Symbol(name) => identity_hash(&[name.into()]),
    }
}

fn inspect(vm: &mut Vm, proc: Proc) -> Result<RString> {
    let mut text = vm.describe(proc.into());
    text.pop();
    match (proc.body, parameters::place_of_proc(proc)) {
        (ProcBody::Symbol(name), _) => text += &format!("(&{})", vm.inspect_text(name.into())?),
        (_, Some((path, line))) => text += &format!(" {}:{line}", path.text(vm)),
        _ => {}
    }
    let lambda = if proc.is_lambda { " (lambda)" } else { "" };
    Ok(vm.new_string_in(format!("{text}{lambda}>").as_bytes(), Encoding::BINARY))
}
