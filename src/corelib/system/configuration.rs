//! The system's limits and options, for Etc.

use std::ffi::c_int;

use super::os::failure;
use crate::eval::prelude::*;
use crate::platform::configuration;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "OS":
        "configuration_names" => names,
        "sysconf" => system_limit,
        "fpathconf" => file_limit,
        "confstr" => system_text,
    });
}

/// Pairs of a constant's name and its value.
fn names(vm: &mut Vm, _: Value) -> RArray {
    let names = configuration::NAMES.iter().chain(configuration::LINUX_NAMES);
    vm.collect_array(names.map(|&(name, number)| {
        vm.collect_array([vm.new_string(name.trim_start_matches('_')).into(), Value::fixnum(number.into())])
    }))
}

/// A number too large for C becomes one that the system refuses.
fn narrow(number: i64) -> c_int {
    number.try_into().unwrap_or(-1)
}

fn refusal(vm: &mut Vm, error: std::io::Error, function: &str) -> Unwind {
    let function = vm.new_string(function);
    failure(vm, error, "", [function])
}

fn system_limit(vm: &mut Vm, _: Value, name: i64) -> Result<Option<i64>> {
    configuration::system_limit(narrow(name)).map_err(|error| refusal(vm, error, "sysconf"))
}

fn file_limit(vm: &mut Vm, _: Value, descriptor: i64, name: i64) -> Result<Option<i64>> {
    configuration::file_limit(narrow(descriptor), narrow(name)).map_err(|error| refusal(vm, error, "fpathconf"))
}

fn system_text(vm: &mut Vm, _: Value, name: i64) -> Result<Option<RString>> {
    match configuration::system_text(narrow(name)) {
        Ok(text) => Ok(text.map(|text| vm.new_string(text))),
        Err(error) => Err(refusal(vm, error, "confstr")),
    }
}
