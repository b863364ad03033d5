//! Counting: `times`, `upto`, `downto` and `step`.

use super::arithmetic::as_f64;
use super::int::Int::{self, Small};
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.integer, methods! { "times" => times, "upto" => upto, "downto" => downto });
    vm.define_methods(vm.classes.numeric, methods! { "step" => step });
}

fn times(vm: &mut Vm, this: Int, block: Option<Block>) -> Result<Value> {
    let Some(block) = block else { return vm.enumerator(&[], Some(primitive!("Numeric.times_size"))) };
    vm.call_block_for_each(block, (0..this.saturated().min(Value::FIXNUM_MAX)).map(Value::fixnum))?;
    Ok(this.into())
}

fn upto(vm: &mut Vm, this: Int, limit: Value, block: Option<Block>) -> Result<Value> {
    let Some(block) = block else { return vm.enumerator(&[limit], Some(primitive!("Numeric.upto_size"))) };
    count(vm, this, limit, 1, block)
}

fn downto(vm: &mut Vm, this: Int, limit: Value, block: Option<Block>) -> Result<Value> {
    let Some(block) = block else { return vm.enumerator(&[limit], Some(primitive!("Numeric.downto_size"))) };
    count(vm, this, limit, -1, block)
}

/// Yields every `stride`th Integer until it passes `limit`.
fn count(vm: &mut Vm, first: Int, limit: Value, stride: i64, block: Block) -> Result<Value> {
    if let (Small(start), Some(limit)) = (first, limit.as_fixnum()) {
        let turns = ((limit - start) * stride.signum())
            .checked_div_euclid(stride.abs())
            .map_or(i64::MAX, |steps| steps.saturating_add(1));
        vm.call_block_for_each(block, (0..turns).map(move |turn| Value::fixnum(start + turn * stride)))?;
        return Ok(first.into());
    }
    let (mut current, is_past) = (first, if stride > 0 { Sym::GREATER } else { Sym::LESS });
    while !vm.call(current, is_past, &[limit])?.is_truthy() {
        vm.call_block_with(block, &[current.into()], Call::PLAIN)?;
        current = current.plus(vm, Small(stride));
    }
    Ok(first.into())
}

fn step(
    vm: &mut Vm,
    this: Value,
    limit: Option<Value>,
    stride: Option<Value>,
    keywords: Keywords,
    block: Option<Block>,
) -> Result<Value> {
    let [to, by] = keywords.only(vm, ["to", "by"])?;
    for (positional, keyword, name) in [(limit, to, "to"), (stride, by, "step")] {
        if positional.and(keyword).is_some() {
            return Err(vm.argument_error(format!("{name} is given twice")));
        }
    }
    let given: Vec<Value> =
        [limit, stride, keywords.0.map(Value::from)].into_iter().flatten().filter(|_| block.is_none()).collect();
    if stride == Some(Value::NIL) && block.is_some() {
        return Err(vm.type_error("step must be numeric"));
    }
    let (limit, stride) =
        (Value::from(limit.or(to)), stride.or(by).and_then(Value::non_nil).unwrap_or(Value::fixnum(1)));
    if vm.equal(stride, Value::fixnum(0))? {
        return Err(vm.argument_error("step can't be 0"));
    }
    let Some(block) = block else {
        let given = vm.new_array_from(&given).into();
        return vm.call_primitive(primitive!("Numeric.step_enumerator"), &[this, limit, stride, given]);
    };
    match (this.cast(), stride.as_fixnum()) {
        (Some(first), Some(stride)) if limit.is_integer() => count(vm, first, limit, stride, block),
        _ if [this, limit, stride].into_iter().any(Value::is_float) && vm.is_a(stride, vm.classes.numeric) => {
            let (first, stride) = (vm.to_f64(this)?, vm.to_f64(stride)?);
            let limit = if limit.is_nil() { f64::INFINITY.copysign(stride) } else { vm.to_f64(limit)? };
            step_floats(vm, first, limit, stride, block).map(|()| this)
        }
        _ => step_objects(vm, this, limit, stride, block).map(|()| this),
    }
}

/// Each value is computed afresh so that errors don't add up, and a limit that is missed only by rounding counts.
fn step_floats(vm: &mut Vm, first: f64, limit: f64, stride: f64, block: Block) -> Result<()> {
    if stride.is_infinite() {
        if (limit - first) * stride >= 0.0 || limit == first {
            vm.call_block(block, &[vm.float(first)])?;
        }
        return Ok(());
    }
    let slack = ((first.abs() + limit.abs() + (limit - first).abs()) / stride.abs() * f64::EPSILON).min(0.5);
    let (last_index, mut index) = ((limit - first) / stride, 0.0);
    while last_index >= 0.0 && index <= last_index + slack {
        let number = first + index * stride;
        vm.call_block(block, &[vm.float(if stride > 0.0 { number.min(limit) } else { number.max(limit) })])?;
        index += 1.0;
    }
    Ok(())
}

fn step_objects(vm: &mut Vm, mut current: Value, limit: Value, stride: Value, block: Block) -> Result<()> {
    let ascends = match as_f64(stride) {
        Some(stride) => stride > 0.0,
        None => match vm.call_if_responds(stride, ">", &[Value::fixnum(0)])? {
            Some(answer) => answer.is_truthy(),
            None => return Err(vm.type_error(format!("0 can't be coerced into {}", vm.class_name_of(stride)))),
        },
    };
    while limit.is_nil() || !vm.call(current, if ascends { Sym::GREATER } else { Sym::LESS }, &[limit])?.is_truthy() {
        vm.call_block_with(block, &[current], Call::PLAIN)?;
        current = vm.call(current, Sym::PLUS, &[stride])?;
    }
    Ok(())
}
