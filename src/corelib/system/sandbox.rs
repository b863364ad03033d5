//! What a host can take away from a program: the system.
//!
//! Classes such as File stay, but the native functions under them refuse. There are four ways down to the
//! system, and each is closed here: `Primitive::OS`, making a stream, converting a `Path`, and finding a file to load.

use crate::eval::prelude::*;
use crate::eval::{Body, MethodData};

#[derive(Default)]
struct Sandbox {
    is_confined: bool,
}

impl Data for Sandbox {
    const NAME: &'static str = "sandbox";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub fn is_confined(vm: &Vm) -> bool {
    vm.state::<Sandbox>().get(vm).is_confined
}

pub fn check_unconfined(vm: &Vm) -> Result<()> {
    if is_confined(vm) { Err(refusal(vm)) } else { Ok(()) }
}

fn refusal(vm: &Vm) -> Unwind {
    vm.error(vm.classes.security_error, "files and processes are not available in this sandbox")
}

const REFUSALS: Primitives = primitives! { "IO":
    "attach_stream" => |vm: &mut Vm, _: Value, _: &[Value]| Err::<(), _>(refusal(vm)),
};

/// The environment is empty, and nothing is a terminal.
const ANSWERS: Primitives = primitives! { "OS":
    "getenv" => |_: &mut Vm, _: Value, _: Value| (),
    "env?" => |_: &mut Vm, _: Value, _: Value| false,
    "env_size" => |_: &mut Vm, _: Value| 0_i64,
    "env_name_of" => |_: &mut Vm, _: Value, _: Value| (),
    "env_names" => |vm: &mut Vm, _: Value| vm.new_array(),
    "env_values" => |vm: &mut Vm, _: Value| vm.new_array(),
    "env_hash" => |vm: &mut Vm, _: Value| vm.new_hash(),
    "isatty" => |_: &mut Vm, _: Value, _: Value| 0_i64,
};

/// Must come before any Ruby code. A function added to `Primitive::OS` is refused unless it is named here.
pub fn confine(vm: &mut Vm) {
    vm.state::<Sandbox>().get_mut(vm).is_confined = true;
    let os = vm.singleton_class_of(vm.primitives_of("OS").into());
    vm.install_methods(os);
    let is_harmless = |name| {
        matches!(
            vm.name_of(name),
            b"strerror" | b"error_numbers" | b"signal_numbers" | b"configuration_names" | b"env_text"
        )
    };
    let names: Vec<Sym> = os
        .tables()
        .hidden
        .iter()
        .flat_map(|hidden| hidden.methods.keys().copied())
        .filter(|&name| !is_harmless(name))
        .collect();
    for name in names {
        vm.add_helper(MethodData::new(vm, os, name, Body::Native(&REFUSALS.rows[0])));
    }
    vm.define_primitives(ANSWERS);
    vm.define_primitives(REFUSALS);
}
