//! Going through a String by bytes, characters, code points, grapheme clusters or lines.

use unicode_segmentation::UnicodeSegmentation;

use crate::corelib::io::globals::Shared;
use crate::corelib::support::chars::{Chars, invalid_bytes_error};
use crate::eval::prelude::*;
use crate::text::watch::watching;

pub const METHODS: &[Row] = methods! {
    "bytes" => |vm: &mut Vm, this: RString, block: Option<Block>| gather(vm, this, block, bytes),
    "chars" => |vm: &mut Vm, this: RString, block: Option<Block>| gather(vm, this, block, chars),
    "codepoints" => |vm: &mut Vm, this: RString, block: Option<Block>| gather(vm, this, block, code_points),
    "grapheme_clusters" => |vm: &mut Vm, this: RString, block: Option<Block>| gather(vm, this, block, clusters),
    "lines" => all_lines,
    "each_byte" => |vm: &mut Vm, this: RString, block: Option<Block>| each(vm, this, block, primitive!("String.string_bytesize"), bytes),
    "each_char" => |vm: &mut Vm, this: RString, block: Option<Block>| each(vm, this, block, primitive!("String.string_length"), chars),
    "each_codepoint" => |vm: &mut Vm, this: RString, block: Option<Block>| {
        each(vm, this, block, primitive!("String.string_length"), code_points)
    },
    "each_grapheme_cluster" => |vm: &mut Vm, this: RString, block: Option<Block>| {
        each(vm, this, block, primitive!("String.string_cluster_count"), clusters)
    },
    "each_line" => each_line,
};

/// The sizes of the enumerators.
pub const PRIMITIVES: Primitives = primitives! { "String":
    "string_bytesize" => |_: &mut Vm, _: Value, string: RString, _: &[Value]| string.len(),
    "string_length" => |vm: &mut Vm, _: Value, string: RString, _: &[Value]| Chars::of(vm, string).count(),
    "string_cluster_count" => |vm: &mut Vm, _: Value, string: RString, _: &[Value]| Ok(cluster_widths(vm, string)?.len()),
};

/// Where the pieces go.
#[derive(Clone, Copy)]
enum Sink {
    Block(Block),
    Array(RArray),
}

impl Sink {
    #[inline(always)]
    fn take(self, vm: &mut Vm, piece: impl Into<Value>) -> Result<()> {
        match self {
            Sink::Block(block) => vm.call_block(block, &[piece.into()]).map(drop),
            Sink::Array(array) => {
                array.push(vm, piece);
                vm.poll()
            }
        }
    }

    /// `string`, or a copy of it that the block can't change.
    fn snapshot(self, vm: &Vm, string: RString) -> RString {
        string.code_range(vm);
        if matches!(self, Sink::Block(_)) && !string.value().is_frozen() { string.duplicate(vm) } else { string }
    }

    fn expect(self, vm: &mut Vm, count: usize) -> Result<()> {
        if let Sink::Array(array) = self {
            vm.reserve(count * size_of::<Value>())?;
            array.reserve(vm, count);
        }
        Ok(())
    }
}

/// Returns the pieces, or yields them if there is a block.
#[inline]
fn gather(
    vm: &mut Vm,
    string: RString,
    block: Option<Block>,
    walk: impl FnOnce(&mut Vm, RString, Sink) -> Result<()>,
) -> Result<Value> {
    let (sink, result) = match block {
        Some(block) => (Sink::Block(block), string.into()),
        None => {
            let array = vm.new_array();
            (Sink::Array(array), array.into())
        }
    };
    walk(vm, string, sink).map(|()| result)
}

#[inline]
fn each(
    vm: &mut Vm,
    string: RString,
    block: Option<Block>,
    size: Primitive,
    walk: impl FnOnce(&mut Vm, RString, Sink) -> Result<()>,
) -> Result<Value> {
    if block.is_some() { gather(vm, string, block, walk) } else { vm.enumerator(&[], Some(size)) }
}

/// Unlike the others, it sees changes that the block makes.
fn bytes(vm: &mut Vm, string: RString, sink: Sink) -> Result<()> {
    sink.expect(vm, string.len())?;
    let mut at = 0;
    while let Some(&byte) = string.bytes(vm).get(at) {
        sink.take(vm, Value::fixnum(byte.into()))?;
        at += 1;
    }
    Ok(())
}

fn chars(vm: &mut Vm, string: RString, sink: Sink) -> Result<()> {
    let (string, mut at) = (sink.snapshot(vm, string), 0);
    sink.expect(vm, Chars::of(vm, string).count())?;
    while at < string.len() {
        let end = at + Chars::of(vm, string).width_at(at);
        sink.take(vm, string.substring(vm, at..end))?;
        at = end;
    }
    Ok(())
}

fn code_points(vm: &mut Vm, string: RString, sink: Sink) -> Result<()> {
    let (string, encoding, mut at) = (sink.snapshot(vm, string), string.encoding(), 0);
    if encoding.is_single_byte() {
        return bytes(vm, string, sink);
    }
    while let Some(rest @ [_, ..]) = string.bytes(vm).get(at..) {
        let (code, width) = encoding.first_char(rest).ok_or_else(|| invalid_bytes_error(vm, encoding))?;
        sink.take(vm, Value::fixnum(code.into()))?;
        at += width;
    }
    Ok(())
}

