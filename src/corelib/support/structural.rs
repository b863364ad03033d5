//! `==`, `eql?` and `hash` for things made of parts, which may contain themselves.

use crate::eval::prelude::*;
use crate::object::mix;

/// Which equality a comparison asks its parts for.
#[derive(Clone, Copy, PartialEq)]
pub enum Equality {
    Equal,
    Eql,
}

impl Equality {
    pub fn name(self) -> &'static str {
        if self == Equality::Equal { "==" } else { "eql?" }
    }

    #[inline]
    pub fn holds(self, vm: &mut Vm, left: Value, right: Value) -> Result<bool> {
        if self == Equality::Equal { vm.equal(left, right) } else { vm.eql(left, right) }
    }

    /// Runs `compare` for two wholes. If that is already under way, nothing has told them apart yet.
    pub fn of_wholes(
        self,
        vm: &mut Vm,
        (left, right): (Value, Value),
        compare: impl FnOnce(&mut Vm) -> Result<bool>,
    ) -> Result<bool> {
        Ok(vm.guard_recursion(self.name(), left, right, compare)?.unwrap_or(true))
    }

    /// Whether it holds for every pair of the parts of two wholes.
    #[inline]
    pub fn of_parts(
        self,
        vm: &mut Vm,
        wholes: (Value, Value),
        mut pairs: impl Iterator<Item = (Value, Value)>,
    ) -> Result<bool> {
        while let Some((left, right)) = pairs.next() {
            if left != right && may_nest(left) {
                return self.of_wholes(vm, wholes, |vm| {
                    for (left, right) in std::iter::once((left, right)).chain(pairs) {
                        if !self.holds(vm, left, right)? {
                            return Ok(false);
                        }
                    }
                    Ok(true)
                });
            }
            if !self.holds(vm, left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Parts for which this is false can't lead back to the whole, so they need no guard against cycles.
#[inline(always)]
fn may_nest(part: Value) -> bool {
    part.is_heap() && !part.is::<RString>()
}

/// The hash of whatever contains a cycle. It spreads to every whole above, so that two that are `eql?` agree
/// however often the cycle is unrolled.
const CYCLIC: u64 = 0x0c1c_11c0_0c1c_11c0;

/// The hash of `whole`, in which the order of its parts matters.
#[inline]
pub fn hash_in_order(vm: &mut Vm, whole: Value, seed: u64, parts: impl Iterator<Item = Value>) -> Result<i64> {
    hash_parts(vm, whole, seed, parts, |hash, part| mix(hash ^ part))
}

/// The hash of `whole`, whose parts are folded by `combine`.
#[inline]
pub fn hash_parts(
    vm: &mut Vm,
    whole: Value,
    mut hash: u64,
    mut parts: impl Iterator<Item = Value>,
    mut combine: impl FnMut(u64, u64) -> u64,
) -> Result<i64> {
    while let Some(part) = parts.next() {
        if let Some(plain) = vm.public_hash(part) {
            hash = combine(hash, plain);
            vm.check_stop()?;
            continue;
        }
        let rest = vm.guard_recursion("hash", whole, Value::NIL, |vm| {
            for part in std::iter::once(part).chain(parts) {
                match vm.hash_of(part)? {
                    CYCLIC => return Ok(CYCLIC),
                    own => hash = combine(hash, own),
                }
            }
            Ok(hash >> 2)
        })?;
        return Ok(rest.unwrap_or(CYCLIC) as i64);
    }
    Ok((hash >> 2) as i64)
}
