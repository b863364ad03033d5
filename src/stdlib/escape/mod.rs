//! Escaping for HTML and URLs, which `cgi/escape`, `erb` and `uri` share.

mod html;
pub mod percent;

use crate::corelib::support::chars::STRETCH_BYTES;
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) -> Result<()> {
    vm.define_primitives(primitives! { "CGI":
        "escape_html" => escape_html,
        "unescape_html" => unescape_html,
        "escape_component" => escape_component,
        "unescape_component" => unescape_component,
    });
    Ok(())
}

/// Nil if the encoding isn't ASCII-compatible.
fn escape_html(vm: &mut Vm, _: Value, text: RString) -> Result<Option<RString>> {
    if !text.encoding().is_ascii_compatible() {
        return Ok(None);
    }
    let size = html::escaped_size(text.bytes(vm));
    if size == text.len() {
        return Ok(Some(text.substring(vm, 0..size)));
    }
    vm.reserve(size)?;
    Ok(Some(vm.new_string_in(&html::escape(text.bytes(vm), size), text.encoding())))
}

/// Nil if the encoding isn't ASCII-compatible.
fn unescape_html(vm: &mut Vm, _: Value, text: RString) -> Option<RString> {
    let encoding = text.encoding();
    encoding.is_ascii_compatible().then(|| vm.new_string_in(&html::unescape(text.bytes(vm), encoding), encoding))
}

fn escape_component(vm: &mut Vm, _: Value, text: RString, plus_is_space: bool) -> Result<RString> {
    vm.reserve(text.len() * percent::GROWTH)?;
    let escaped = vm.new_string_with_capacity(text.len(), text.encoding());
    for start in (0..text.len()).step_by(STRETCH_BYTES) {
        let stretch = &text.bytes(vm)[start..text.len().min(start + STRETCH_BYTES)];
        let stretch = percent::encode(stretch, percent::COMPONENT, plus_is_space);
        escaped.append(vm, &stretch);
        vm.check_stop()?;
    }
    Ok(escaped)
}

/// The result has the argument's encoding, whether or not it is valid in that.
fn unescape_component(vm: &mut Vm, _: Value, text: RString, plus_is_space: bool) -> RString {
    vm.new_string_in(&percent::decode(text.bytes(vm), plus_is_space), text.encoding())
}
