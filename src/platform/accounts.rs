//! The system's users and groups, and its name.

use std::ffi::{CStr, c_char};
use std::sync::Mutex;

/// The C library answers these questions in static memory, and may read the environment meanwhile.
pub(super) static DATABASE: Mutex<()> = Mutex::new(());

/// A user or a group: its name, password and the rest of its text, and its ids.
pub struct Account {
    /// A user's are followed by the comment, the home and the shell; a group's by its members.
    pub texts: Vec<Vec<u8>>,
    pub ids: Vec<u32>,
}

#[derive(Clone, Copy)]
pub enum Key<'name> {
    Name(&'name CStr),
    Id(u32),
    All,
}

/// # Safety
/// `text` must be null or terminated.
unsafe fn copy(text: *const c_char) -> Vec<u8> {
    // SAFETY: the caller's promise.
    if text.is_null() { Vec::new() } else { unsafe { CStr::from_ptr(text) }.to_bytes().to_vec() }
}

pub fn users(key: Key) -> Vec<Account> {
    let _lock = DATABASE.lock();
    // SAFETY: each record is null or valid, and is copied before the next call, under the lock.
    unsafe {
        let read = |record: *mut libc::passwd| {
            let user = record.as_ref()?;
            let texts = [user.pw_name, user.pw_passwd, user.pw_gecos, user.pw_dir, user.pw_shell];
            Some(Account { texts: texts.map(|text| copy(text)).into(), ids: vec![user.pw_uid, user.pw_gid] })
        };
        match key {
            Key::Name(name) => Vec::from_iter(read(libc::getpwnam(name.as_ptr()))),
            Key::Id(id) => Vec::from_iter(read(libc::getpwuid(id))),
            Key::All => {
                let all = std::iter::from_fn(|| read(libc::getpwent())).collect();
                libc::endpwent();
                all
            }
        }
    }
}

pub fn groups(key: Key) -> Vec<Account> {
    let _lock = DATABASE.lock();
    // SAFETY: as for users. The list of members ends with a null.
    unsafe {
        let read = |record: *mut libc::group| {
            let group = record.as_ref()?;
            let members =
                (0..).map(|index| group.gr_mem.add(index).read_unaligned()).take_while(|name| !name.is_null());
            let texts = [group.gr_name, group.gr_passwd].into_iter().chain(members);
            Some(Account { texts: texts.map(|text| copy(text)).collect(), ids: vec![group.gr_gid] })
        };
        match key {
            Key::Name(name) => Vec::from_iter(read(libc::getgrnam(name.as_ptr()))),
            Key::Id(id) => Vec::from_iter(read(libc::getgrgid(id))),
            Key::All => {
                let all = std::iter::from_fn(|| read(libc::getgrent())).collect();
                libc::endgrent();
                all
            }
        }
    }
}

/// The system's name, node name, release, version and machine.
pub fn system_names() -> [Vec<u8>; 5] {
    // SAFETY: zeroes are a valid utsname, and the call leaves its fields terminated.
    unsafe {
        let mut names: libc::utsname = std::mem::zeroed();
        libc::uname(&mut names);
        [names.sysname, names.nodename, names.release, names.version, names.machine].map(|name| copy(name.as_ptr()))
    }
}
