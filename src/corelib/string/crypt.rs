//! `String#crypt`, which is the system's.

use std::ffi::CString;
use std::io;

use crate::corelib::system::{check_unconfined, in_background};
use crate::eval::prelude::*;
use crate::platform::crypt::{self, CryptError};

pub const METHODS: &[Row] = methods! { "crypt" => hash_with_salt };

fn hash_with_salt(vm: &mut Vm, this: RString, salt: RString) -> Result<RString> {
    check_unconfined(vm)?;
    if let Some(wide) = [this, salt].into_iter().find(|text| text.encoding().unit() > 1) {
        return Err(vm.argument_error(format!("wide char encoding: {}", wide.encoding().name())));
    }
    let salt = salt.bytes(vm).split(|&byte| byte == 0).next().filter(|salt| salt.len() >= 2);
    let salt = salt.and_then(|salt| CString::new(salt).ok());
    let salt = salt.ok_or_else(|| vm.argument_error("salt too short (need >=2 bytes)"))?;
    let phrase = CString::new(this.bytes(vm)).map_err(|_| vm.argument_error("string contains null byte"))?;
    // Only the oldest method, whose salt is two letters, always takes little time.
    let hash = if salt.as_bytes()[0].is_ascii_alphanumeric() {
        Some(crypt::crypt(&phrase, &salt))
    } else {
        in_background(vm, None, move || crypt::crypt(&phrase, &salt))?
    };
    match hash {
        Some(Ok(hash)) => Ok(vm.new_string_in(&hash, Encoding::BINARY)),
        Some(Err(CryptError::Missing)) => {
            Err(vm.error(vm.classes.not_implemented_error, "String#crypt needs libcrypt, which this system lacks"))
        }
        _ => Err(vm.system_error(io::Error::from_raw_os_error(libc::EINVAL), "crypt")),
    }
}
