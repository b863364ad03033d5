//! What an IO is: a descriptor, with a buffer for each direction.

use std::cell::{Cell, RefCell};
use std::io::{self, ErrorKind};
use std::os::fd::RawFd;
use std::time::Duration;

use super::writers;
use crate::corelib::system::os::{failure, outcome};
use crate::corelib::{encoding, thread};
use crate::eval::prelude::*;
use crate::platform::calls;
use crate::platform::descriptor::{self, Medium};

/// The most that one system call reads, and the most output that waits.
pub const CHUNK: usize = 64 * 1024;
/// Most files are small, so the first read is.
const FIRST_CHUNK: usize = 8 * 1024;

pub type Io = Gc<Stream>;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum State {
    #[default]
    Uninitialized,
    Open(RawFd),
    Closed,
}

/// The IO's other state is in hidden variables: `path`, `pid`, `mode`, and `writer` for a two-way pipe.
#[derive(Default)]
pub struct Stream {
    state: Cell<State>,
    pub readable: Cell<bool>,
    pub writable: Cell<bool>,
    pub sync: Cell<bool>,
    /// Whether output must not wait although `sync` is off, as on a terminal.
    pub interactive: Cell<bool>,
    pub(super) medium: Cell<Medium>,
    autoclose: Cell<bool>,
    /// How many threads are waiting for the descriptor through this IO.
    waiters: Cell<u32>,
    /// How long one wait for the descriptor may last.
    pub(super) timeout: Cell<Option<Duration>>,
    /// The number of the thread that is partway through a write.
    pub(super) turn: Cell<Option<u64>>,
    pub line_number: Cell<i64>,
    /// None follows the default external encoding for reading, and leaves what is written as it is.
    pub external: Cell<Option<Encoding>>,
    /// Whether text that is read goes through `Primitive.decode`.
    pub decodes: Cell<bool>,
    /// Whether that turns CR, and CR LF, into LF.
    pub has_universal_newlines: Cell<bool>,
    /// The encoding that the mark at the start has named, when `external` is UTF-16 or UTF-32.
    pub byte_order: Cell<Option<Encoding>>,
    /// Whether all that is written goes through `Primitive.encode`, and not just text in other encodings.
    pub encodes: Cell<bool>,
    input: RefCell<Vec<u8>>,
    /// How much of `input` has been used.
    consumed: Cell<usize>,
    pub output: RefCell<Vec<u8>>,
}

impl Data for Stream {
    const NAME: &'static str = "IO";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        self.input.borrow().capacity() + self.output.borrow().capacity()
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.flush_blindly();
        _ = self.release();
    }
}

impl Stream {
    pub fn is_open(&self) -> bool {
        matches!(self.state.get(), State::Open(_))
    }

