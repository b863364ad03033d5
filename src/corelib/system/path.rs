//! Converting an argument to a path.

use std::ffi::{CStr, CString, OsStr};
use std::ops::Deref;
use std::os::unix::ffi::OsStrExt;

use crate::eval::native::FromRuby;
use crate::eval::prelude::*;

/// A parameter that names a file, ready for a system call.
pub struct Path {
    pub text: RString,
    terminated: CString,
}

impl FromRuby for Path {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Path> {
        super::check_unconfined(vm)?;
        let text = to_path(vm, value)?;
        Ok(Path { text, terminated: CString::new(text.bytes(vm)).unwrap_or_default() })
    }
}

impl Deref for Path {
    type Target = CStr;

    fn deref(&self) -> &CStr {
        &self.terminated
    }
}

impl AsRef<std::path::Path> for Path {
    fn as_ref(&self) -> &std::path::Path {
        OsStr::from_bytes(self.to_bytes()).as_ref()
    }
}

/// By `to_path`, then `to_str`. The result may be the argument itself.
pub fn to_path(vm: &mut Vm, value: Value) -> Result<RString> {
    let named = if value.is::<RString>() { None } else { vm.call_if_responds(value, "to_path", &[])? };
    let text = vm.to_string(named.unwrap_or(value))?;
    if !text.encoding().is_ascii_compatible() {
        let message = format!(
            "path name must be ASCII-compatible ({}): {}",
            text.encoding().name(),
            vm.inspect_text(text.into())?
        );
        return Err(vm.error(vm.classes.compatibility_error, message));
    }
    if text.bytes(vm).contains(&0) { Err(vm.argument_error("path name contains null byte")) } else { Ok(text) }
}
