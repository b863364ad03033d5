//! Running a String or a block with another `self`, or in a Binding.

use crate::eval::prelude::*;
use crate::eval::{Binding, Cref, CrefKind};
use crate::object::node::{Origin, Source};

const BASIC_OBJECT: &[Row] = methods! { "instance_eval" => instance_eval, "instance_exec" => instance_exec };
const MODULE: &[Row] =
    methods! { "module_eval" | "class_eval" => class_eval, "module_exec" | "class_exec" => class_exec };

/// How the path starts for code that `eval` was given no path for.
pub const UNNAMED_PREFIX: &str = "(eval at ";

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.basic_object, BASIC_OBJECT);
    vm.define_methods(vm.classes.module, MODULE);
    vm.define_methods(vm.classes.binding, methods! { "eval" => binding_eval });
    vm.define_module_functions(vm.classes.kernel, methods! { "eval" => eval });
}

fn source_of(vm: &Vm, code: RString, path: Option<RString>, line: Option<i64>) -> Result<Source> {
    if !code.encoding().is_ascii_compatible() {
        return Err(vm.argument_error("ASCII incompatible encoding"));
    }
    let line = line.unwrap_or(1);
    let line =
        i32::try_from(line).map_err(|_| vm.range_error(format!("integer {line} too big to convert to 'int'")))?;
    let path = path.map(|path| path.bytes(vm).to_vec()).unwrap_or_else(|| {
        let caller = vm.program_location().map(|location| location.path_and_line(vm));
        format!("{UNNAMED_PREFIX}{})", caller.unwrap_or_default()).into_bytes()
    });
    let source = vm.new_source(code.bytes(vm).to_vec(), &path, line, Origin::Program);
    source.set_encoding(code.encoding());
    Ok(source)
}

fn eval(
    vm: &mut Vm,
    this: Value,
    code: RString,
    binding: Nilable<Value>,
    path: Nilable<RString>,
    line: Nilable<i64>,
) -> Result<Value> {
    if let Some(given) = binding.0 {
        let binding = given.cast().ok_or_else(|| vm.wrong_type_error(given, "binding"))?;
        return binding_eval(vm, binding, code, path, line);
    }
    // A `private` or a `using` in the code must not outlast it.
    let binding = vm.caller_binding()?;
    let cref =
        binding.frame().visibility_scope().or((this != binding.frame().receiver()).then(|| binding.frame().cref()));
    vm.eval(source_of(vm, code, path.0, line.0)?, binding, cref.map(|cref| (this, cref.duplicate(vm))))
}

fn binding_eval(
    vm: &mut Vm,
    binding: Binding,
    code: RString,
    path: Nilable<RString>,
    line: Nilable<i64>,
) -> Result<Value> {
    vm.eval(source_of(vm, code, path.0, line.0)?, binding, None)
}

/// Runs `code, path, line` among the caller's variables, in a lexical scope for `subject`.
fn eval_under(vm: &mut Vm, this: Value, subject: Value, kind: CrefKind, arguments: &[Value]) -> Result<Value> {
    if !(1..=3).contains(&arguments.len()) {
        return Err(vm.arity_error(arguments.len(), 1, Some(3)));
    }
    let optional = |index: usize| arguments.get(index).and_then(|value| value.non_nil());
    let code = vm.to_string(arguments[0])?;
    let line = optional(2).map(|line| vm.to_i64(line)).transpose()?;
    let path = optional(1).map(|path| vm.to_string(path)).transpose()?;
    let binding = vm.caller_binding()?;
    let mut outer = binding.frame().cref();
    if this != subject && !this.is::<Class>() {
        outer = Cref::new(vm, vm.real_class_of(this).into(), Some(outer), CrefKind::ReceiverClass);
    }
    let cref = Cref::new(vm, subject, Some(outer), kind);
    vm.eval(source_of(vm, code, path, line)?, binding, Some((this, cref)))
}

fn instance_eval(vm: &mut Vm, this: Value, arguments: &[Value], block: Option<Block>) -> Result<Value> {
    match (block, arguments) {
        (Some(block), []) => vm.call_block_under(block, this, CrefKind::InstanceEval, &[this], Call::PLAIN, |_, _| ()),
        (Some(_), _) => Err(vm.arity_error(arguments.len(), 0, Some(0))),
        (None, _) => match vm.singleton_class(this) {
            Ok(singleton) => eval_under(vm, this, singleton.into(), CrefKind::Body, arguments),
            Err(refusal) => {
                vm.catch(refusal);
                eval_under(vm, this, this, CrefKind::InstanceEval, arguments)
            }
        },
    }
}

fn instance_exec(vm: &mut Vm, this: Value, arguments: &[Value], block: Block, call: Call) -> Result<Value> {
    let call = Call::PLAIN.and_keywords(call.has_keywords());
    vm.call_block_under(block, this, CrefKind::InstanceEval, arguments, call, |_, _| ())
}

pub fn class_eval(vm: &mut Vm, this: Class, arguments: &[Value], block: Option<Block>) -> Result<Value> {
    match (block, arguments) {
        (Some(block), []) => class_exec(vm, this, &[this.into()], block, Call::PLAIN),
        (Some(_), _) => Err(vm.arity_error(arguments.len(), 0, Some(0))),
        (None, _) => eval_under(vm, this.into(), this.into(), CrefKind::Body, arguments),
    }
}

fn class_exec(vm: &mut Vm, this: Class, arguments: &[Value], block: Block, call: Call) -> Result<Value> {
    let call = Call::PLAIN.and_keywords(call.has_keywords());
    vm.call_block_under(block, this.into(), CrefKind::ClassEval, arguments, call, |_, _| ())
}
