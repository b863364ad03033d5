//! Which hidden variables Marshal data may hold. They are the fields whose names lack an `@`.
//!
//! Data comes from outside, so it sets only those that are listed here. Each is read by Ruby code in `lib/`, or
//! through a checked cast.

use crate::corelib::support::names::NameKind;
use crate::eval::prelude::*;

/// The classes of plain objects that are written with their hidden variables.
const CLASSES: [&[u8]; 3] = [b"Process::Status", b"Enumerator", b"Encoding::Converter"];

/// What rides on the String from `Time#_dump`.
const TIME_FIELDS: [&[u8]; 5] = [b"offset", b"zone", b"nano_num", b"nano_den", b"submicro"];

fn is_listed(vm: &Vm, class: Class) -> bool {
    class.superclasses().filter_map(|class| class.name()).any(|name| CLASSES.contains(&name.bytes(vm)))
}

/// Whether data may give `object` this variable.
pub(super) fn may_travel(vm: &Vm, object: Value, name: Sym, value: Value) -> bool {
    match vm.name_of(name) {
        [b'@', ..] => true,
        name if object.is::<RString>() => TIME_FIELDS.contains(&name),
        // An Enumerator's size may be the name of a primitive to call.
        b"size" if value.is::<Sym>() => false,
        name => NameKind::Attribute.allows(name) && is_listed(vm, vm.class_of(object)),
    }
}

/// The variables to write for a plain object or for the String from a `_dump`. An object whose state could not be
/// loaded again is refused, as one that wraps a C value is in CRuby.
pub(super) fn variables_to_write(vm: &Vm, object: Value) -> Result<Vec<(Sym, Value)>> {
    let mut variables = vm.all_variables(object);
    let count = variables.len();
    variables.retain(|&(name, value)| may_travel(vm, object, name, value));
    if variables.len() < count && !object.is::<RString>() && !is_listed(vm, vm.class_of(object)) {
        return Err(vm.type_error(format!("no _dump_data is defined for class {}", vm.class_name_of(object))));
    }
    Ok(variables)
}
