//! This process's environment variables.

use std::ffi::{CStr, OsStr, c_char};
use std::io;
use std::sync::RwLock;

/// Whatever reads the environment without std holds this for reading. The C library does so during name lookups.
pub(super) static ENVIRONMENT: RwLock<()> = RwLock::new(());

/// Sets or removes a variable.
pub fn set(name: &OsStr, value: Option<&OsStr>) -> io::Result<()> {
    let holds = |text: &OsStr, byte| text.as_encoded_bytes().contains(&byte);
    if name.is_empty() || holds(name, b'=') || holds(name, 0) || value.is_some_and(|value| holds(value, 0)) {
        return Err(io::Error::from_raw_os_error(libc::EINVAL));
    }
    let _lookups = ENVIRONMENT.write();
    let _accounts = super::accounts::DATABASE.lock();
    // SAFETY: Balas reads the environment only through std, which locks it, or under one of these locks.
    unsafe {
        match value {
            Some(value) => std::env::set_var(name, value),
            None => std::env::remove_var(name),
        }
    }
    Ok(())
}

/// Shows `look` the name and the value of each variable, without copying them. It must not change any.
pub fn with_variables<T>(look: impl FnOnce(&mut dyn Iterator<Item = (&[u8], &[u8])>) -> T) -> T {
    let _unchanged = ENVIRONMENT.read();
    // SAFETY: the lock is held while the entries are in use, and each is terminated.
    let entries = unsafe { entries() }.map(|entry| unsafe { CStr::from_ptr(entry) }.to_bytes());
    look(&mut entries.filter_map(|entry| {
        let sign = entry.iter().position(|&byte| byte == b'=')?;
        Some((&entry[..sign], &entry[sign + 1..]))
    }))
}

/// Shows `look` the value of a variable, if it is set.
pub fn with_value<T>(name: &[u8], look: impl FnOnce(&[u8]) -> T) -> Option<T> {
    if name.is_empty() || name.iter().any(|byte| matches!(byte, 0 | b'=')) {
        return None;
    }
    let _unchanged = ENVIRONMENT.read();
    // SAFETY: the lock is held. No byte that is compared with an entry is null, so comparing stops at its terminator.
    unsafe {
        let is_named = |entry: &*const c_char| {
            name.iter().chain(b"=").enumerate().all(|(index, &byte)| *entry.add(index).cast::<u8>() == byte)
        };
        entries().find(is_named).map(|entry| look(CStr::from_ptr(entry.add(name.len() + 1)).to_bytes()))
    }
}

/// The address of each entry.
///
/// # Safety
/// `ENVIRONMENT` must be held for as long as the result is used.
pub(super) unsafe fn entries() -> impl Iterator<Item = *const c_char> {
    let list = entry_list();
    // SAFETY: a list that is there ends with a null.
    (0..)
        .map_while(move |index| (!list.is_null()).then(|| unsafe { *list.add(index) }).filter(|entry| !entry.is_null()))
}

#[cfg(not(target_os = "macos"))]
fn entry_list() -> *const *const c_char {
    unsafe extern "C" {
        static mut environ: *const *const c_char;
    }
    // SAFETY: the C library sets it before `main`.
    unsafe { environ }
}

#[cfg(target_os = "macos")]
fn entry_list() -> *const *const c_char {
    // SAFETY: it answers the address of a list that is set before `main`.
    unsafe { (*libc::_NSGetEnviron()).cast_const().cast() }
}
