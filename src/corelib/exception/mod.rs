//! Making exceptions. What is only read afterwards is in `lib/core/exception.rb`.

pub mod backtrace;

use crate::corelib::class;
use crate::eval::prelude::*;

const METHODS: &[Row] = methods! {
    "initialize" => initialize,
    "exception" => exception,
    "message" => message,
    "to_s" => to_s,
};

/// A longer chain of causes is not searched for cycles.
const MOST_CAUSES: usize = 1 << 16;

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.exception, METHODS);
    vm.define_singleton_methods(vm.classes.exception, methods! { "exception" => class::new });
    vm.define_primitives(
        primitives! { "Exception": "make_exception" => make_exception, "with_current_error" => with_current_error },
    );
    vm.global("$!").with_getter(|vm| Ok(vm.context.error.get())).read_only();
    vm.global("$@")
        .with_getter(|vm| {
            vm.context.error.get().non_nil().map_or(Ok(Value::NIL), |error| vm.call(error, "backtrace", &[]))
        })
        .with_setter(|vm, _, backtrace| match vm.context.error.get().non_nil() {
            Some(error) => vm.call(error, "set_backtrace", &[backtrace]).map(|_| Value::NIL),
            None => Err(vm.argument_error("$! not set")),
        });
    backtrace::install(vm);
}

fn initialize(vm: &mut Vm, this: Mut<Value>, message: Option<Value>, _ignored: &[Value]) {
    vm.set_variable(this.0, "message", message);
}

fn exception(vm: &mut Vm, this: Value, message: Option<Value>) -> Result<Value> {
    let Some(message) = message.filter(|&message| message != this) else { return Ok(this) };
    let copy = vm.call_original(this, "clone", &[])?;
    vm.set_variable(copy, "message", message);
    Ok(copy)
}

fn message(vm: &mut Vm, this: Value) -> Result<RString> {
    vm.stringify(this)
}

fn to_s(vm: &mut Vm, this: Value) -> Result<RString> {
    match vm.variable(this, "message").and_then(Value::non_nil) {
        Some(message) => vm.try_convert(message, "to_str")?.map_or_else(|| vm.convert(message, "to_s"), Ok),
        None => Ok(vm.new_string(vm.class_name_of(this))),
    }
}

/// The exception for `raise`'s arguments, with its backtrace and its cause if they were given.
pub fn make_exception(vm: &mut Vm, _this: Value, arguments: &[Value], keywords: Keywords) -> Result<Value> {
    let cause = keywords.0.and_then(|hash| hash.remove_plain(vm, vm.sym("cause").into()));
    let exception = match (arguments, keywords.0.filter(|hash| !hash.is_empty())) {
        ([], None) if cause.is_some() => return Err(vm.argument_error("only cause is given with no arguments")),
        ([], None) => match vm.context.error.get().non_nil() {
            Some(current) => current,
            None => from_arguments(vm, &[vm.new_string("").into()], Call::PLAIN)?,
        },
        (_, None) => from_arguments(vm, arguments, Call::PLAIN)?,
        (_, Some(others)) => {
            let all = vm.collect_array(arguments.iter().copied().chain([others.into()]));
            vm.with_arguments(all, |vm, all| from_arguments(vm, all, Call::PLAIN.and_keywords(all.len() == 2)))?
        }
    };
    cause.map_or(Ok(()), |cause| set_cause(vm, exception, cause)).map(|()| exception)
}

fn from_arguments(vm: &mut Vm, arguments: &[Value], call: Call) -> Result<Value> {
    let (maker, message, backtrace) = match arguments {
        &[only]
            if !only.is::<Class>()
                && let Some(message) = vm.try_convert::<RString>(only, "to_str")? =>
        {
            return vm.instantiate(vm.classes.runtime_error, &[message.into()], Call::PLAIN);
        }
        &[maker, message, backtrace] => (maker, &[message][..], Some(backtrace)),
        [maker, message @ ..] if message.len() < 2 => (*maker, message, None),
        _ => return Err(vm.arity_error(arguments.len(), 0, Some(3))),
    };
    if !vm.responds_to(maker, "exception", true)? {
        return Err(vm.type_error("exception class/object expected"));
    }
    let exception = vm.call_with(maker, "exception", message, call)?;
    if !vm.is_a(exception, vm.classes.exception) {
        return Err(vm.type_error("exception object expected"));
    }
    backtrace.map_or(Ok(exception), |backtrace| vm.call(exception, "set_backtrace", &[backtrace]).map(|_| exception))
}

fn set_cause(vm: &Vm, exception: Value, cause: Value) -> Result<()> {
    if !cause.is_nil() && !vm.is_a(cause, vm.classes.exception) {
        return Err(vm.type_error("exception object expected"));
    }
    let causes = std::iter::successors(cause.non_nil(), |&cause| vm.variable(cause, "cause")?.non_nil());
    match causes.take(MOST_CAUSES).position(|cause| cause == exception) {
        Some(1..) => return Err(vm.argument_error("circular causes")),
        None if !cause.is_nil() => vm.set_variable(exception, "cause", cause),
        // Nil, or the exception itself, only keeps `$!` from becoming the cause.
        _ => vm.set_variable(exception, "cause", vm.variable(exception, "cause")),
    }
    Ok(())
}

/// Runs the block with `$!` set.
fn with_current_error(vm: &mut Vm, _this: Value, error: Value, block: Block) -> Result<Value> {
    let outer = vm.context.error.replace(error);
    let result = vm.call_block(block, &[]);
    vm.context.error.set(outer);
    result
}
