//! Getting output to the descriptor, which may not take it all at once.
//!
//! What a thread waits to write is its own, and not in the IO's buffer. So `close` and the end of the program
//! don't wait for a write that has been interrupted. Threads that wait take turns, so their writes don't mingle.

use std::io::{self, ErrorKind};
use std::os::fd::RawFd;

use super::stream::{Io, Stream};
use crate::corelib::thread;
use crate::eval::prelude::*;
use crate::platform::descriptor;

impl Stream {
    /// Writes some of `bytes`, or fails with `WouldBlock`.
    pub fn write_at_once(&self, descriptor: RawFd, bytes: &[u8]) -> io::Result<usize> {
        descriptor::write_at_once(descriptor, self.medium.get(), bytes)
    }

    /// Whether a thread is partway through a write.
    pub fn is_being_written(&self, vm: &Vm) -> bool {
        self.turn.get().is_some_and(|number| thread::is_living(vm, number))
    }
}

impl Io {
    /// Output that the system refuses is dropped, so that the failure is reported once.
    pub fn flush(self, vm: &mut Vm) -> Result<()> {
        if self.output.borrow().is_empty() {
            return Ok(());
        }
        self.await_turn(vm)?;
        let descriptor = self.descriptor(vm)?;
        if descriptor < 0 {
            super::capture::capture(vm, descriptor, &self.output.take());
            return Ok(());
        }
        let attempt = self.write_at_once(descriptor, &self.output.borrow());
        let written = match attempt {
            Ok(count) => count,
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => 0,
            Err(error) => {
                self.output.borrow_mut().clear();
                return Err(self.error(vm, error, "io_write"));
            }
        };
        let mut output = self.output.borrow_mut();
        let rest = (written < output.len()).then(|| vm.new_string_in(&output[written..], Encoding::BINARY));
        output.clear();
        drop(output);
        // The program has been told that buffered output is written, so an interrupt mustn't lose it.
        rest.map_or(Ok(()), |rest| self.send(vm, rest, !self.sync.get()))
    }

    /// Writes all of `bytes`, which no one else may change, past the buffer.
    pub fn write_directly(self, vm: &mut Vm, bytes: RString) -> Result<()> {
        self.flush(vm)?;
        self.await_turn(vm)?;
        match self.descriptor(vm)? {
            descriptor @ ..0 => {
                super::capture::capture(vm, descriptor, &Vec::from(bytes.bytes(vm)));
                Ok(())
            }
            _ => self.send(vm, bytes, false),
        }
    }

    /// Waits while another thread is partway through a write. A signal's handler may interrupt its own thread's.
    #[inline]
    pub fn await_turn(self, vm: &mut Vm) -> Result<()> {
        while self.is_being_written(vm) && self.turn.get() != Some(thread::current_number(vm)) {
            self.wait(vm, libc::POLLOUT)?;
            thread::pass(vm)?;
            vm.poll()?;
        }
        Ok(())
    }

    /// If it is interrupted and `keeps_rest`, what is left goes back to the front of the buffer.
    fn send(self, vm: &mut Vm, bytes: RString, mut keeps_rest: bool) -> Result<()> {
        let outer_turn = self.turn.replace(Some(thread::current_number(vm)));
        let mut sent = 0;
        let mut result = Ok(());
        while sent < bytes.len() && result.is_ok() {
            result = self.persist(vm, libc::POLLOUT, "io_write", |vm, descriptor| {
                let attempt = self.write_at_once(descriptor, &bytes.bytes(vm)[sent..]);
                match &attempt {
                    Ok(count) => sent += count,
                    Err(error) => keeps_rest &= matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted),
                }
                attempt.map(drop)
            });
        }
        self.turn.set(outer_turn);
        if keeps_rest && self.is_open() {
            self.output.borrow_mut().splice(..0, bytes.bytes(vm)[sent..].iter().copied());
        }
        result
    }
}
