//! From names to addresses and back, and the machine's interfaces. A lookup may take seconds.

use std::ffi::{CStr, c_char};
use std::mem::zeroed;
use std::{io, ptr};

use super::Address;
use crate::platform::calls::checked;
use crate::platform::environment::ENVIRONMENT;

/// One of the `EAI_` numbers.
pub struct LookupError(pub i32);

impl LookupError {
    pub fn message(&self) -> String {
        // SAFETY: the text is static and terminated.
        unsafe { CStr::from_ptr(libc::gai_strerror(self.0)) }.to_string_lossy().into_owned()
    }
}

/// What sort of socket an address is for. Zeroes leave it open.
#[derive(Clone, Copy)]
pub struct Purpose {
    pub family: i32,
    pub kind: i32,
    pub protocol: i32,
}

pub struct Found {
    pub address: Address,
    pub purpose: Purpose,
    pub canonical_name: Option<Vec<u8>>,
}

/// `getaddrinfo`.
pub fn addresses(
    host: Option<&CStr>,
    service: Option<&CStr>,
    purpose: Purpose,
    flags: i32,
) -> Result<Vec<Found>, LookupError> {
    let _lock = ENVIRONMENT.read();
    let pointer = |text: Option<&CStr>| text.map_or(ptr::null(), CStr::as_ptr);
    // SAFETY: zeroes are valid hints, the texts are terminated, and the list is copied before it is freed.
    unsafe {
        let mut hints: libc::addrinfo = zeroed();
        hints.ai_family = purpose.family;
        hints.ai_socktype = purpose.kind;
        hints.ai_protocol = purpose.protocol;
        hints.ai_flags = flags;
        let mut list = ptr::null_mut();
        let status = libc::getaddrinfo(pointer(host), pointer(service), &hints, &mut list);
        if status != 0 {
            return Err(LookupError(status));
        }
        let entries = std::iter::successors(list.as_ref(), |entry| entry.ai_next.as_ref());
        let found = entries.filter_map(|entry| {
            let name = entry.ai_canonname;
            Some(Found {
                address: Address::copied(entry.ai_addr, entry.ai_addrlen as usize)?,
                purpose: Purpose { family: entry.ai_family, kind: entry.ai_socktype, protocol: entry.ai_protocol },
                canonical_name: (!name.is_null()).then(|| CStr::from_ptr(name).to_bytes().to_vec()),
            })
        });
        let found = found.collect();
        libc::freeaddrinfo(list);
        Ok(found)
    }
}

/// `getnameinfo`: the host and the service.
pub fn names(address: &Address, flags: i32) -> Result<[Vec<u8>; 2], LookupError> {
    const ROOM: usize = 1025;
    let _lock = ENVIRONMENT.read();
    let mut host = [0_u8; ROOM];
    let mut service = [0_u8; ROOM];
    let room = |buffer: &mut [u8; ROOM]| buffer.as_mut_ptr().cast::<c_char>();
    // SAFETY: the call reads the address, which is followed by zeroes, and writes within the two buffers.
    let status = unsafe {
        let (host, service) = (room(&mut host), room(&mut service));
        libc::getnameinfo(address.as_ptr(), address.length, host, ROOM as _, service, ROOM as _, flags)
    };
    let text = |buffer: [u8; ROOM]| buffer.into_iter().take_while(|&byte| byte != 0).collect();
    if status == 0 { Ok([text(host), text(service)]) } else { Err(LookupError(status)) }
}

/// One address of a network interface.
pub struct Interface {
    pub name: Vec<u8>,
    pub index: u32,
    pub flags: u32,
    /// Its own, its mask, and the one to broadcast to or at the other end.
    pub addresses: [Option<Address>; 3],
}

pub fn interfaces() -> io::Result<Vec<Interface>> {
    let mut list = ptr::null_mut();
    // SAFETY: names are terminated, addresses are null or whole, and the list is copied before it is freed.
    unsafe {
        checked(libc::getifaddrs(&mut list))?;
        let entries = std::iter::successors(list.as_ref(), |entry| entry.ifa_next.as_ref());
        let found = entries.map(|entry| {
            #[cfg(target_os = "linux")]
            let other = entry.ifa_ifu;
            #[cfg(not(target_os = "linux"))]
            let other = entry.ifa_dstaddr;
            let copy = |start: *mut libc::sockaddr| Address::copied(start, length_of(start.as_ref()?));
            Interface {
                name: CStr::from_ptr(entry.ifa_name).to_bytes().to_vec(),
                index: libc::if_nametoindex(entry.ifa_name),
                flags: entry.ifa_flags,
                addresses: [entry.ifa_addr, entry.ifa_netmask, other].map(copy),
            }
        });
        let found = found.collect();
        libc::freeifaddrs(list);
        Ok(found)
    }
}

#[cfg(target_os = "linux")]
fn length_of(address: &libc::sockaddr) -> usize {
    match address.sa_family.into() {
        libc::AF_INET6 => size_of::<libc::sockaddr_in6>(),
        libc::AF_PACKET => size_of::<libc::sockaddr_ll>(),
        _ => size_of::<libc::sockaddr>(),
    }
}

#[cfg(not(target_os = "linux"))]
fn length_of(address: &libc::sockaddr) -> usize {
    address.sa_len.into()
}
