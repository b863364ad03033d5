//! Keeping a program's standard output and error for its host, and taking away its input.

use std::os::fd::RawFd;

use super::stream::Io;
use crate::eval::prelude::*;

/// What has been written to standard output and to standard error. The heap's limit counts it.
#[derive(Default)]
struct Captured([Option<RString>; 2]);

impl Data for Captured {
    const NAME: &'static str = "captured output";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0);
    }
}

/// Must come before any Ruby code.
pub fn release_input(vm: &Vm) {
    _ = standard_stream(vm, "$stdin").release();
}

fn standard_stream(vm: &Vm, name: &'static str) -> Io {
    vm.global(name).stored().cast().expect("no Ruby code has run")
}

/// Must come before any Ruby code. The streams get negative descriptors, which no system call accepts.
pub fn capture_output(vm: &Vm) {
    for (name, descriptor) in [("$stdout", 1), ("$stderr", 2)] {
        standard_stream(vm, name).detach(-descriptor);
    }
}

fn captured(vm: &mut Vm, descriptor: RawFd) -> &mut Option<RString> {
    &mut vm.state::<Captured>().get_mut(vm).0[usize::from(descriptor.abs() == 2)]
}

pub fn capture(vm: &mut Vm, descriptor: RawFd, bytes: &[u8]) {
    let text = captured(vm, descriptor).take().unwrap_or_else(|| vm.new_string_in(b"", Encoding::BINARY));
    *captured(vm, descriptor) = Some(text);
    text.append(vm, bytes);
}

pub fn take_captured(vm: &mut Vm, descriptor: RawFd) -> Vec<u8> {
    captured(vm, descriptor).take().map_or(Vec::new(), |text| text.bytes(vm).into())
}
