//! What a host can take away from a program: the system, and its own standard output.
//!
//! Classes such as File stay, but the native functions under them refuse. There are four ways down to the
//! system, and each is closed here: `Primitive::OS`, making a stream, converting a `Path`, and finding a file to load.

use std::os::fd::RawFd;

use super::stream::Io;
use crate::eval::prelude::*;
use crate::eval::{Body, MethodData};

#[derive(Default)]
struct Sandbox {
    is_confined: bool,
    /// What has been written to standard output and to standard error. The heap's limit counts it.
    captured: [Option<RString>; 2],
}

impl Data for Sandbox {
    const NAME: &'static str = "sandbox";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.captured);
    }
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

const REFUSALS: &[Row] = methods! { "attach_stream" => |vm: &mut Vm, _: Value, _: &[Value]| Err::<(), _>(refusal(vm)) };

/// The environment is empty, and nothing is a terminal.
const ANSWERS: &[Row] = methods! {
    "getenv" => |_: &mut Vm, _: Value, _: Value| (),
    "environ" => |vm: &mut Vm, _: Value| vm.new_array(),
    "isatty" => |_: &mut Vm, _: Value, _: Value| 0_i64,
};

fn standard_stream(vm: &Vm, name: &'static str) -> Io {
    vm.global(name).stored().cast().expect("no Ruby code has run")
}

/// Must come before any Ruby code. A function added to `Primitive::OS` is refused unless it is named here.
pub fn confine(vm: &mut Vm) {
    vm.state::<Sandbox>().get_mut(vm).is_confined = true;
    let os = vm.singleton_class_of(vm.primitive.tables().constants[&vm.sym("OS")].value);
    vm.install_methods(os);
    let is_harmless = |name| matches!(vm.name_of(name), b"strerror" | b"error_numbers" | b"signal_numbers");
    let names: Vec<Sym> = os.tables().methods.keys().copied().filter(|&name| !is_harmless(name)).collect();
    for name in names {
        vm.change_entry(os, name, Some(vm.new_internal(MethodData::new(vm, os, name, Body::Native(&REFUSALS[0])))));
    }
    vm.define_methods(os, ANSWERS);
    vm.define_primitives(REFUSALS);
    _ = standard_stream(vm, "$stdin").release();
}

/// Must come before any Ruby code. The streams get negative descriptors, which no system call accepts.
pub fn capture_output(vm: &Vm) {
    for (name, descriptor) in [("$stdout", 1), ("$stderr", 2)] {
        standard_stream(vm, name).detach(-descriptor);
    }
}

fn captured(vm: &mut Vm, descriptor: RawFd) -> &mut Option<RString> {
    &mut vm.state::<Sandbox>().get_mut(vm).captured[usize::from(descriptor.abs() == 2)]
}

pub(super) fn capture(vm: &mut Vm, descriptor: RawFd, bytes: &[u8]) {
    let text = captured(vm, descriptor).take().unwrap_or_else(|| vm.new_string_in(b"", Encoding::BINARY));
    *captured(vm, descriptor) = Some(text);
    text.append(vm, bytes);
}

pub fn take_captured(vm: &mut Vm, descriptor: RawFd) -> Vec<u8> {
    captured(vm, descriptor).take().map_or(Vec::new(), |text| text.bytes(vm).into())
}