    /// Flushes without allocating, waiting for other threads or reporting a failure.
    pub fn flush_blindly(&self) {
        let (State::Open(descriptor), Ok(mut output)) = (self.state.get(), self.output.try_borrow_mut()) else {
            return;
        };
        while !output.is_empty() {
            match descriptor::write(descriptor, &output, None) {
                Ok(count @ 1..) => drop(output.drain(..count)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    }

    /// The standard descriptors stay open, lest the next file to be opened take their place.
    pub fn release(&self) -> io::Result<i64> {
        self.readable.set(false);
        self.writable.set(false);
        self.input.take();
        self.consumed.set(0);
        self.output.take();
        match self.state.replace(State::Closed) {
            State::Open(descriptor @ 3..) if self.autoclose.get() => calls::close(&descriptor.into()),
            _ => Ok(0),
        }
    }

    /// Sends what is written to `sandbox::capture`, under this negative descriptor.
    pub fn detach(&self, descriptor: RawFd) {
        self.state.set(State::Open(descriptor));
        self.interactive.set(false);
    }

    /// Shows `look` the bytes that have been read from the descriptor but not by the program.
    #[inline]
    pub fn peek<T>(&self, look: impl FnOnce(&[u8]) -> T) -> T {
        look(&self.input.borrow()[self.consumed.get()..])
    }

    #[inline]
    pub fn buffered(&self) -> usize {
        self.peek(<[u8]>::len)
    }

    #[inline]
    pub fn consume(&self, count: usize) {
        self.consumed.set(self.consumed.get() + count.min(self.buffered()));
    }

    pub fn push_back(&self, bytes: &[u8]) {
        let (mut input, end) = (self.input.borrow_mut(), self.consumed.get());
        self.consumed.set(end.saturating_sub(bytes.len()));
        input.splice(self.consumed.get()..end, bytes.iter().copied());
    }

    /// Adds up to `most` bytes to the buffer, or fails with `WouldBlock`.
    pub fn read_at_once(&self, descriptor: RawFd, most: usize) -> io::Result<usize> {
        let mut input = self.input.borrow_mut();
        input.drain(..self.consumed.take());
        descriptor::read_at_once(descriptor, self.medium.get(), &mut input, most)
    }

    /// Moves the descriptor back to where the program thinks it is, if it can move.
    pub fn unread(&self) {
        if let (State::Open(descriptor), count @ 1..) = (self.state.get(), self.buffered())
            && calls::lseek(&descriptor.into(), &-(count as i64), &libc::SEEK_CUR.into()).is_ok()
        {
            self.consume(count);
        }
    }
}

impl Io {
    pub fn descriptor(self, vm: &Vm) -> Result<RawFd> {
        match self.state.get() {
            State::Open(descriptor) => Ok(descriptor),
            State::Closed => Err(vm.io_error("closed stream")),
            State::Uninitialized => Err(vm.io_error("uninitialized stream")),
        }
    }

    /// Raises the Errno exception for `error`, naming the file.
    #[cold]
    pub fn error(self, vm: &mut Vm, error: io::Error, operation: &str) -> Unwind {
        let path = vm.variable(self, "path").and_then(Value::cast);
        let is_closed_output = error.kind() == ErrorKind::BrokenPipe && matches!(self.state.get(), State::Open(1 | 2));
        let unwind = failure(vm, error, operation, path);
        if is_closed_output {
            // Unless it is rescued, this ends the program as quietly as the signal would have.
            vm.set_variable(vm.peek(&unwind).1, "signo", Value::fixnum(libc::SIGPIPE.into()));
        }
        unwind
    }

    /// Lets other threads run until the descriptor is ready for `events`, or the IO's timeout passes.
    pub fn wait(self, vm: &mut Vm, events: i16) -> Result<()> {
        let interest = (self.descriptor(vm)?, events);
        let is_ready = self.as_waiter(|| thread::wait_for(vm, &[interest], self.timeout.get()))?;
        if is_ready { Ok(()) } else { Err(vm.error_at("IO::TimeoutError", "Blocking operation timed out!")) }
    }

    /// Runs `wait`, which closing this IO interrupts even if that leaves the descriptor open.
    pub fn as_waiter<T>(self, wait: impl FnOnce() -> T) -> T {
        self.waiters.update(|count| count + 1);
        let result = wait();
        self.waiters.update(|count| count - 1);
        result
    }

    /// Repeats a system call until it neither would block nor is interrupted.
    pub fn persist<T>(
        self,
        vm: &mut Vm,
        events: i16,
        operation: &str,
        mut call: impl FnMut(&Vm, RawFd) -> io::Result<T>,
    ) -> Result<T> {
        loop {
            match call(vm, self.descriptor(vm)?) {
                Ok(result) => return Ok(result),
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.wait(vm, events)?,
                Err(error) if error.kind() == ErrorKind::Interrupted => vm.poll()?,
                Err(error) => return Err(self.error(vm, error, operation)),
            }
        }
    }

    #[inline]
    pub fn check_readable(self, vm: &mut Vm) -> Result<()> {
        if !self.readable.get() {
            self.descriptor(vm)?;
            return Err(vm.io_error("not opened for reading"));
        }
        if self.output.borrow().is_empty() { Ok(()) } else { self.flush(vm) }
    }

    /// Reads up to `most` more bytes into the buffer. False at the end of the file.
    pub fn fill_up_to(self, vm: &mut Vm, most: usize) -> Result<bool> {
        let before = self.buffered();
        vm.poll()?;
        vm.reserve(self.buffered().saturating_add(most))?;
        let count = self.persist(vm, libc::POLLIN, "io_fread", |_, descriptor| {
            // Another thread may have filled it while this one waited.
            if self.buffered() > before {
                return Ok(self.buffered() - before);
            }
            self.read_at_once(descriptor, most)
        })?;
        self.recharge(vm);
        Ok(count > 0)
    }

    pub fn fill(self, vm: &mut Vm) -> Result<bool> {
        let most = if self.input.borrow().len() < FIRST_CHUNK { FIRST_CHUNK } else { CHUNK };
        self.fill_up_to(vm, most)
    }

    /// Reads until the buffer holds `count` bytes, and answers whether it does.
    #[inline]
    pub fn demand(self, vm: &mut Vm, count: usize) -> Result<bool> {
        while self.buffered() < count {
            if !self.fill(vm)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// As `demand`, but takes no more than that from what can't be put back, which another process may be reading too.
    #[inline]
    pub fn demand_only(self, vm: &mut Vm, count: usize) -> Result<bool> {
        if self.medium.get() == Medium::File {
            return self.demand(vm, count);
        }
        while self.buffered() < count {
            if !self.fill_up_to(vm, count - self.buffered())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Up to `count` bytes from the buffer.
    #[inline]
    pub fn take(self, vm: &Vm, count: usize, encoding: Encoding) -> RString {
        let string = self.peek(|bytes| vm.new_string_in(&bytes[..count.min(bytes.len())], encoding));
        self.consume(count);
        string
    }
}

pub fn install(vm: &mut Vm) {
    let allocator = Allocator::Native(|space, class| space.new_data(class, Stream::default()).into());
    vm.classes.io.allocator.set(allocator);
    vm.classes.file.allocator.set(allocator);
    vm.define_methods(
        vm.classes.io,
        methods! {
            "fileno" | "to_i" => fileno,
            "closed?" => is_closed,
            "sync" => sync,
            "sync=" => set_sync,
            "autoclose?" => is_autoclose,
            "autoclose=" => set_autoclose,
            "pos" | "tell" => position,
        },
    );
    vm.define_primitives(primitives! { "IO":
        "attach_stream" => attach_stream,
        "release_stream" => release_stream,
        "stream_state" => stream_state,
        "stream_reads?" => stream_reads,
        "stream_writes?" => stream_writes,
        "set_stream_encoding" => set_stream_encoding,
        "set_stream_timeout" => set_stream_timeout,
        "settle_stream" => settle_stream,
        "change_stream_class" => change_stream_class,
        "seek_stream" => seek_stream,
        "flush_output" => |vm: &mut Vm, _: Value| writers::flush_output(vm),
    });
}

/// Makes `io` an open stream on `descriptor`, for the directions that the open flags name.
pub fn attach(vm: &mut Vm, io: Io, descriptor: RawFd, flags: i32) {
    if let (State::Open(replaced), 1..) = (io.state.get(), io.waiters.get()) {
        thread::interrupt_waiters(vm, replaced);
    }
    let medium = Medium::of(descriptor);
    io.state.set(State::Open(descriptor));
    io.readable.set(flags & libc::O_ACCMODE != libc::O_WRONLY);
    io.writable.set(flags & libc::O_ACCMODE != libc::O_RDONLY);
    io.medium.set(medium);
    io.interactive.set(
        medium == Medium::Device
            && io.writable.get()
            && calls::isatty(&descriptor.into()).is_ok_and(|answer| answer == 1),
    );
    io.autoclose.set(true);
    io.byte_order.set(None);
    io.consume(usize::MAX);
    if io.writable.get() {
        writers::add(vm, io);
    }
}

fn attach_stream(vm: &mut Vm, _: Value, io: Io, descriptor: i64, flags: i64) {
    attach(vm, io, descriptor as RawFd, flags as i32);
}

/// Closes the descriptor even if the last of the output can't be written. Threads that wait for it raise IOError.
fn release_stream(vm: &mut Vm, _: Value, io: Io) -> Result<()> {
    let flushed = if io.is_being_written(vm) { Ok(()) } else { io.flush(vm) };
    let has_waiters = match io.state.get() {
        State::Open(descriptor) if io.autoclose.get() || io.waiters.get() > 0 => {
            thread::interrupt_waiters(vm, descriptor)
        }
        _ => false,
    };
    let closed = io.release();
    io.recharge(vm);
    flushed?;
    if has_waiters {
        thread::pass(vm)?;
    }
    outcome(vm, closed).map(drop)
}

fn set_stream_timeout(vm: &mut Vm, _: Value, io: Io, timeout: Nilable<Value>) -> Result<()> {
    io.timeout.set(timeout.0.map(|timeout| thread::to_interval(vm, timeout)).transpose()?);
    Ok(())
}

fn stream_state(vm: &mut Vm, _: Value, io: Io) -> Sym {
    vm.sym(match io.state.get() {
        State::Uninitialized => "uninitialized",
        State::Open(_) => "open",
        State::Closed => "closed",
    })
}

fn stream_reads(_vm: &mut Vm, _: Value, io: Io) -> bool {
    io.readable.get()
}

fn stream_writes(_vm: &mut Vm, _: Value, io: Io) -> bool {
    io.writable.get()
}

fn set_stream_encoding(
    vm: &mut Vm,
    _: Value,
    io: Io,
    external: Value,
    decodes: bool,
    is_universal: bool,
    encodes: bool,
) -> Result<()> {
    let external = external.non_nil().map(|external| encoding::to_encoding(vm, external)).transpose()?;
    if io.external.replace(external) != external {
        io.byte_order.set(None);
    }
    io.has_universal_newlines.set(is_universal);
    io.decodes.set(decodes);
    io.encodes.set(encodes);
    Ok(())
}

/// Empties the buffers, so that the descriptor, which it answers, can be used directly.
fn settle_stream(vm: &mut Vm, _: Value, io: Io) -> Result<i64> {
    io.flush(vm)?;
    io.unread();
    fileno(vm, io)
}

fn change_stream_class(vm: &mut Vm, _: Value, io: Io, model: Io) {
    io.value().set_class_word(vm.real_class_of(model).value());
}

fn seek(vm: &mut Vm, io: Io, offset: i64, whence: i64) -> Result<i64> {
    io.flush(vm)?;
    calls::lseek(&fileno(vm, io)?, &offset, &whence).map_err(|error| io.error(vm, error, "rb_io_seek"))
}

fn seek_stream(vm: &mut Vm, _: Value, io: Io, offset: i64, whence: i64) -> Result<i64> {
    let ahead = if whence == libc::SEEK_CUR.into() { io.buffered() as i64 } else { 0 };
    let position = seek(vm, io, offset.saturating_sub(ahead), whence)?;
    io.consume(usize::MAX);
    if position == 0 {
        io.byte_order.set(None);
    }
    Ok(position)
}

fn position(vm: &mut Vm, io: Io) -> Result<i64> {
    Ok(seek(vm, io, 0, libc::SEEK_CUR.into())? - io.buffered() as i64)
}

fn fileno(vm: &mut Vm, io: Io) -> Result<i64> {
    io.descriptor(vm).map(i64::from)
}

fn is_closed(vm: &mut Vm, io: Io) -> Result<bool> {
    if io.state.get() == State::Closed { Ok(true) } else { io.descriptor(vm).map(|_| false) }
}

fn sync(vm: &mut Vm, io: Io) -> Result<bool> {
    io.descriptor(vm).map(|_| io.writer(vm).sync.get())
}

fn set_sync(vm: &mut Vm, io: Io, sync: Value) -> Result<Value> {
    io.descriptor(vm)?;
    io.writer(vm).sync.set(sync.is_truthy());
    Ok(sync)
}

fn is_autoclose(vm: &mut Vm, io: Io) -> Result<bool> {
    io.descriptor(vm).map(|_| io.autoclose.get())
}

fn set_autoclose(vm: &mut Vm, io: Io, autoclose: Value) -> Result<Value> {
    io.descriptor(vm)?;
    io.autoclose.set(autoclose.is_truthy());
    Ok(autoclose)
}
