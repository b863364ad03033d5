//! Marshal, in CRuby's format 4.8.
//!
//! Each value starts with a tag. Symbols and other objects are numbered as they first appear, and are
//! written as links after that. Classes whose state is not in variables are mapped in `lib/core/marshal.rb`.

mod dump;
mod hidden;
mod input;
mod load;

use crate::eval::prelude::*;
use crate::object::RObject;

const VERSION: [u8; 2] = [4, 8];

mod tag {
    pub const NIL: u8 = b'0';
    pub const TRUE: u8 = b'T';
    pub const FALSE: u8 = b'F';
    pub const FIXNUM: u8 = b'i';
    pub const BIGNUM: u8 = b'l';
    pub const FLOAT: u8 = b'f';
    pub const SYMBOL: u8 = b':';
    pub const SYMBOL_LINK: u8 = b';';
    pub const LINK: u8 = b'@';
    pub const STRING: u8 = b'"';
    pub const REGEXP: u8 = b'/';
    pub const ARRAY: u8 = b'[';
    pub const HASH: u8 = b'{';
    pub const HASH_WITH_DEFAULT: u8 = b'}';
    pub const STRUCT: u8 = b'S';
    pub const OBJECT: u8 = b'o';
    pub const CLASS: u8 = b'c';
    pub const MODULE: u8 = b'm';
    pub const CLASS_OR_MODULE: u8 = b'M';
    /// What `_dump_data` gave.
    pub const DATA: u8 = b'd';
    /// The bytes that `_dump` gave.
    pub const USER_BYTES: u8 = b'u';
    /// The value that `marshal_dump` gave.
    pub const USER_VALUE: u8 = b'U';
    /// A prefix: variables follow the value.
    pub const VARIABLES: u8 = b'I';
    /// A prefix: a module that extends the value.
    pub const EXTENDED: u8 = b'e';
    /// A prefix: the subclass that a String, a Regexp, an Array or a Hash is of.
    pub const SUBCLASS: u8 = b'C';
}

pub(super) fn install(vm: &mut Vm) {
    let module = vm.define_module(vm.classes.object, "Marshal");
    vm.define_constant(module, "MAJOR_VERSION", Value::fixnum(VERSION[0].into()));
    vm.define_constant(module, "MINOR_VERSION", Value::fixnum(VERSION[1].into()));
    vm.define_module_functions(module, methods! { "dump" => dump::dump });
    vm.define_singleton_methods(module, methods! { "load" | "restore" => load::load });
}

/// Whether the fields written for `object` are not simply its variables.
fn has_own_fields(vm: &Vm, object: Value) -> bool {
    object.is::<RRange>() || object.data_name() == Some("Set") || vm.is_a(object, vm.classes.exception)
}

/// Whether `object` stands for one that wraps a C value, and so may have `_dump_data` and `_load_data`.
fn is_wrapper(vm: &Vm, object: Value) -> bool {
    let is_native = |class: Class| {
        class != vm.classes.basic_object && vm.own_method(class, Sym::INITIALIZE).is_some_and(|own| own.is_builtin())
    };
    object.data_name().is_some() || (object.is::<RObject>() && vm.class_of(object).superclasses().any(is_native))
}

fn member_names(vm: &mut Vm, class: Class) -> Result<RArray> {
    vm.call_primitive(primitive!("Struct.member_names"), &[class.into()]).and_then(|names| vm.expect(names))
}
