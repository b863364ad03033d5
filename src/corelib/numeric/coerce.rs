//! The `coerce` protocol, by which the built-in numbers work with numbers they know nothing of.

use crate::eval::prelude::*;
use crate::object::IntoSym;

pub const PRIMITIVES: Primitives = primitives! { "Numeric":
    "coerce" => |vm: &mut Vm, _: Value, left: Value, right: Value| {
        coerce(vm, left, right).map(|(left, right)| vm.new_array_from(&[left, right]))
    },
};

fn coerce(vm: &mut Vm, left: Value, right: Value) -> Result<(Value, Value)> {
    match vm.call_if_responds(right, "coerce", &[left])? {
        Some(answer) => pair(vm, answer),
        None => Err(uncoercible(vm, left, right)),
    }
}

/// `left operator right`, once `right` has brought the two to one kind.
#[cold]
pub fn operate(vm: &mut Vm, left: Value, operator: impl IntoSym, right: Value) -> Result<Value> {
    let (left, right) = coerce(vm, left, right)?;
    vm.check_stack()?;
    vm.call(left, operator, &[right])
}

/// As `operate`, but nil if `right` can't coerce.
#[cold]
pub fn compare(vm: &mut Vm, left: Value, operator: Sym, right: Value) -> Result<Value> {
    let Some(answer) = vm.call_if_responds(right, "coerce", &[left])?.and_then(Value::non_nil) else {
        return Ok(Value::NIL);
    };
    let (left, right) = pair(vm, answer)?;
    vm.check_stack()?;
    vm.call(left, operator, &[right])
}

/// As `operate`, for `<` and its kin.
#[cold]
pub fn relate(vm: &mut Vm, left: Value, operator: Sym, right: Value) -> Result<Value> {
    compare(vm, left, operator, right)?.non_nil().ok_or_else(|| vm.comparison_error(left, right))
}

/// The two numbers in what `coerce` answered.
fn pair(vm: &Vm, answer: Value) -> Result<(Value, Value)> {
    let pair = answer.cast::<RArray>().filter(|pair| pair.len() == 2);
    pair.map(|pair| (pair.at(0), pair.at(1))).ok_or_else(|| vm.type_error("coerce must return [x, y]"))
}

#[cold]
pub fn uncoercible(vm: &mut Vm, left: Value, right: Value) -> Unwind {
    let shown = if right.is_heap() && !right.is_float() { Ok(vm.class_name_of(right)) } else { vm.inspect_text(right) };
    shown.map_or_else(
        |unwind| unwind,
        |shown| vm.type_error(format!("{shown} can't be coerced into {}", vm.class_name_of(left))),
    )
}
