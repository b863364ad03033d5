//! Sending and receiving, with addresses and control messages. Neither ever waits.

use std::mem::zeroed;
use std::os::fd::RawFd;
use std::{io, ptr, slice};

use libc::cmsghdr;

use super::Address;
use crate::platform::calls::checked;
use crate::platform::descriptor;

/// The most control data that goes with one message. The system's own limit is lower.
pub const CONTROL_LIMIT: usize = 1 << 20;

#[cfg(target_os = "linux")]
const RECEIVING_FLAGS: i32 = libc::MSG_DONTWAIT | libc::MSG_CMSG_CLOEXEC;
#[cfg(not(target_os = "linux"))]
const RECEIVING_FLAGS: i32 = libc::MSG_DONTWAIT;

/// What goes beside a message's data, such as descriptors.
pub struct Control {
    pub level: i32,
    pub kind: i32,
    pub data: Vec<u8>,
}

pub struct Message {
    pub data: Vec<u8>,
    pub sender: Address,
    pub flags: i32,
    pub controls: Vec<Control>,
}

/// Zeroes, aligned for a `cmsghdr`.
fn control_buffer(bytes: usize) -> Vec<u64> {
    vec![0; bytes.div_ceil(size_of::<u64>())]
}

/// How many bytes a control message takes, with its header and padding. `length` must be within the limit.
fn control_space(length: usize) -> usize {
    // SAFETY: this is only arithmetic.
    unsafe { libc::CMSG_SPACE(length as u32) as usize }
}

/// Answers how many bytes were sent.
pub fn send(socket: RawFd, data: &[u8], flags: i32, to: Option<&Address>, controls: &[Control]) -> io::Result<usize> {
    let space: usize = controls.iter().map(|control| control_space(control.data.len().min(CONTROL_LIMIT))).sum();
    if space > CONTROL_LIMIT {
        return Err(io::Error::from_raw_os_error(libc::ENOBUFS));
    }
    let mut buffer = control_buffer(space);
    let mut part = libc::iovec { iov_base: data.as_ptr().cast_mut().cast(), iov_len: data.len() };
    // SAFETY: zeroes are a valid msghdr and cmsghdr, the buffer has the space of each control message, and the call
    // only reads what the header points to.
    unsafe {
        let mut header: libc::msghdr = zeroed();
        header.msg_iov = &mut part;
        header.msg_iovlen = 1;
        if let Some(address) = to {
            header.msg_name = address.as_ptr().cast_mut().cast();
            header.msg_namelen = address.length;
        }
        if space > 0 {
            header.msg_control = buffer.as_mut_ptr().cast();
            header.msg_controllen = space as _;
        }
        let mut next = header.msg_control.cast::<cmsghdr>();
        for control in controls {
            (*next).cmsg_level = control.level;
            (*next).cmsg_type = control.kind;
            (*next).cmsg_len = libc::CMSG_LEN(control.data.len() as u32) as _;
            ptr::copy_nonoverlapping(control.data.as_ptr(), libc::CMSG_DATA(next), control.data.len());
            next = next.byte_add(control_space(control.data.len()));
        }
        checked(libc::sendmsg(socket, &header, flags | libc::MSG_DONTWAIT)).map(|count| count as usize)
    }
}

/// Takes up to `most` bytes of data and `most_control` bytes of control messages.
pub fn receive(socket: RawFd, most: usize, flags: i32, most_control: usize) -> io::Result<Message> {
    let mut data = Vec::<u8>::new();
    data.try_reserve_exact(most).map_err(|_| io::Error::from_raw_os_error(libc::ENOMEM))?;
    let most_control = most_control.min(CONTROL_LIMIT);
    let mut buffer = control_buffer(most_control);
    let mut sender = Address::blank();
    let mut part = libc::iovec { iov_base: data.as_mut_ptr().cast(), iov_len: most };
    // With this flag a stream socket counts bytes that it throws away, and doesn't write them.
    if flags & libc::MSG_TRUNC != 0 {
        data.resize(most, 0);
    }
    // SAFETY: zeroes are a valid msghdr. The call stays within the three buffers, and the bytes that it counts are
    // initialised, up to `most`.
    unsafe {
        let mut header: libc::msghdr = zeroed();
        header.msg_iov = &mut part;
        header.msg_iovlen = 1;
        header.msg_name = sender.as_mut_ptr().cast();
        header.msg_namelen = sender.length;
        if most_control > 0 {
            header.msg_control = buffer.as_mut_ptr().cast();
            header.msg_controllen = most_control as _;
        }
        let count = checked(libc::recvmsg(socket, &mut header, flags | RECEIVING_FLAGS))? as usize;
        data.set_len(count.min(most));
        sender.length = header.msg_namelen;
        let flags = header.msg_flags & !(RECEIVING_FLAGS & !flags);
        let controls = controls_in(&header);
        if !cfg!(target_os = "linux") {
            controls.iter().for_each(keep_from_children);
        }
        Ok(Message { data, sender, flags, controls })
    }
}

/// Does for the descriptors in a control message what `MSG_CMSG_CLOEXEC` does on Linux.
fn keep_from_children(control: &Control) {
    if control.level == libc::SOL_SOCKET && control.kind == libc::SCM_RIGHTS {
        for &number in control.data.as_chunks().0 {
            _ = descriptor::control(RawFd::from_ne_bytes(number), libc::F_SETFD, libc::FD_CLOEXEC);
        }
    }
}

/// # Safety
/// `recvmsg` must have filled `header`, whose control buffer must still exist.
unsafe fn controls_in(header: &libc::msghdr) -> Vec<Control> {
    let mut controls = Vec::new();
    // SAFETY: the macros give only headers inside the buffer, and a truncated message is cut at the buffer's end.
    unsafe {
        let mut next = libc::CMSG_FIRSTHDR(header);
        while let Some(found) = next.as_ref() {
            let start = libc::CMSG_DATA(next);
            let claimed_end = next.cast::<u8>().wrapping_add(found.cmsg_len as _);
            let buffer_end = header.msg_control.cast::<u8>().wrapping_add(header.msg_controllen as _);
            let length = claimed_end.min(buffer_end).addr().saturating_sub(start.addr());
            let data = slice::from_raw_parts(start, length).to_vec();
            controls.push(Control { level: found.cmsg_level, kind: found.cmsg_type, data });
            next = libc::CMSG_NXTHDR(header, next);
        }
    }
    controls
}
