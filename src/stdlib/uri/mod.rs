//! The native part of the uri library: splitting, and the coding of forms.

mod reference;

use bstr::ByteSlice;

use super::escape::percent;
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    vm.define_primitives(primitives! { "URI":
        "split_uri" => split,
        "escape_uri" => escape_uri,
        "encode_form_component" => encode_form_component,
        "decode_form_component" => decode_form_component,
        "decode_form" => decode_form,
    });
    Ok(())
}

/// The nine components that `URI.split` returns, or nil if the text isn't a URI reference.
fn split(vm: &mut Vm, _: Value, text: RString) -> Option<RArray> {
    let parts = reference::split(text.bytes(vm))?;
    let components = [
        parts.scheme,
        parts.userinfo,
        parts.host,
        parts.port,
        None, // RFC 2396's registry
        parts.path,
        parts.opaque,
        parts.query,
        parts.fragment,
    ];
    let to_value =
        |part: Option<&[u8]>| part.map_or(Value::NIL, |bytes| vm.new_string_in(bytes, text.encoding()).into());
    Some(vm.new_array_from(&components.map(to_value)))
}

fn escape_uri(vm: &mut Vm, _: Value, text: RString) -> Result<RString> {
    vm.reserve(text.len() * percent::GROWTH)?;
    Ok(vm.new_string_in(&percent::encode(text.bytes(vm), percent::EXCLUDED, false), Encoding::US_ASCII))
}

fn encode_form_component(vm: &mut Vm, _: Value, text: RString, plus_is_space: bool) -> Result<RString> {
    vm.reserve(text.len() * percent::GROWTH)?;
    Ok(vm.new_string_in(&percent::encode(text.bytes(vm), percent::FORM, plus_is_space), Encoding::US_ASCII))
}

/// Nil if an escape is malformed.
fn decode_form_component(vm: &mut Vm, _: Value, text: RString, plus_is_space: bool) -> Option<RString> {
    let bytes = text.bytes(vm);
    percent::is_well_formed(bytes).then(|| vm.new_string(percent::decode(bytes, plus_is_space)))
}

/// Pairs of names and values, which are marked as UTF-8 but may not be valid in it.
fn decode_form(vm: &mut Vm, _: Value, text: RString, separator: RString) -> Result<RArray> {
    if separator.is_empty() {
        return Err(vm.argument_error("the separator must not be empty"));
    }
    let text = text.bytes(vm).to_vec();
    let separator = separator.bytes(vm).to_vec();
    let pairs = vm.new_array();
    let mut rest = text.as_slice();
    while !rest.is_empty() {
        vm.check_overrun(0)?;
        let field;
        (field, rest) = rest.split_once_str(&separator).unwrap_or((rest, &[]));
        let (name, value) = field.split_once_str("=").unwrap_or((field, &[]));
        let pair = [name, value].map(|part| Value::from(vm.new_string(percent::decode(part, true))));
        let pair = vm.new_array_from(&pair);
        pairs.push(vm, pair);
    }
    Ok(pairs)
}
