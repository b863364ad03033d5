//! The system's crypt(3).

pub use particular::crypt;

pub enum CryptError {
    #[cfg_attr(target_os = "macos", allow(dead_code))]
    Missing,
    /// The setting names no method that the system has.
    Refused,
}

/// # Safety
/// `answer` must be null or end in NUL.
unsafe fn hash_from(answer: *const std::ffi::c_char) -> Result<Vec<u8>, CryptError> {
    // SAFETY: the caller's promise.
    let hash = if answer.is_null() { b"*" } else { unsafe { std::ffi::CStr::from_ptr(answer) }.to_bytes() };
    if hash.starts_with(b"*") { Err(CryptError::Refused) } else { Ok(hash.to_vec()) }
}

/// The library is opened on first use, so that nothing else needs it to be there.
#[cfg(not(target_os = "macos"))]
mod particular {
    use std::ffi::{CStr, c_char, c_void};
    use std::sync::OnceLock;

    use super::{CryptError, hash_from};

    type Crypt = unsafe extern "C" fn(*const c_char, *const c_char, *mut u64) -> *const c_char;

    /// More than any system's `struct crypt_data`. The largest, glibc's, is just over 128 KiB.
    const WORKSPACE_WORDS: usize = 1 << 15;

    /// The last is the C library, which has the function on systems that have no library for it.
    const LIBRARIES: [Option<&CStr>; 3] = [Some(c"libcrypt.so.1"), Some(c"libcrypt.so.2"), None];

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
        unsafe { hash_from(function(phrase.as_ptr(), setting.as_ptr(), workspace.as_mut_ptr())) }
    }
}

/// This system has only DES, and no `crypt_r`.
#[cfg(target_os = "macos")]
mod particular {
    use std::ffi::{CStr, c_char};

    use super::{CryptError, hash_from};

    unsafe extern "C" {
        #[link_name = "crypt"]
        fn crypt_in_static_memory(phrase: *const c_char, setting: *const c_char) -> *const c_char;
    }

    /// The hash of `phrase`, with the salt that `setting` gives.
    pub fn crypt(phrase: &CStr, setting: &CStr) -> Result<Vec<u8>, CryptError> {
        // The function reads this many characters, and looks each up in a table for ASCII.
        let needed = if setting.to_bytes().starts_with(b"_") { 9 } else { 2 };
        if !setting.to_bytes().get(..needed).is_some_and(<[u8]>::is_ascii) {
            return Err(CryptError::Refused);
        }
        let _lock = crate::platform::accounts::DATABASE.lock();
        // SAFETY: the arguments end in NUL, and so does the answer, which is copied under the lock.
        unsafe { hash_from(crypt_in_static_memory(phrase.as_ptr(), setting.as_ptr())) }
    }
}
