//! A zlib stream between two queues. Ruby feeds the one, pumps, and takes from the other.

use libz_rs_sys as z;
use zlib_rs::crc32::crc32;

use super::queue::Queue;
use crate::corelib::encoding::to_encoding;
use crate::corelib::system::os::{numbers, to_int};
use crate::eval::prelude::*;
use crate::platform::zlib::{Code, Stream};

/// The most that goes in or comes out between two looks at interrupts and the heap limit.
const STEP: usize = 256 * 1024;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "Zlib":
        "deflater" => deflater,
        "inflater" => inflater,
        "copy" => copy,
        "release" => release,
        "reset" => reset,
        "feed" => feed,
        "pump" => pump,
        "take" => take,
        "take_input" => take_input,
        "pass_through" => pass_through,
        "push_back" => push_back,
        "find_end" => find_end,
        "make_room" => make_room,
        "set_dictionary" => set_dictionary,
        "set_parameters" => set_parameters,
        "synchronize" => synchronize,
        "at_flush?" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| with_stream(vm, codec, |s, _, _| s.is_at_flush()),
        "figures" => figures,
        "finished?" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| codec.get(vm).is_finished,
        "pending" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| codec.get(vm).input.len(),
        "buffered" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| codec.get(vm).output.len(),
        "room" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| codec.get(vm).output.spare(),
        "keep_crc" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| codec.get_mut(vm).crc = Some(0),
        "crc" => |vm: &mut Vm, _: Value, codec: Gc<Codec>| codec.get(vm).crc.map(i64::from),
    });
}

#[derive(Default)]
struct Codec {
    /// None once it is closed.
    stream: Option<Stream>,
    input: Queue,
    output: Queue,
    is_finished: bool,
    /// Of the plain bytes so far, for a gzip file.
    crc: Option<u32>,
}

impl Data for Codec {
    const NAME: &'static str = "zlib stream";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        // zlib's tables and window, at their usual sizes.
        let state = self.stream.as_ref().map_or(0, |stream| if stream.deflates() { 384 << 10 } else { 48 << 10 });
        state + self.input.capacity() + self.output.capacity()
    }
}

impl Codec {
    /// Answers zlib's code, and whether another step may get further without more input.
    fn step(&mut self, flush: i32, room: usize) -> (Code, bool) {
        let Some(stream) = &mut self.stream else { return (z::Z_STREAM_ERROR, false) };
        let has_more = self.input.len() > STEP;
        let input = &self.input.bytes()[..self.input.len().min(STEP)];
        let output = self.output.end();
        let before = output.len();
        let (used, code) = stream.run(input, output, room as u32, if has_more { z::Z_NO_FLUSH } else { flush });
        let made = &output[before..];
        if let Some(crc) = &mut self.crc {
            *crc = crc32(*crc, if stream.deflates() { &input[..used] } else { made });
        }
        let can_go_on = made.len() == room || (has_more && used > 0);
        self.input.consume(used);
        (code, can_go_on)
    }
}

fn error(vm: &mut Vm, code: Code, detail: Option<String>) -> Unwind {
    let (class, message) = match code {
        z::Z_NEED_DICT => ("Zlib::NeedDict", "need dictionary"),
        z::Z_DATA_ERROR => ("Zlib::DataError", "data error"),
        z::Z_MEM_ERROR => ("Zlib::MemError", "insufficient memory"),
        z::Z_BUF_ERROR => ("Zlib::BufError", "buffer error"),
        _ => ("Zlib::StreamError", "stream error"),
    };
    vm.error_at(class, detail.as_deref().unwrap_or(message))
}

fn check(vm: &mut Vm, code: Code) -> Result<()> {
    if code == z::Z_OK { Ok(()) } else { Err(error(vm, code, None)) }
}

/// Shows `action` the stream, its input and its output.
fn with_stream<T>(
    vm: &mut Vm,
    codec: Gc<Codec>,
    action: impl FnOnce(&mut Stream, &mut Queue, &mut Queue) -> T,
) -> Result<T> {
    match codec.get_mut(vm) {
        Codec { stream: Some(stream), input, output, .. } => Ok(action(stream, input, output)),
        _ => Err(vm.error_at("Zlib::Error", "stream is not ready")),
    }
}

