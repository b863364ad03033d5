//! Searching by halves, for the `bsearch` of Array and of Range.

use std::cmp::Ordering;

use super::sort;
use crate::eval::prelude::*;

/// Where the block's answer says to look next: lower, nowhere else, or higher.
#[inline]
pub fn direction(vm: &mut Vm, answer: Value) -> Result<Ordering> {
    match answer {
        Value::TRUE => Ok(Ordering::Less),
        Value::FALSE | Value::NIL => Ok(Ordering::Greater),
        _ if answer.is_fixnum() || vm.is_a(answer, vm.classes.numeric) => sort::order(vm, answer, Value::fixnum(0)),
        _ => Err(vm.type_error(format!(
            "wrong argument type {} (must be numeric, true, false or nil)",
            vm.class_name_of(answer)
        ))),
    }
}

/// Searches from `low` to `high`, both included, showing the block what `candidate` makes of each number.
#[inline]
pub fn search(
    vm: &mut Vm,
    (mut low, mut high): (i64, i64),
    block: Block,
    candidate: impl Fn(&Vm, i64) -> Value,
) -> Result<Option<i64>> {
    let mut found = None;
    while low <= high {
        let middle = ((i128::from(low) + i128::from(high) + 1) >> 1) as i64;
        let answer = vm.call_block(block, &[candidate(vm, middle)])?;
        if answer == Value::TRUE {
            found = Some(middle);
        }
        match direction(vm, answer)? {
            Ordering::Equal => return Ok(Some(middle)),
            _ if low == high => break,
            Ordering::Less => high = middle - 1,
            Ordering::Greater if middle == high => break,
            Ordering::Greater => low = middle + 1,
        }
    }
    Ok(found)
}
