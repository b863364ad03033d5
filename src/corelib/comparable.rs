//! Comparable.

use std::cmp::Ordering;

use crate::eval::prelude::*;

const METHODS: &[Row] = methods! {
    "==" => is_equal,
    "<" => |vm: &mut Vm, this: Value, other: Value| vm.compare(this, other).map(Ordering::is_lt),
    "<=" => |vm: &mut Vm, this: Value, other: Value| vm.compare(this, other).map(Ordering::is_le),
    ">" => |vm: &mut Vm, this: Value, other: Value| vm.compare(this, other).map(Ordering::is_gt),
    ">=" => |vm: &mut Vm, this: Value, other: Value| vm.compare(this, other).map(Ordering::is_ge),
    "between?" => is_between,
    "clamp" => clamp,
};

fn is_equal(vm: &mut Vm, this: Value, other: Value) -> Result<bool> {
    if this == other {
        return Ok(true);
    }
    // The default `<=>` asks `==`, which would ask `<=>` again.
    let answer = vm.guard_recursion("Comparable#==", this, other, |vm| vm.call(this, Sym::COMPARE, &[other]))?;
    answer.and_then(Value::non_nil).map_or(Ok(false), |answer| Ok(vm.to_ordering(answer, this, other)?.is_eq()))
}

fn is_between(vm: &mut Vm, this: Value, least: Value, most: Value) -> Result<bool> {
    Ok(vm.compare(this, least)?.is_ge() && vm.compare(this, most)?.is_le())
}

fn clamp(vm: &mut Vm, this: Value, first: Value, second: Option<Value>) -> Result<Value> {
    let (least, most) = match second {
        Some(second) => (first.non_nil(), second.non_nil()),
        None => {
            let range = first.cast::<RRange>().ok_or_else(|| vm.wrong_type_error(first, "Range"))?;
            if range.is_exclusive() && !range.end().is_nil() {
                return Err(vm.argument_error("cannot clamp with an exclusive range"));
            }
            (range.begin().non_nil(), range.end().non_nil())
        }
    };
    if let Some((least, most)) = least.zip(most)
        && vm.compare(least, most)?.is_gt()
    {
        return Err(vm.argument_error("min argument must be less than or equal to max argument"));
    }
    if let Some(least) = least {
        match vm.compare(this, least)? {
            Ordering::Less => return Ok(least),
            Ordering::Equal => return Ok(this),
            Ordering::Greater => {}
        }
    }
    match most {
        Some(most) if vm.compare(this, most)?.is_gt() => Ok(most),
        _ => Ok(this),
    }
}

pub fn install(vm: &Vm) {
    vm.define_methods(vm.classes.comparable, METHODS);
}