fn wrap(vm: &mut Vm, stream: std::result::Result<Stream, Code>) -> Result<Gc<Codec>> {
    let stream = stream.map_err(|code| error(vm, code, None))?;
    Ok(vm.new_data(vm.classes.object, Codec { stream: Some(stream), ..Codec::default() }))
}

fn deflater(vm: &mut Vm, _: Value, level: Value, window: Value, memory: Value, strategy: Value) -> Result<Gc<Codec>> {
    let stream = Stream::deflating(to_int(vm, level)?, to_int(vm, window)?, to_int(vm, memory)?, to_int(vm, strategy)?);
    wrap(vm, stream)
}

fn inflater(vm: &mut Vm, _: Value, window: Value) -> Result<Gc<Codec>> {
    let stream = Stream::inflating(to_int(vm, window)?);
    wrap(vm, stream)
}

fn copy(vm: &mut Vm, _: Value, codec: Gc<Codec>) -> Result<Gc<Codec>> {
    vm.reserve(codec.get(vm).buffer_bytes())?;
    let stream = with_stream(vm, codec, |stream, _, _| stream.try_clone())?.map_err(|code| error(vm, code, None))?;
    let Codec { input, output, is_finished, crc, .. } = codec.get(vm);
    let copy = Codec {
        stream: Some(stream),
        input: input.clone(),
        output: output.clone(),
        is_finished: *is_finished,
        crc: *crc,
    };
    Ok(vm.new_data(vm.classes.object, copy))
}

fn release(vm: &mut Vm, _: Value, codec: Gc<Codec>) {
    *codec.get_mut(vm) = Codec::default();
    codec.recharge(vm);
}

fn reset(vm: &mut Vm, _: Value, codec: Gc<Codec>) -> Result<()> {
    let code = with_stream(vm, codec, |stream, _, _| stream.reset())?;
    let state = codec.get_mut(vm);
    *state = Codec { stream: state.stream.take(), crc: state.crc.map(|_| 0), ..Codec::default() };
    check(vm, code)
}

/// Lets `change` add `data` to one of the codec's queues, which can't be borrowed while the String is.
fn add(
    vm: &mut Vm,
    codec: Gc<Codec>,
    queue: fn(&mut Codec) -> &mut Queue,
    data: RString,
    change: impl FnOnce(&mut Queue, &[u8]),
) -> Result<usize> {
    vm.reserve(data.len())?;
    let mut borrowed = std::mem::take(queue(codec.get_mut(vm)));
    change(&mut borrowed, data.bytes(vm));
    let length = borrowed.len();
    *queue(codec.get_mut(vm)) = borrowed;
    codec.recharge(vm);
    Ok(length)
}

/// Answers how much input is waiting.
fn feed(vm: &mut Vm, _: Value, codec: Gc<Codec>, data: RString) -> Result<usize> {
    add(vm, codec, |codec| &mut codec.input, data, |queue, bytes| queue.end().extend_from_slice(bytes))
}

fn push_back(vm: &mut Vm, _: Value, codec: Gc<Codec>, data: RString) -> Result<usize> {
    add(vm, codec, |codec| &mut codec.output, data, Queue::push_front)
}

/// Moves the input to the output as it is.
fn pass_through(vm: &mut Vm, _: Value, codec: Gc<Codec>) {
    let Codec { input, output, .. } = codec.get_mut(vm);
    output.end().extend_from_slice(std::mem::take(input).bytes());
    codec.recharge(vm);
}

fn make_room(vm: &mut Vm, _: Value, codec: Gc<Codec>, bytes: i64) -> Result<()> {
    let bytes = usize::try_from(bytes).unwrap_or(0);
    let output = &codec.get(vm).output;
    if output.spare() < bytes {
        // Growth at least doubles it.
        let growth = bytes.max(output.capacity());
        vm.reserve(growth)?;
        codec.get_mut(vm).output.end().try_reserve(bytes).map_err(|_| vm.memory_error())?;
        codec.recharge(vm);
    }
    Ok(())
}

