//! Replacing the bytes that belong to no character.

use crate::eval::prelude::*;
use crate::text::Scan;

pub const PRIMITIVES: Primitives = primitives! { "String": "scrub_with" => scrub_with };

/// `replacement` must suit the String's encoding.
fn scrub_with(vm: &mut Vm, _: Value, string: RString, replacement: RString) -> Result<RString> {
    vm.reserve(string.len())?;
    let encoding = string.encoding();
    let (mut out, mut done) = (Vec::with_capacity(string.len()), 0);
    loop {
        let rest = &string.bytes(vm)[done..];
        let (valid, rest) = rest.split_at(encoding.valid_up_to(rest));
        out.extend_from_slice(valid);
        if rest.is_empty() {
            return Ok(vm.new_string_in(&out, encoding));
        }
        done += valid.len() + if let Scan::Invalid(len) = encoding.scan(rest) { len } else { rest.len() };
        if out.len() + replacement.len() > out.capacity() {
            vm.reserve(2 * (out.len() + replacement.len()))?;
        }
        out.extend_from_slice(replacement.bytes(vm));
        vm.check_stop()?;
    }
}
