//! Socket addresses, which are plain bytes to everyone else.

use std::mem::offset_of;

use libc::{sockaddr, socklen_t};

const CAPACITY: usize = size_of::<libc::sockaddr_storage>();

/// An address of any family, aligned as the C library expects.
#[derive(Clone)]
#[repr(C, align(8))]
pub struct Address {
    bytes: [u8; CAPACITY],
    pub(super) length: socklen_t,
}

impl Address {
    /// None if no family has addresses so long.
    pub fn new(bytes: &[u8]) -> Option<Address> {
        let mut address = Address { bytes: [0; CAPACITY], length: bytes.len() as socklen_t };
        address.bytes.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(address)
    }

    /// Room for a system call to fill.
    pub(super) fn blank() -> Address {
        Address { bytes: [0; CAPACITY], length: CAPACITY as socklen_t }
    }

    /// # Safety
    /// `start` must point to `length` bytes.
    pub(super) unsafe fn copied(start: *const sockaddr, length: usize) -> Option<Address> {
        // SAFETY: the caller's promise.
        Address::new(unsafe { std::slice::from_raw_parts(start.cast(), length) })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..CAPACITY.min(self.length as usize)]
    }

    pub(super) fn as_ptr(&self) -> *const sockaddr {
        self.bytes.as_ptr().cast()
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut sockaddr {
        self.bytes.as_mut_ptr().cast()
    }
}

/// The family that an address starts with, or `AF_UNSPEC` if it is too short to have one.
pub fn family_of(address: &[u8]) -> i32 {
    let field = address.get(offset_of!(sockaddr, sa_family)..offset_of!(sockaddr, sa_data));
    let field = field.and_then(|bytes| bytes.try_into().ok());
    field.map_or(libc::AF_UNSPEC, |bytes| libc::sa_family_t::from_ne_bytes(bytes).into())
}

/// The two bytes that start an address of `length` bytes in all. The rest is laid out alike on all systems.
pub fn header(family: u8, length: u8) -> [u8; 2] {
    let starts_with_length = offset_of!(sockaddr, sa_family) > 0;
    if starts_with_length { [length, family] } else { u16::from(family).to_ne_bytes() }
}
