//! Making, connecting and configuring sockets. New ones never block, and child processes don't inherit them.

use std::io;
use std::os::fd::RawFd;

use libc::{sockaddr, socklen_t};

use super::Address;
use crate::platform::calls::checked;

/// No option's value is longer.
const OPTION_CAPACITY: usize = 1024;

#[cfg(target_os = "linux")]
mod particular {
    use super::*;

    pub const CREATION_FLAGS: i32 = libc::SOCK_CLOEXEC | libc::SOCK_NONBLOCK;

    pub fn prepared(socket: i64) -> io::Result<RawFd> {
        Ok(socket as RawFd)
    }

    pub fn accept(server: RawFd, peer: &mut Address) -> i32 {
        // SAFETY: the call writes no more than the length that it is given.
        unsafe { libc::accept4(server, peer.as_mut_ptr(), &mut peer.length, CREATION_FLAGS) }
    }

    /// The effective user and group at the other end of a UNIX socket.
    pub fn peer_ids(socket: RawFd) -> io::Result<[u32; 2]> {
        let credentials = option(socket, libc::SOL_SOCKET, libc::SO_PEERCRED)?;
        match credentials.as_chunks().0 {
            &[_process, user, group] => Ok([user, group].map(u32::from_ne_bytes)),
            _ => Err(io::Error::from_raw_os_error(libc::EINVAL)),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod particular {
    use super::*;
    use crate::platform::descriptor::control;

    pub const CREATION_FLAGS: i32 = 0;

    pub fn prepared(socket: i64) -> io::Result<RawFd> {
        let socket = socket as RawFd;
        control(socket, libc::F_SETFD, libc::FD_CLOEXEC)?;
        control(socket, libc::F_SETFL, libc::O_NONBLOCK)?;
        Ok(socket)
    }

    pub fn accept(server: RawFd, peer: &mut Address) -> i32 {
        // SAFETY: the call writes no more than the length that it is given.
        unsafe { libc::accept(server, peer.as_mut_ptr(), &mut peer.length) }
    }

    /// The effective user and group at the other end of a UNIX socket.
    pub fn peer_ids(socket: RawFd) -> io::Result<[u32; 2]> {
        let (mut user, mut group) = (0, 0);
        // SAFETY: the call writes the two numbers.
        checked(unsafe { libc::getpeereid(socket, &mut user, &mut group) })?;
        Ok([user, group])
    }
}

pub use particular::peer_ids;
use particular::{CREATION_FLAGS, prepared};

pub fn open(family: i32, kind: i32, protocol: i32) -> io::Result<RawFd> {
    // SAFETY: the call uses no memory.
    checked(unsafe { libc::socket(family, kind | CREATION_FLAGS, protocol) }).and_then(prepared)
}

pub fn pair(family: i32, kind: i32, protocol: i32) -> io::Result<[RawFd; 2]> {
    let mut ends = [0; 2];
    // SAFETY: the call writes two descriptors.
    checked(unsafe { libc::socketpair(family, kind | CREATION_FLAGS, protocol, ends.as_mut_ptr()) })?;
    Ok([prepared(ends[0].into())?, prepared(ends[1].into())?])
}

/// The new socket, and its peer's address.
pub fn accept(server: RawFd) -> io::Result<(RawFd, Address)> {
    let mut peer = Address::blank();
    let socket = checked(particular::accept(server, &mut peer)).and_then(prepared)?;
    Ok((socket, peer))
}

pub fn bind(socket: RawFd, address: &Address) -> io::Result<i64> {
    // SAFETY: the call reads no more than the address.
    checked(unsafe { libc::bind(socket, address.as_ptr(), address.length) })
}

pub fn connect(socket: RawFd, address: &Address) -> io::Result<i64> {
    // SAFETY: the call reads no more than the address.
    checked(unsafe { libc::connect(socket, address.as_ptr(), address.length) })
}

pub fn listen(socket: RawFd, backlog: i32) -> io::Result<i64> {
    // SAFETY: the call uses no memory.
    checked(unsafe { libc::listen(socket, backlog) })
}

pub fn shutdown(socket: RawFd, how: i32) -> io::Result<i64> {
    // SAFETY: the call uses no memory.
    checked(unsafe { libc::shutdown(socket, how) })
}

pub fn local_address(socket: RawFd) -> io::Result<Address> {
    address_from(socket, libc::getsockname)
}

pub fn peer_address(socket: RawFd) -> io::Result<Address> {
    address_from(socket, libc::getpeername)
}

type AddressQuery = unsafe extern "C" fn(RawFd, *mut sockaddr, *mut socklen_t) -> i32;

fn address_from(socket: RawFd, query: AddressQuery) -> io::Result<Address> {
    let mut address = Address::blank();
    // SAFETY: both queries write no more than the length that they are given.
    checked(unsafe { query(socket, address.as_mut_ptr(), &mut address.length) })?;
    Ok(address)
}

pub fn option(socket: RawFd, level: i32, name: i32) -> io::Result<Vec<u8>> {
    let mut value = vec![0_u8; OPTION_CAPACITY];
    let mut length = value.len() as socklen_t;
    // SAFETY: the call writes no more than the length that it is given. Any address that it finds there is null.
    checked(unsafe { libc::getsockopt(socket, level, name, value.as_mut_ptr().cast(), &mut length) })?;
    value.truncate(length as usize);
    Ok(value)
}

pub fn set_option(socket: RawFd, level: i32, name: i32, value: &[u8]) -> io::Result<i64> {
    // SAFETY: the call only reads, and no more than the slice.
    checked(unsafe { libc::setsockopt(socket, level, name, value.as_ptr().cast(), value.len() as socklen_t) })
}
