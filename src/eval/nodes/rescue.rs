//! `rescue` and `ensure`.

use super::arguments::any_value;
use super::assignment::assign;
use super::{known, run};
use crate::eval::{Frame, Jump, Result, Vm};
use crate::object::Class;
use crate::object::node::ast;
use crate::value::Value;

pub fn rescue(vm: &mut Vm, frame: Frame, node: ast::Rescue) -> Result<Value> {
    loop {
        let exception = match run(vm, frame, node.body()) {
            Ok(value) => return node.otherwise().map_or(Ok(value), |otherwise| run(vm, frame, otherwise)),
            Err(unwind) if vm.peek(&unwind).0 == Jump::Raise => vm.catch(unwind).1,
            Err(unwind) => return Err(unwind),
        };
        let outer_error = vm.context.error.replace(exception);
        let result = handle(vm, frame, node, exception);
        vm.context.error.set(outer_error);
        if result.is_ok() || !vm.unwinding.is(Jump::Retry, frame) {
            return result;
        }
        vm.poll_at(frame, node.node())?;
    }
}

#[inline(never)]
fn handle(vm: &mut Vm, frame: Frame, node: ast::Rescue, exception: Value) -> Result<Value> {
    for clause in node.clauses().iter().map(|&clause| known::<ast::RescueClause>(clause)) {
        let matches = match clause.classes() {
            [] => vm.is_a(exception, vm.classes.standard_error),
            classes => any_value(vm, frame, classes, |vm, class| match class.is::<Class>() {
                true => vm.case_equal(class, exception),
                false => Err(vm.type_error("class or module required for rescue clause")),
            })?,
        };
        if matches {
            clause.target().map_or(Ok(()), |target| assign(vm, frame, target, exception))?;
            return run(vm, frame, clause.body());
        }
    }
    Err(vm.unwind(Jump::Raise, exception))
}

pub fn ensure(vm: &mut Vm, frame: Frame, node: ast::Ensure) -> Result<Value> {
    let result = run(vm, frame, node.body());
    vm.ensure(result, |vm| run(vm, frame, node.cleanup()).map(drop))
}
