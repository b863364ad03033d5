//! What the classes that reflect on objects and code share.

use crate::eval::prelude::*;
use crate::object::mix;
use crate::object::node::Source;

/// The default for a hook, such as `inherited`.
pub fn ignore(_vm: &mut Vm, _this: Value, _argument: Value) {}

/// A description such as `#<Foo>`, which is US-ASCII unless it holds a name that isn't.
pub fn description(vm: &Vm, text: impl AsRef<[u8]>) -> RString {
    let text = text.as_ref();
    vm.new_string_in(text, if text.is_ascii() { Encoding::US_ASCII } else { Encoding::UTF_8 })
}

/// What `source_location` answers.
pub fn source_location(vm: &Vm, (path, line): (RString, i32)) -> RArray {
    vm.new_array_from(&[path.into(), Value::fixnum(line.into())])
}

/// A hash of the identities of `values`. It pins them, so that it stays true.
pub fn identity_hash(values: &[Value]) -> i64 {
    values.iter().for_each(|value| value.pin());
    values.iter().fold(0, |hash, value| mix(hash ^ value.bits())) as i64 >> 2
}

/// The singleton classes of `object`, each with its mixins.
pub fn singleton_ancestors(vm: &Vm, object: Value) -> impl Iterator<Item = Class> + use<> {
    let singleton =
        if object.is::<Class>() { Some(vm.singleton_class_of(object)) } else { vm.existing_singleton_class(object) };
    let classes = singleton.into_iter().flat_map(Class::superclasses);
    classes.take_while(|class| class.is_singleton()).flat_map(Class::segment)
}

/// None for code that was not read from a file.
pub fn real_path_of(vm: &Vm, source: Source) -> Option<RString> {
    Some(vm.variable(source, "real_path")?.cast::<RString>()?.duplicate(vm))
}
