//! The system's crypt_r(3). Its library is opened on first use, so that nothing else needs it to be there.

use std::ffi::{CStr, c_char, c_void};
use std::sync::OnceLock;

type Crypt = unsafe extern "C" fn(*const c_char, *const c_char, *mut u64) -> *const c_char;

/// More than any system's `struct crypt_data`. The largest, glibc's, is just over 128 KiB.
const WORKSPACE_WORDS: usize = 1 << 15;

/// The last is the C library, which has the function on systems that have no library for it.
const LIBRARIES: [Option<&CStr>; 3] = [Some(c"libcrypt.so.1"), Some(c"libcrypt.so.2"), None];

pub enum CryptError {
    Missing,
    /// The setting names no method that the system has.
    Refused,
}

fn find_in(library: Option<&CStr>) -> Option<Crypt> {
    // SAFETY: the names end in NUL, the library is never closed, and <crypt.h> gives the function this signature.
    unsafe {
        let handle = libc::dlopen(library.map_or(std::ptr::null(), CStr::as_ptr), libc::RTLD_NOW);
        let address = if handle.is_null() { return None } else { libc::dlsym(handle, c"crypt_r".as_ptr()) };
        std::mem::transmute::<*mut c_void, Option<Crypt>>(address)
    }
}

/// The hash of `phrase`, by the method and with the salt that `setting` gives.
pub fn crypt(phrase: &CStr, setting: &CStr) -> Result<Vec<u8>, CryptError> {
    static FUNCTION: OnceLock<Option<Crypt>> = OnceLock::new();
    let function = FUNCTION.get_or_init(|| LIBRARIES.into_iter().find_map(find_in)).ok_or(CryptError::Missing)?;
    let mut workspace = vec![0; WORKSPACE_WORDS];
    // SAFETY: the arguments end in NUL, and so does the answer, which is in the zeroed workspace.
    let hash = unsafe {
        let answer = function(phrase.as_ptr(), setting.as_ptr(), workspace.as_mut_ptr());
        if answer.is_null() { b"*" } else { CStr::from_ptr(answer).to_bytes() }
    };
    if hash.starts_with(b"*") { Err(CryptError::Refused) } else { Ok(hash.to_vec()) }
}
