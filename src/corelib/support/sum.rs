//! `sum`: exact while it can be, and with Kahan-Babuska compensation once a Float turns up.

use super::items::Items;
use crate::eval::prelude::*;

/// A running total.
#[derive(Clone, Copy)]
enum Sum {
    /// Only Integers and Rationals so far.
    Exact(Value),
    Compensated {
        total: f64,
        lost: f64,
    },
    /// Something that isn't a real number has been added, so `+` does the rest.
    General(Value),
}

impl Data for Sum {
    const NAME: &'static str = "sum";

    fn trace(&self, tracer: &mut Tracer) {
        if let Sum::Exact(total) | Sum::General(total) = *self {
            tracer.visit(total);
        }
    }
}

fn is_exact(vm: &Vm, value: Value) -> bool {
    value.is_integer() || vm.class_of(value) == vm.classes.rational
}

impl Sum {
    fn new(vm: &Vm, initial: Value) -> Sum {
        match initial.as_float() {
            Some(total) => Sum::Compensated { total, lost: 0.0 },
            None if is_exact(vm, initial) => Sum::Exact(initial),
            None => Sum::General(initial),
        }
    }

    #[inline(always)]
    fn add(self, vm: &mut Vm, value: Value) -> Result<Sum> {
        match self {
            Sum::Exact(total) if let (Some(total), Some(number)) = (total.as_fixnum(), value.as_fixnum()) => {
                Ok(Sum::Exact(vm.integer(total + number)))
            }
            Sum::Compensated { total, lost } if let Some(number) = value.as_float() => {
                Ok(Sum::compensated(total, lost, number))
            }
            _ => self.add_unusual(vm, value),
        }
    }

    #[inline(never)]
    fn add_unusual(self, vm: &mut Vm, value: Value) -> Result<Sum> {
        Ok(match (self, value.as_float()) {
            (Sum::Exact(total), Some(number)) => Sum::compensated(vm.to_f64(total)?, 0.0, number),
            (Sum::Exact(total), _) if is_exact(vm, value) => Sum::Exact(vm.call(total, Sym::PLUS, &[value])?),
            (Sum::Compensated { total, lost }, _) if is_exact(vm, value) => {
                Sum::compensated(total, lost, vm.to_f64(value)?)
            }
            _ => Sum::General(vm.call(self.total(vm), Sym::PLUS, &[value])?),
        })
    }

    #[inline(always)]
    fn compensated(total: f64, lost: f64, number: f64) -> Sum {
        let next = total + number;
        let error = if total.abs() >= number.abs() { (total - next) + number } else { (number - next) + total };
        Sum::Compensated { total: next, lost: if next.is_finite() { lost + error } else { lost } }
    }

    fn total(self, space: &Space) -> Value {
        match self {
            Sum::Exact(total) | Sum::General(total) => total,
            Sum::Compensated { total, lost } => space.float(if lost == 0.0 { total } else { total + lost }),
        }
    }
}

pub fn of_items(vm: &mut Vm, items: Items, initial: Option<Value>, block: Option<Block>) -> Result<Value> {
    let initial = initial.unwrap_or(Value::fixnum(0));
    if let (Items::Integers(begin, end), None) = (items, block) {
        let series = (i128::from(begin) + i128::from(end) - 1) * items.len() as i128 / 2;
        if let Some(total) = initial.as_fixnum().and_then(|initial| i64::try_from(series + i128::from(initial)).ok()) {
            return Ok(vm.integer(total));
        }
        if let Some(initial) = initial.to_big_integer() {
            return Ok(vm.big_integer(initial + series));
        }
    }
    let mut sum = Sum::new(vm, initial);
    items.each(vm, |vm, item| {
        let value = item.through(vm, block)?;
        sum = sum.add(vm, value)?;
        Ok(())
    })?;
    Ok(sum.total(vm))
}

/// The same arithmetic, a step at a time, for `Enumerable#sum`.
pub fn install(vm: &Vm) {
    vm.define_primitives(
        primitives! { "Enumerable": "start_sum" => start, "add_to_sum" => add, "finish_sum" => finish },
    );
}

fn start(vm: &mut Vm, _: Value, initial: Value) -> Gc<Sum> {
    vm.new_data(vm.classes.object, Sum::new(vm, initial))
}

fn add(vm: &mut Vm, _: Value, sum: Gc<Sum>, value: Value) -> Result<()> {
    let next = (*sum.get(vm)).add(vm, value)?;
    *sum.get_mut(vm) = next;
    Ok(())
}

fn finish(vm: &mut Vm, _: Value, sum: Gc<Sum>) -> Value {
    sum.get(vm).total(vm)
}
