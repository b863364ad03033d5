//! nil, true and false.

use crate::corelib::object::{case_equal, is_nil};
use crate::corelib::support::objects::description;
use crate::eval::prelude::*;

const NIL: &[Row] = methods! {
    "&" => and,
    "|" | "^" => differs,
    "===" => case_equal,
    "nil?" => is_nil,
    "to_s" => to_s,
    "inspect" => inspect_nil,
};

const FALSE: &[Row] = methods! { "&" => and, "|" | "^" => differs, "===" => case_equal, "to_s" | "inspect" => to_s };

const TRUE: &[Row] =
    methods! { "&" => and, "|" => or, "^" => differs, "===" => case_equal, "to_s" | "inspect" => to_s };

pub fn install(vm: &Vm) {
    for (class, rows) in [(vm.classes.nil, NIL), (vm.classes.false_class, FALSE), (vm.classes.true_class, TRUE)] {
        vm.define_methods(class, rows);
        vm.define_undefined(vm.singleton_class_of(class.into()), "new");
    }
}

fn and(_vm: &mut Vm, this: Value, other: bool) -> bool {
    this.is_truthy() && other
}

fn or(_vm: &mut Vm, this: Value, other: bool) -> bool {
    this.is_truthy() || other
}

fn differs(_vm: &mut Vm, this: Value, other: bool) -> bool {
    this.is_truthy() != other
}

fn to_s(vm: &mut Vm, this: Value) -> RString {
    let text: &[u8] = match this {
        Value::TRUE => b"true",
        Value::FALSE => b"false",
        _ => b"",
    };
    vm.interned_string(text, Encoding::US_ASCII)
}

fn inspect_nil(vm: &mut Vm, _this: Value) -> RString {
    description(vm, "nil")
}