/// Works until the input runs out or the stream ends. If the output reaches `limit` first, answers true.
fn pump(vm: &mut Vm, this: Value, codec: Gc<Codec>, flush: Value, limit: Nilable<i64>) -> Result<bool> {
    let flush = to_int(vm, flush)?;
    let limit = limit.0.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX);
    loop {
        let Codec { input, output, .. } = codec.get(vm);
        if output.len() >= limit {
            return Ok(true);
        }
        let room = output.len().max(4 * input.len()).clamp(1024, STEP).min(limit - output.len());
        make_room(vm, this, codec, room as i64)?;
        let state = codec.get_mut(vm);
        match state.step(flush, room) {
            (z::Z_STREAM_END, _) => {
                state.is_finished = true;
                return Ok(false);
            }
            (z::Z_OK | z::Z_BUF_ERROR, true) => vm.poll()?,
            (z::Z_OK | z::Z_BUF_ERROR, false) if flush != z::Z_FINISH => return Ok(false),
            (z::Z_OK, false) => return Err(error(vm, z::Z_BUF_ERROR, None)),
            (code, _) => {
                let detail = state.stream.as_ref().and_then(Stream::message).filter(|_| code == z::Z_DATA_ERROR);
                return Err(error(vm, code, detail));
            }
        }
    }
}

/// Up to `most` bytes of the output, in binary unless `encoding` is given.
fn take(vm: &mut Vm, _: Value, codec: Gc<Codec>, most: Nilable<i64>, encoding: Nilable<Value>) -> Result<RString> {
    let encoding = encoding.0.map_or(Ok(Encoding::BINARY), |encoding| to_encoding(vm, encoding))?;
    let most = most.0.and_then(|most| usize::try_from(most).ok()).unwrap_or(usize::MAX);
    vm.reserve(most.min(codec.get(vm).output.len()))?;
    let bytes = codec.get(vm).output.bytes();
    let taken = vm.new_string_in(&bytes[..most.min(bytes.len())], encoding);
    codec.get_mut(vm).output.consume(taken.len());
    codec.recharge(vm);
    Ok(taken)
}

fn take_input(vm: &mut Vm, _: Value, codec: Gc<Codec>) -> RString {
    let input = std::mem::take(&mut codec.get_mut(vm).input);
    codec.recharge(vm);
    vm.new_string_in(input.bytes(), Encoding::BINARY)
}

/// Where in the output the first `separator` ends, of those that end after `searched` bytes.
fn find_end(vm: &mut Vm, _: Value, codec: Gc<Codec>, separator: RString, searched: i64) -> Option<usize> {
    let start = usize::try_from(searched).unwrap_or(0).saturating_sub(separator.len().saturating_sub(1));
    let bytes = codec.get(vm).output.bytes().get(start..)?;
    let found = match separator.bytes(vm) {
        &[byte] => memchr::memchr(byte, bytes),
        separator => memchr::memmem::find(bytes, separator),
    };
    Some(start + found? + separator.len())
}

fn set_dictionary(vm: &mut Vm, _: Value, codec: Gc<Codec>, dictionary: RString) -> Result<()> {
    let dictionary = dictionary.bytes(vm).to_vec();
    let code = with_stream(vm, codec, |stream, _, _| stream.set_dictionary(&dictionary))?;
    check(vm, code)
}

fn set_parameters(vm: &mut Vm, _: Value, codec: Gc<Codec>, level: Value, strategy: Value) -> Result<()> {
    let level = to_int(vm, level)?;
    let strategy = to_int(vm, strategy)?;
    let code = with_stream(vm, codec, |stream, _, output| stream.set_parameters(output.end(), level, strategy))?;
    check(vm, code)
}

/// Drops the input up to the next full flush, and answers whether there was one.
fn synchronize(vm: &mut Vm, _: Value, codec: Gc<Codec>) -> Result<bool> {
    with_stream(vm, codec, |stream, input, _| {
        let (used, code) = stream.synchronize(input.bytes());
        input.consume(used);
        code == z::Z_OK
    })
}

fn figures(vm: &mut Vm, _: Value, codec: Gc<Codec>) -> Result<RArray> {
    with_stream(vm, codec, |stream, _, _| stream.figures()).map(|figures| numbers(vm, figures))
}
