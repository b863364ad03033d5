//! Time.

use crate::eval::prelude::*;
use crate::platform::clock;

struct Time(clock::Reading);

impl Data for Time {
    const NAME: &'static str = "Time";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub(super) fn install(vm: &mut Vm) {
    vm.define_singleton_methods(vm.classes.time, methods! { "now" => now });
    vm.define_methods(vm.classes.time, methods! { "to_f" => to_float, "-" => minus });
}

fn now(vm: &mut Vm, class: Class) -> Gc<Time> {
    vm.new_data(class, Time(clock::read(libc::CLOCK_REALTIME).unwrap_or_default()))
}

fn to_float(_vm: &mut Vm, this: Gc<Time>) -> f64 {
    this.0.0 as f64 + this.0.1 as f64 / 1e9
}

fn minus(vm: &mut Vm, this: Gc<Time>, other: Gc<Time>) -> f64 {
    to_float(vm, this) - to_float(vm, other)
}
