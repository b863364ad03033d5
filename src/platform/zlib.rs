//! zlib's C interface, as zlib-rs provides it, behind safe functions. The crate's own safe interface can't copy a
//! stream, change its strategy or resynchronise it.

use std::ffi::{CStr, c_int};
use std::ptr;

use libz_rs_sys as z;

/// What zlib answers: one of its `Z_` numbers.
pub type Code = c_int;

const STREAM_SIZE: c_int = size_of::<z::z_stream>() as c_int;

/// A compressor or a decompressor. Between calls it points to no buffer of ours.
pub struct Stream {
    raw: Box<z::z_stream>,
    deflates: bool,
}

impl Stream {
    /// Only a stream that was set up may be ended.
    fn set_up(deflates: bool, start: impl FnOnce(&mut z::z_stream) -> Code) -> Result<Stream, Code> {
        let mut raw = Box::<z::z_stream>::default();
        match start(&mut raw) {
            z::Z_OK => Ok(Stream { raw, deflates }),
            code => Err(code),
        }
    }

    pub fn deflating(level: i32, window_bits: i32, memory_level: i32, strategy: i32) -> Result<Stream, Code> {
        // SAFETY: the stream is blank, and the call checks the numbers.
        Stream::set_up(true, |raw| unsafe {
            let version = z::zlibVersion();
            z::deflateInit2_(raw, level, z::Z_DEFLATED, window_bits, memory_level, strategy, version, STREAM_SIZE)
        })
    }

    pub fn inflating(window_bits: i32) -> Result<Stream, Code> {
        // SAFETY: the stream is blank, and the call checks the number.
        Stream::set_up(false, |raw| unsafe { z::inflateInit2_(raw, window_bits, z::zlibVersion(), STREAM_SIZE) })
    }

    pub fn try_clone(&mut self) -> Result<Stream, Code> {
        let deflates = self.deflates;
        let mut copy = Err(z::Z_STREAM_ERROR);
        // zlib-rs refuses to copy a decompressor that has no buffers.
        self.with_buffers(&[], &mut Vec::new(), 0, |source| {
            // SAFETY: the source is set up in this direction, and the copy is blank.
            copy = Stream::set_up(deflates, |raw| unsafe {
                if deflates { z::deflateCopy(raw, source) } else { z::inflateCopy(raw, source) }
            });
            z::Z_OK
        });
        copy
    }

    pub fn deflates(&self) -> bool {
        self.deflates
    }

    /// Lends the stream `input`, and `room` bytes at the end of `output`. Answers how much of the input `call` used.
    fn with_buffers(
        &mut self,
        input: &[u8],
        output: &mut Vec<u8>,
        room: u32,
        call: impl FnOnce(&mut z::z_stream) -> Code,
    ) -> (usize, Code) {
        let offered = u32::try_from(input.len()).unwrap_or(u32::MAX);
        output.reserve(room as usize);
        self.raw.next_in = input.as_ptr();
        self.raw.avail_in = offered;
        self.raw.next_out = output.spare_capacity_mut().as_mut_ptr().cast();
        self.raw.avail_out = room;
        let code = call(&mut self.raw);
        // SAFETY: zlib has written the part of the room that it no longer counts as available.
        unsafe { output.set_len(output.len() + (room - self.raw.avail_out) as usize) };
        let used = (offered - self.raw.avail_in) as usize;
        self.raw.next_in = ptr::null();
        self.raw.avail_in = 0;
        self.raw.next_out = ptr::null_mut();
        self.raw.avail_out = 0;
        (used, code)
    }

    /// Adds up to `room` bytes to `output`, and answers how much of `input` was used. Only a compressor flushes.
    pub fn run(&mut self, input: &[u8], output: &mut Vec<u8>, room: u32, flush: i32) -> (usize, Code) {
        let deflates = self.deflates;
        // SAFETY: the stream is set up in this direction, and has its buffers.
        self.with_buffers(input, output, room, |raw| unsafe {
            if deflates { z::deflate(raw, flush) } else { z::inflate(raw, z::Z_NO_FLUSH) }
        })
    }

    /// The compressor must have been flushed to the end of a block.
    pub fn set_parameters(&mut self, output: &mut Vec<u8>, level: i32, strategy: i32) -> Code {
        if !self.deflates {
            return z::Z_STREAM_ERROR;
        }
        // SAFETY: the stream is a compressor, and has its buffers.
        self.with_buffers(&[], output, 1024, |raw| unsafe { z::deflateParams(raw, level, strategy) }).1
    }

    /// Skips to the next full flush in `input`, and answers how much that was.
    pub fn synchronize(&mut self, input: &[u8]) -> (usize, Code) {
        if self.deflates {
            return (0, z::Z_STREAM_ERROR);
        }
        // SAFETY: the stream is a decompressor, and has its buffers.
        self.with_buffers(input, &mut Vec::new(), 0, |raw| unsafe { z::inflateSync(raw) })
    }

    pub fn is_at_flush(&mut self) -> bool {
        // SAFETY: the stream is a decompressor.
        !self.deflates && unsafe { z::inflateSyncPoint(&mut *self.raw) } == 1
    }

    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Code {
        let Ok(length) = u32::try_from(dictionary.len()) else { return z::Z_STREAM_ERROR };
        let set = if self.deflates { z::deflateSetDictionary } else { z::inflateSetDictionary };
        // SAFETY: the stream is set up in this direction, and the call copies what it needs of the slice.
        unsafe { set(&mut *self.raw, dictionary.as_ptr(), length) }
    }

    pub fn reset(&mut self) -> Code {
        // SAFETY: the stream is set up in this direction.
        unsafe { if self.deflates { z::deflateReset(&mut *self.raw) } else { z::inflateReset(&mut *self.raw) } }
    }

    /// The bytes in, the bytes out, the checksum and the guess at the kind of data.
    pub fn figures(&self) -> [i64; 4] {
        [self.raw.total_in as i64, self.raw.total_out as i64, self.raw.adler as i64, self.raw.data_type.into()]
    }

    /// What was wrong, if the last error had more to say than its code.
    pub fn message(&self) -> Option<String> {
        // SAFETY: a message is static and terminated.
        (!self.raw.msg.is_null()).then(|| unsafe { CStr::from_ptr(self.raw.msg) }.to_string_lossy().into_owned())
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the stream is set up in this direction, and is not used again.
        unsafe { if self.deflates { z::deflateEnd(&mut *self.raw) } else { z::inflateEnd(&mut *self.raw) } };
    }
}

/// The version of zlib whose interface this is.
pub fn version() -> String {
    // SAFETY: the text is static and terminated.
    unsafe { CStr::from_ptr(z::zlibVersion()) }.to_string_lossy().into_owned()
}
