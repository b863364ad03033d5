//! Float's own methods.

use crate::corelib::numeric::int::Int;
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;
use crate::text::float;

pub fn install(vm: &mut Vm) {
    let class = vm.classes.float;
    vm.define_methods(
        class,
        methods! {
            "-@" => |_: &mut Vm, this: f64| -this,
            "abs" | "magnitude" => |_: &mut Vm, this: f64| this.abs(),
            "zero?" => |_: &mut Vm, this: f64| this == 0.0,
            "positive?" => |_: &mut Vm, this: f64| this > 0.0,
            "negative?" => |_: &mut Vm, this: f64| this < 0.0,
            "nan?" => |_: &mut Vm, this: f64| this.is_nan(),
            "finite?" => |_: &mut Vm, this: f64| this.is_finite(),
            "infinite?" => |_: &mut Vm, this: f64| this.is_infinite().then_some(this.signum() as i64),
            "eql?" => |_: &mut Vm, this: f64, other: Value| other.as_float() == Some(this),
            "next_float" => |_: &mut Vm, this: f64| this.next_up(),
            "prev_float" => |_: &mut Vm, this: f64| this.next_down(),
            "to_f" => |_: &mut Vm, this: Value| this,
            "to_i" | "to_int" => |vm: &mut Vm, this: f64| Int::from_float(vm, this),
            "to_r" => |vm: &mut Vm, this: f64| Ratio::from_float(vm, this),
            "to_s" | "inspect" => |vm: &mut Vm, this: f64| vm.new_string_in(float::to_text(this).as_bytes(), Encoding::US_ASCII),
        },
    );
    let floats = [
        ("INFINITY", f64::INFINITY),
        ("NAN", f64::NAN),
        ("EPSILON", f64::EPSILON),
        ("MAX", f64::MAX),
        ("MIN", f64::MIN_POSITIVE),
    ];
    floats.into_iter().for_each(|(name, number)| vm.define_constant(class, name, vm.float(number)));
    let integers = [
        ("DIG", f64::DIGITS as i32),
        ("MANT_DIG", f64::MANTISSA_DIGITS as i32),
        ("RADIX", f64::RADIX as i32),
        ("MAX_EXP", f64::MAX_EXP),
        ("MIN_EXP", f64::MIN_EXP),
        ("MAX_10_EXP", f64::MAX_10_EXP),
        ("MIN_10_EXP", f64::MIN_10_EXP),
    ];
    integers.into_iter().for_each(|(name, number)| vm.define_constant(class, name, Value::fixnum(number.into())));
}
