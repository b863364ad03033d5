//! The process's title, which is what `ps` finds in the memory that held its arguments.

use std::ffi::{CStr, c_char};
use std::sync::OnceLock;

/// The arguments lie end to end, and the environment follows.
struct Room {
    start: usize,
    argument_bytes: usize,
    /// With as much of the environment as has been moved out.
    total_bytes: usize,
}

static ROOM: OnceLock<Option<Room>> = OnceLock::new();

/// Only for the owner of the process, once it has read its arguments. A title that doesn't fit is cut short.
/// False where the system has no way to do it.
pub fn set(title: &[u8]) -> bool {
    let _lookups = super::environment::ENVIRONMENT.write();
    let _lock = super::accounts::DATABASE.lock();
    let Some(room) = ROOM.get_or_init(make_room) else { return false };
    let title = &title[..title.len().min(room.total_bytes - 1)];
    // SAFETY: the room is writable, nothing else uses it now, and the lock is held.
    let memory =
        unsafe { std::slice::from_raw_parts_mut(room.start as *mut u8, room.argument_bytes.max(title.len() + 1)) };
    memory.fill(0);
    memory[..title.len()].copy_from_slice(title);
    true
}

fn make_room() -> Option<Room> {
    let start = first_argument()?;
    let argument_bytes = std::env::args_os().map(|argument| argument.len() + 1).sum::<usize>();
    let mut end = start + argument_bytes;
    for (address, bytes) in variables() {
        if address == end {
            end += bytes;
        }
    }
    for (name, value) in std::env::vars_os().collect::<Vec<_>>().into_iter().rev() {
        if !name.as_encoded_bytes().contains(&b'=') {
            // SAFETY: as in `environment::set`. The C library keeps a copy, which frees the original.
            unsafe { std::env::set_var(name, value) };
        }
    }
    let still_used = variables().into_iter().map(|(address, _)| address).filter(|&address| address > start);
    let end = still_used.fold(end, usize::min);
    (argument_bytes > 0 && end >= start + argument_bytes).then(|| Room {
        start,
        argument_bytes,
        total_bytes: end - start,
    })
}

/// The address and the size of each entry of the environment.
fn variables() -> Vec<(usize, usize)> {
    // SAFETY: the entries are terminated, and the caller holds the lock.
    unsafe {
        super::environment::entries().map(|entry| (entry as usize, CStr::from_ptr(entry).count_bytes() + 1)).collect()
    }
}

#[cfg(target_os = "linux")]
fn first_argument() -> Option<usize> {
    unsafe extern "C" {
        static mut program_invocation_name: *const c_char;
    }
    // SAFETY: the C library sets it before `main`.
    unsafe { Some(program_invocation_name as usize) }
}

#[cfg(target_os = "macos")]
fn first_argument() -> Option<usize> {
    unsafe extern "C" {
        fn _NSGetArgv() -> *const *const *const c_char;
    }
    // SAFETY: it answers the address of a list that is set before `main`.
    unsafe { Some(**_NSGetArgv() as usize) }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn first_argument() -> Option<usize> {
    None
}
