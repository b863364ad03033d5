//! Kernel's functions that change the flow of control, or ask about the running method.

use crate::corelib::exception::make_exception;
use crate::eval::prelude::*;
use crate::eval::{Frame, Jump};

const FUNCTIONS: &[Row] = methods! {
    "raise" | "fail" => raise,
    "catch" => catch,
    "throw" => throw,
    "loop" => repeat,
    "block_given?" => is_block_given,
    "__method__" => defined_name,
    "__callee__" => called_name,
};

pub fn install(vm: &Vm) {
    vm.define_module_functions(vm.classes.kernel, FUNCTIONS);
}

/// Answers the exception that ends the program, which a handler may have changed from `ending`.
pub fn run_at_exit_handlers(vm: &mut Vm, ending: Value) -> Result<Value> {
    let has_any =
        ["exit_handlers", "exit_trap"].into_iter().any(|name| vm.variable(vm.primitives_of("Kernel"), name).is_some());
    if has_any { vm.call_primitive(primitive!("Kernel.run_at_exit_handlers"), &[ending]) } else { Ok(ending) }
}

fn raise(vm: &mut Vm, _this: Value, arguments: &[Value], keywords: Keywords) -> Result<Value> {
    let exception = make_exception(vm, Value::NIL, arguments, keywords)?;
    if !vm.runs_builtin(exception, "set_backtrace") && vm.call(exception, "backtrace", &[])?.is_nil() {
        let raised = vm.raise(exception);
        vm.catch(raised);
        let lines = vm.call_original(exception, "backtrace", &[])?;
        vm.call(exception, "set_backtrace", &[lines])?;
    }
    Err(vm.raise(exception))
}

/// The tags being caught are kept with the fiber's other guards against recursion.
fn catch(vm: &mut Vm, _this: Value, tag: Option<Value>, block: Block) -> Result<Value> {
    let tag = tag.unwrap_or_else(|| vm.new_object(vm.classes.object).into());
    let outermost = vm.guard_recursion("catch", tag, Value::NIL, |vm| vm.call_block(block, &[tag]));
    outermost.transpose().unwrap_or_else(|| vm.call_block(block, &[tag])).or_else(|unwind| {
        match (vm.peek(&unwind).0, vm.peek(&unwind).1.cast::<RArray>()) {
            (Jump::Throw, Some(thrown)) if thrown.at(0) == tag => {
                vm.catch(unwind);
                Ok(thrown.at(1))
            }
            _ => Err(unwind),
        }
    })
}

fn throw(vm: &mut Vm, _this: Value, tag: Value, value: Option<Value>) -> Result<Value> {
    if vm.is_guarding("catch", tag, Value::NIL) {
        return Err(vm.unwind(Jump::Throw, vm.new_array_from(&[tag, value.into()]).into()));
    }
    let message = format!("uncaught throw {}", vm.inspect_text(tag)?);
    Err(vm.error_with(vm.classes.uncaught_throw_error, message, &[("tag", tag), ("value", value.into())]))
}

fn repeat(vm: &mut Vm, _this: Value, block: Option<Block>) -> Result<Value> {
    let Some(block) = block else { return vm.enumerator(&[], Some(primitive!("Kernel.loop_size"))) };
    loop {
        if let Err(unwind) = vm.call_block(block, &[]) {
            let stop = vm.rescue(unwind, vm.classes.stop_iteration)?;
            return vm.call_original(stop, "result", &[]);
        }
    }
}

fn is_block_given(vm: &mut Vm, _this: Value) -> bool {
    vm.ruby_frame().and_then(Frame::block).is_some()
}

fn defined_name(vm: &mut Vm, _this: Value) -> Option<Sym> {
    Some(vm.ruby_frame()?.method()?.original_name)
}

fn called_name(vm: &mut Vm, _this: Value) -> Option<Sym> {
    Some(vm.ruby_frame()?.method()?.name)
}
