//! Name lookups. The C library's block, so each runs in the background.

use std::ffi::CString;
use std::time::Duration;

use super::{Int, binary, outcome};
use crate::corelib::system::os::with_descriptors;
use crate::corelib::system::{check_unconfined, in_background};
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::platform::accounts;
use crate::platform::network::Address;
use crate::platform::network::names::{self, LookupError, Purpose};

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "Socket":
        "addresses" => addresses,
        "names" => names,
        "interfaces" => interfaces,
        "host_name" => host_name,
    });
}

fn resolution_error(vm: &mut Vm, function: &str, error: LookupError) -> Unwind {
    let message = vm.new_string(format!("{function}: {}", error.message()));
    let arguments = [message.into(), Value::fixnum(error.0.into())];
    match vm.call_primitive(primitive!("Socket.resolution_error"), &arguments) {
        Ok(exception) => vm.raise(exception),
        Err(unwind) => unwind,
    }
}

fn to_name(vm: &mut Vm, value: Value) -> Result<Option<CString>> {
    let Some(value) = value.non_nil() else { return Ok(None) };
    let text = vm.to_string(value)?;
    CString::new(text.bytes(vm)).map(Some).map_err(|_| vm.argument_error("string contains null byte"))
}

/// Rows of an address, its family, type and protocol, and the canonical name. Nil if `seconds` pass first.
/// `hints` are the family, type, protocol and flags.
fn addresses(
    vm: &mut Vm,
    _: Value,
    host: Value,
    service: Value,
    hints: RArray,
    seconds: Nilable<f64>,
) -> Result<Option<RArray>> {
    check_unconfined(vm)?;
    let host = to_name(vm, host)?;
    let service = to_name(vm, service)?;
    let mut hint = |index| Int::from_ruby(vm, hints.at(index)).map(|Int(number)| number);
    let purpose = Purpose { family: hint(0)?, kind: hint(1)?, protocol: hint(2)? };
    let flags = hint(3)?;

    let mut result = names::addresses(host.as_deref(), service.as_deref(), purpose, flags | libc::AI_NUMERICHOST);
    let is_name = matches!(result, Err(LookupError(libc::EAI_NONAME))) && host.is_some();
    if is_name && flags & libc::AI_NUMERICHOST == 0 {
        let timeout = seconds.0.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let job = move || names::addresses(host.as_deref(), service.as_deref(), purpose, flags);
        let Some(answer) = in_background(vm, timeout, job)? else { return Ok(None) };
        result = answer;
    }

    let found = result.map_err(|error| resolution_error(vm, "getaddrinfo", error))?;
    Ok(Some(vm.collect_array(found.iter().map(|found| {
        let Purpose { family, kind, protocol } = found.purpose;
        let [family, kind, protocol] = [family, kind, protocol].map(|number| Value::fixnum(number.into()));
        let name = found.canonical_name.as_ref().map(|name| binary(vm, name));
        vm.new_array_from(&[binary(vm, found.address.bytes()), family, kind, protocol, name.into()])
    }))))
}

/// The host and the service.
fn names(vm: &mut Vm, _: Value, address: Address, flags: Int) -> Result<RArray> {
    check_unconfined(vm)?;
    let result = if flags.0 & libc::NI_NUMERICHOST != 0 {
        names::names(&address, flags.0)
    } else {
        in_background(vm, None, move || names::names(&address, flags.0))?.unwrap_or(Err(LookupError(libc::EAI_FAIL)))
    };
    let texts = result.map_err(|error| resolution_error(vm, "getnameinfo", error))?;
    Ok(vm.collect_array(texts.iter().map(|text| binary(vm, text))))
}

/// Rows of a name, an index, flags and three addresses.
fn interfaces(vm: &mut Vm, _: Value) -> Result<RArray> {
    check_unconfined(vm)?;
    let interfaces = with_descriptors(vm, names::interfaces);
    let interfaces = outcome(vm, "getifaddrs", interfaces)?;
    Ok(vm.collect_array(interfaces.iter().map(|interface| {
        let [index, flags] = [interface.index, interface.flags].map(|number| Value::fixnum(number.into()));
        let addresses = interface.addresses.iter();
        let addresses = addresses.map(|address| address.as_ref().map(|address| binary(vm, address.bytes())).into());
        vm.collect_array([binary(vm, &interface.name), index, flags].into_iter().chain(addresses))
    })))
}

fn host_name(vm: &mut Vm, _: Value) -> Result<Value> {
    check_unconfined(vm)?;
    let [_, node, ..] = accounts::system_names();
    Ok(binary(vm, &node))
}
