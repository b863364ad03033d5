//! The inner loops of `encode`, `scrub` and `unicode_normalize`. Their options and errors are in Ruby.

use unicode_normalization::UnicodeNormalization;

use crate::corelib::support::chars::invalid_bytes_error;
use crate::eval::prelude::*;
use crate::text::Scan;
use crate::text::transcode::{Codec, Problem};
use crate::text::watch::watching;

pub const PRIMITIVES: Primitives = primitives! { "Encoding":
    "transcodable?" => |_: &mut Vm, _: Value, encoding: Gc<Encoding>| Codec::of(*encoding).is_some(),
    "unicode?" => |_: &mut Vm, _: Value, encoding: Gc<Encoding>| encoding.is_unicode(),
    "incomplete_character?" => |vm: &mut Vm, _: Value, bytes: RString, encoding: Gc<Encoding>| {
        encoding.scan_to_convert(bytes.bytes(vm)) == Scan::Incomplete
    },
    "transcode" => transcode,
    "transcode_replacing" => transcode_replacing,
    "escape_xml" => escape_xml,
    "invalid_span" => invalid_span,
    "unicode_normalize" => normalize,
};

fn bytes_from(vm: &Vm, string: RString, offset: i64) -> &[u8] {
    string.bytes(vm).get(offset as usize..).unwrap_or_default()
}

fn span(vm: &Vm, offset: i64, start: usize, len: usize) -> RArray {
    vm.collect_array([offset + start as i64, len as i64].map(Value::fixnum))
}

fn codecs(vm: &mut Vm, from: Encoding, to: Encoding) -> Result<(Codec, Codec)> {
    Codec::of(from).zip(Codec::of(to)).ok_or_else(|| vm.argument_error("no table for these encodings"))
}

/// Converts `source` to the encoding of `replacement`, which stands in for whatever can't be converted.
fn transcode_replacing(vm: &mut Vm, _: Value, source: RString, replacement: RString) -> Result<RString> {
    let (from, to) = codecs(vm, source.encoding(), replacement.encoding())?;
    let mut reserved = source.len();
    vm.reserve(reserved)?;
    let mut out = Vec::with_capacity(reserved);
    let mut done = 0;
    while let Some((_, place)) = from.convert(vm, bytes_from(vm, source, done), to, &mut out)? {
        if out.len() + replacement.len() > reserved {
            reserved = 2 * (out.len() + replacement.len());
            vm.reserve(reserved)?;
        }
        out.extend_from_slice(replacement.bytes(vm));
        done += place.end as i64;
    }
    Ok(vm.new_string_in(&out, replacement.encoding()))
}

/// Converts `source` from the byte `offset` on, and appends it to `target`, each in its own encoding.
/// Returns nil, or `[offset, length, reason]` for the bytes that stopped it.
fn transcode(vm: &mut Vm, _: Value, source: RString, offset: i64, target: RString) -> Result<Option<RArray>> {
    let (from, to) = codecs(vm, source.encoding(), target.encoding())?;
    vm.reserve(source.len())?;
    let mut out = Vec::new();
    let outcome = from.convert(vm, bytes_from(vm, source, offset), to, &mut out)?;
    target.append(vm, &out);
    Ok(outcome.map(|(problem, place)| {
        let report = span(vm, offset, place.start, place.len());
        let reason = vm.sym(match problem {
            Problem::Invalid => "invalid",
            Problem::Incomplete => "incomplete",
            Problem::Unknown => "unknown",
            Problem::Undefined => "undefined",
        });
        report.push(vm, reason);
        report
    }))
}

/// The result is binary. No encoding that is ASCII-compatible continues a character with one of these bytes.
fn escape_xml(vm: &mut Vm, _: Value, text: RString, escapes_quotes: bool) -> Result<RString> {
    vm.reserve(text.len())?;
    let mut out = Vec::with_capacity(text.len() + 32);
    for &byte in text.bytes(vm) {
        match byte {
            b'&' => out.extend(b"&amp;"),
            b'<' => out.extend(b"&lt;"),
            b'>' => out.extend(b"&gt;"),
            b'"' if escapes_quotes => out.extend(b"&quot;"),
            b'\'' if escapes_quotes => out.extend(b"&apos;"),
            _ => out.push(byte),
        }
    }
    Ok(vm.new_string_in(&out, Encoding::BINARY))
}

/// `[offset, length]` of the next bytes that belong to no character, or nil.
fn invalid_span(vm: &mut Vm, _: Value, string: RString, offset: i64) -> Option<RArray> {
    let (rest, encoding) = (bytes_from(vm, string, offset), string.encoding());
    let start = encoding.valid_up_to(rest);
    let len = if let Scan::Invalid(len) = encoding.scan(&rest[start..]) { len } else { rest.len() - start };
    (len > 0).then(|| span(vm, offset, start, len))
}

fn normalize(vm: &mut Vm, _: Value, string: RString, form: Sym) -> Result<String> {
    let text = str::from_utf8(string.bytes(vm)).map_err(|_| invalid_bytes_error(vm, Encoding::UTF_8))?;
    match vm.name_of(form) {
        b"nfc" => Ok(watching(vm, text.chars(), |chars| chars.nfc().collect())?),
        b"nfd" => Ok(watching(vm, text.chars(), |chars| chars.nfd().collect())?),
        b"nfkc" => Ok(watching(vm, text.chars(), |chars| chars.nfkc().collect())?),
        b"nfkd" => Ok(watching(vm, text.chars(), |chars| chars.nfkd().collect())?),
        _ => Err(vm.argument_error(format!("Invalid normalization form {}.", vm.text_of(form)))),
    }
}
