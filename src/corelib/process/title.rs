//! The title that `ps` shows, which `$0 =` and `Process.setproctitle` change.

use std::os::unix::ffi::OsStrExt;

use super::Text;
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::platform::title;

/// The title takes the place of the process's arguments, which a host may still want.
#[derive(Default)]
struct Permission(bool);

impl Data for Permission {
    const NAME: &'static str = "permission to set the title";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub(super) fn install(vm: &mut Vm) {
    vm.global("$0").with_setter(set_program_name);
    vm.define_primitives(primitives! { "OS": "set_title" => |vm: &mut Vm, _: Value, text: Text| set_title(vm, &text) });
}

/// For a Vm that owns its process.
pub fn allow_title(vm: &mut Vm) {
    vm.state::<Permission>().get_mut(vm).0 = true;
}

fn set_title(vm: &Vm, text: &Text) -> bool {
    vm.state::<Permission>().get(vm).0 && title::set(text.0.as_bytes())
}

fn set_program_name(vm: &mut Vm, _: Sym, name: Value) -> Result<Value> {
    let name = vm.to_string(name)?.duplicate(vm).into();
    let text = Text::from_ruby(vm, name)?;
    set_title(vm, &text);
    Ok(name)
}