/// Outside Unicode, and among invalid bytes, each character is a cluster.
fn cluster_widths(vm: &mut Vm, string: RString) -> Result<Vec<usize>> {
    vm.reserve(string.len() * 2 * size_of::<usize>())?;
    let chars = Chars::of(vm, string);
    if !chars.encoding.is_unicode() {
        return Ok(watching(vm, chars.iter().map(<[u8]>::len), Iterator::collect)?);
    }
    // A control character never joins a cluster, so it can stand for invalid bytes.
    let decode = |bytes| chars.encoding.first_char(bytes).and_then(|(code, _)| char::from_u32(code)).unwrap_or('\0');
    let text: String = watching(vm, chars.iter().map(decode), Iterator::collect)?;
    let mut widths = chars.iter().map(<[u8]>::len);
    let clusters = text.graphemes(true).map(|cluster| widths.by_ref().take(cluster.chars().count()).sum::<usize>());
    Ok(watching(vm, clusters, Iterator::collect)?)
}

fn clusters(vm: &mut Vm, string: RString, sink: Sink) -> Result<()> {
    let (string, mut at) = (sink.snapshot(vm, string), 0);
    for width in cluster_widths(vm, string)? {
        let Some(end) = Some(at + width).filter(|&end| end <= string.len()) else { break };
        sink.take(vm, string.substring(vm, at..end))?;
        at = end;
    }
    Ok(())
}

/// The separator that was given, or `$/`.
pub fn line_separator(vm: &mut Vm, given: Option<Value>) -> Result<Option<RString>> {
    let separator = given.unwrap_or_else(|| Shared::of(vm).input_separator.stored());
    separator.non_nil().map(|separator| vm.to_string(separator)).transpose()
}

/// Where a line's text ends, and where its ending does.
type LineEnd = (usize, usize);

fn end_of_line(chars: Chars, separator: &[u8], from: usize) -> Option<LineEnd> {
    chars.find(separator, from).map(|at| (at, at + separator.len()))
}

/// As `end_of_line` for a newline, whose ending includes a carriage return before it.
fn end_at_newline(chars: Chars, from: usize) -> Option<LineEnd> {
    let (text_end, end) = end_of_line(chars, &chars.encoding.encode_ascii(b"\n"), from)?;
    let has_return = chars.bytes[from..text_end].ends_with(&chars.encoding.encode_ascii(b"\r"));
    Some((if has_return { text_end - chars.encoding.unit() } else { text_end }, end))
}

/// The end of the first two newlines in a row, and the end of all those that follow.
fn end_of_paragraph(chars: Chars, mut from: usize) -> Option<(LineEnd, usize)> {
    let blank_line = |at: usize| end_at_newline(chars, at).filter(|line| line.0 == at).map(|line| line.1);
    loop {
        let (text_end, end) = end_at_newline(chars, from)?;
        if let Some(second) = blank_line(end) {
            return Some(((text_end, second), std::iter::successors(Some(second), |&at| blank_line(at)).last()?));
        }
        from = end;
    }
}

fn lines(vm: &mut Vm, string: RString, separator: Option<RString>, chomp: bool, sink: Sink) -> Result<()> {
    let Some(separator) = separator else { return sink.take(vm, string.duplicate(vm)) };
    let is_newline = separator.bytes(vm) == b"\n" && separator.encoding().is_ascii_compatible();
    if !is_newline {
        vm.common_encoding(string, separator)?;
    } else if string.encoding().is_dummy() {
        vm.call_original(separator, "encode", &[crate::corelib::encoding::encoding_object(vm, string.encoding())])?;
        return sink.take(vm, string.duplicate(vm));
    }
    let (string, mut start) = (sink.snapshot(vm, string), 0);
    while start < string.len() {
        let chars = Chars::of(vm, string);
        let found = match separator.bytes(vm) {
            _ if is_newline => end_at_newline(chars, start).map(|line| (line, line.1)),
            [] => end_of_paragraph(chars, start),
            separator => end_of_line(chars, separator, start).map(|line| (line, line.1)),
        };
        let ((text_end, end), next) = found.unwrap_or(((string.len(), string.len()), string.len()));
        sink.take(vm, string.substring(vm, start..if chomp { text_end } else { end }))?;
        start = next;
    }
    Ok(())
}

fn all_lines(
    vm: &mut Vm,
    this: RString,
    given: Option<Value>,
    keywords: Keywords,
    block: Option<Block>,
) -> Result<Value> {
    let chomp = keywords.get(vm, "chomp").is_some_and(Value::is_truthy);
    let separator = line_separator(vm, given)?;
    gather(vm, this, block, |vm, string, sink| lines(vm, string, separator, chomp, sink))
}

fn each_line(
    vm: &mut Vm,
    this: RString,
    given: Option<Value>,
    keywords: Keywords,
    block: Option<Block>,
) -> Result<Value> {
    if block.is_some() {
        return all_lines(vm, this, given, keywords, block);
    }
    line_enumerator(vm, this.into(), given.as_slice(), keywords)
}

/// What `each_line` answers without a block.
pub fn line_enumerator(vm: &mut Vm, receiver: Value, arguments: &[Value], keywords: Keywords) -> Result<Value> {
    let all =
        [vm.sym("each_line").into()].into_iter().chain(arguments.iter().copied()).chain(keywords.0.map(Value::from));
    let call = Call::PLAIN.and_keywords(keywords.0.is_some());
    vm.with_arguments(vm.collect_array(all), |vm, all| vm.call_with(receiver, "to_enum", all, call))
}
