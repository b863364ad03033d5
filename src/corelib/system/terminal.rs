//! Terminals, for `io/console` and `pty`. A mode is a value: each change makes a new one.

use std::os::fd::RawFd;

use super::os::{numbers, outcome};
use crate::eval::prelude::*;
use crate::platform::terminal::{self, ControlBuffer, Mode};

impl Data for Mode {
    const NAME: &'static str = "terminal mode";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "OS":
        "window_size" => window_size,
        "set_window_size" => set_window_size,
        "ioctl" => control,
        "terminal_path" => |vm: &mut Vm, _: Value, device: i64| {
            terminal::device_path(device as RawFd).map(|path| vm.new_string(path))
        },
        "discard_pending" => |vm: &mut Vm, _: Value, device: i64, input: bool, output: bool| {
            outcome(vm, terminal::discard(device as RawFd, input, output))
        },
        "terminal_mode" => |vm: &mut Vm, _: Value, device: i64| {
            outcome(vm, Mode::of(device as RawFd)).map(|mode| wrap(vm, mode))
        },
        "set_terminal_mode" => set_mode,
        "mode_echoes?" => |vm: &mut Vm, _: Value, mode: Gc<Mode>| mode.get(vm).echoes(),
        "mode_with_echo" => |vm: &mut Vm, _: Value, mode: Gc<Mode>, echoes: bool| wrap(vm, mode.get(vm).with_echo(echoes)),
        "cooked_mode" => |vm: &mut Vm, _: Value, mode: Gc<Mode>| wrap(vm, mode.get(vm).cooked()),
        "raw_mode" => raw_mode,
        "open_pseudo_terminal" => open_pseudo_terminal,
    });
}

fn wrap(vm: &Vm, mode: Mode) -> Gc<Mode> {
    vm.new_data(vm.classes.object, mode)
}

fn window_size(vm: &mut Vm, _: Value, device: i64) -> Result<RArray> {
    outcome(vm, terminal::window_size(device as RawFd)).map(|size| numbers(vm, size))
}

/// The structure as the request left it, or nil for a request that we don't pass on.
fn control(vm: &mut Vm, _: Value, device: i64, request: i64, structure: RString) -> Result<Option<RString>> {
    let mut buffer = ControlBuffer([0; _]);
    for (place, &byte) in buffer.0.iter_mut().zip(structure.bytes(vm)) {
        *place = byte;
    }
    let is_known = outcome(vm, terminal::control(device as RawFd, request as u64, &mut buffer))?;
    Ok(is_known.then(|| vm.new_string_in(&buffer.0, Encoding::BINARY)))
}

fn set_window_size(vm: &mut Vm, _: Value, device: i64, sizes: RArray) -> Result<()> {
    let mut size = [0; 4];
    for (index, field) in size.iter_mut().enumerate() {
        *field = vm.to_i64(sizes.at(index as _))?.clamp(0, u16::MAX.into()) as u16;
    }
    outcome(vm, terminal::set_window_size(device as RawFd, size))
}

/// The master's descriptor, and the other side's path.
fn open_pseudo_terminal(vm: &mut Vm, _: Value) -> Result<RArray> {
    let (master, path) = outcome(vm, terminal::open_pseudo_terminal())?;
    Ok(vm.collect_array([Value::fixnum(master.into()), vm.new_string(path).into()]))
}

fn set_mode(vm: &mut Vm, _: Value, device: i64, mode: Gc<Mode>) -> Result<()> {
    let result = mode.get(vm).apply(device as RawFd);
    outcome(vm, result)
}

fn raw_mode(vm: &mut Vm, _: Value, mode: Gc<Mode>, min_bytes: i64, tenths: i64, keeps_signals: bool) -> Gc<Mode> {
    let byte = |number: i64| number.clamp(0, u8::MAX.into()) as u8;
    wrap(vm, mode.get(vm).raw(byte(min_bytes), byte(tenths), keeps_signals))
}
