//! Writes plain data without making its Nodes. No Ruby code runs meanwhile, so addresses can stand for objects.

use ahash::AHashMap;
use bstr::ByteSlice;

use super::scalar::{Meaning, meaning};
use super::writer::{Collection, Kind, Layout, Names, Scalar, Style, Writer};
use crate::eval::prelude::*;

/// How a String must be written so that it is read back as itself.
fn style_for(text: &[u8], line_width: Option<usize>) -> Style {
    let body = text.strip_suffix(b"\n\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
    let starts_with_punctuation = match bstr::decode_utf8(text) {
        (Some(first), width) => !first.is_alphanumeric() && first != '_' && !text[width..].contains(&b'"'),
        (None, _) => false,
    };
    let looks_octal = text.first() == Some(&b'0')
        && matches!(text.iter().find(|byte| !matches!(byte, b'0'..=b'7')), Some(b'8' | b'9'));
    if body.contains(&b'\n') {
        Style::Literal
    } else if text == b"<<" {
        Style::SingleQuoted
    } else if matches!(text, b"y" | b"Y" | b"n" | b"N") {
        Style::DoubleQuoted
    } else if line_width.is_some_and(|width| text.len() > width && text.chars().count() > width) {
        Style::Folded
    } else if starts_with_punctuation || text.ends_with(b"\n\n") {
        Style::DoubleQuoted
    } else if looks_octal || meaning(text, false) != Meaning::Text {
        Style::SingleQuoted
    } else {
        Style::Plain
    }
}

/// One of the constants in Psych::Nodes::Scalar.
pub fn string_style(vm: &mut Vm, _: Value, text: RString, line_width: Nilable<i64>) -> i64 {
    style_for(text.bytes(vm), line_width.0.and_then(|width| width.try_into().ok())) as i64
}

/// The document for `value`, or nil if any part of it needs Psych::Visitors::YAMLTree.
pub fn plain_dump(vm: &mut Vm, _: Value, value: Value, options: Keywords) -> Result<Option<RString>> {
    let number = |name| options.get(vm, name).and_then(Value::as_fixnum);
    let is_on = |name| options.get(vm, name).is_some_and(Value::is_truthy);
    let mut dumper = Dumper {
        vm,
        writer: Writer::default(),
        line_width: number("line_width").and_then(|width| width.try_into().ok()),
        allows_symbols: is_on("symbols"),
        allows_aliases: is_on("aliases"),
        collections: AHashMap::new(),
        anchor_count: 0,
    };
    let layout = Layout::new(number("indentation").unwrap_or(2), number("line_width").unwrap_or(0), false);
    let samples = [Value::NIL, Value::TRUE, Value::FALSE, Value::fixnum(0), vm.float(0.0), Sym::NEW.into()];
    let classes = samples.map(|sample| vm.class_of(sample));
    let mut classes = classes.into_iter().chain([vm.classes.string, vm.classes.array, vm.classes.hash]);
    if classes.any(|class| vm.find_method(class, "encode_with").is_some()) || !dumper.survey(value)? {
        return Ok(None);
    }
    let written =
        dumper.writer.start_stream(layout).and_then(|()| dumper.writer.start_document(None, Vec::new(), false));
    dumper.check(written)?;
    dumper.value(value)?;
    let written = dumper.writer.end_document(true).and_then(|()| dumper.writer.end_stream());
    dumper.check(written)?;
    Ok(Some(vm.new_string(dumper.writer.take_text())))
}

#[derive(Default)]
struct Sharing {
    /// Anchors are numbered in the order of their first aliases.
    anchor: Option<usize>,
    is_written: bool,
}

struct Dumper<'vm> {
    vm: &'vm Vm,
    writer: Writer,
    line_width: Option<usize>,
    allows_symbols: bool,
    allows_aliases: bool,
    collections: AHashMap<Value, Sharing>,
    anchor_count: usize,
}

impl Dumper<'_> {
    /// Whether all of `value` is plain. Notes which collections appear twice.
    fn survey(&mut self, value: Value) -> Result<bool> {
        let vm = self.vm;
        let class = vm.class_of(value);
        if let Some(text) = value.cast::<RString>() {
            let is_utf8 = text.is_ascii(vm) || text.encoding() == Encoding::UTF_8 && text.is_valid(vm);
            return Ok(class == vm.classes.string && is_utf8);
        }
        if let Some(symbol) = value.cast::<Sym>() {
            let is_utf8 = matches!(vm.symbol_encoding(symbol), Encoding::UTF_8 | Encoding::US_ASCII);
            return Ok(self.allows_symbols && is_utf8 && !vm.name_of(symbol).is_empty());
        }
        if class != vm.classes.array && class != vm.classes.hash {
            return Ok(value.is_integer()
                || value.is_float()
                || [Value::NIL, Value::TRUE, Value::FALSE].contains(&value));
        }
        if let Some(sharing) = self.collections.get_mut(&value) {
            if sharing.anchor.is_none() {
                self.anchor_count += 1;
                sharing.anchor = Some(self.anchor_count);
            }
            return Ok(self.allows_aliases);
        }
        self.collections.insert(value, Sharing::default());
        vm.check_stack()?;
        for child in children(value) {
            if !self.survey(child)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn check(&self, written: std::result::Result<(), &'static str>) -> Result<()> {
        written.map_err(|problem| self.vm.runtime_error(problem))?;
        self.vm.check_stop()?;
        self.check_room(0)
    }

    /// The text is held twice when it becomes a String.
    fn check_room(&self, more: usize) -> Result<()> {
        let size = self.writer.size().saturating_add(more);
        if size > self.vm.heap.pacing.limit() / 2 { Err(self.vm.memory_error()) } else { Ok(()) }
    }

    fn value(&mut self, value: Value) -> Result<()> {
        let vm = self.vm;
        if let Some(text) = value.cast::<RString>() {
            self.string(&text.text(vm))
        } else if let Some(number) = value.as_fixnum() {
            self.word(itoa::Buffer::new().format(number))
        } else if let Some(symbol) = value.cast::<Sym>() {
            self.word(&[":", &vm.text_of(symbol)].concat())
        } else if let Some(number) = value.as_float() {
            match number {
                f64::INFINITY => self.word(".inf"),
                f64::NEG_INFINITY => self.word("-.inf"),
                _ if number.is_nan() => self.word(".nan"),
                _ => self.word(&crate::text::float::to_text(number)),
            }
        } else if let Some(number) = value.cast::<Bignum>() {
            self.word(&String::from_utf8_lossy(&crate::text::long::text(vm, &number, 10)?))
        } else {
            match value {
                Value::NIL => self.word(""),
                Value::TRUE => self.word("true"),
                Value::FALSE => self.word("false"),
                _ => self.collection(value),
            }
        }
    }

    fn word(&mut self, text: &str) -> Result<()> {
        let scalar = Scalar { text, style: Style::Plain, is_untagged_if_plain: true, is_untagged_if_quoted: false };
        let written = self.writer.scalar(Names::default(), scalar);
        self.check(written)
    }

    fn string(&mut self, text: &str) -> Result<()> {
        self.check_room(self.writer.bound_for(text))?;
        let is_untagged = text != "<<";
        let style = style_for(text.as_bytes(), self.line_width);
        let scalar = Scalar { text, style, is_untagged_if_plain: is_untagged, is_untagged_if_quoted: is_untagged };
        let names = Names { anchor: None, tag: (!is_untagged).then(|| libyaml_safer::STR_TAG.into()) };
        let written = self.writer.scalar(names, scalar);
        self.check(written)
    }

    fn collection(&mut self, value: Value) -> Result<()> {
        let mut anchor = None;
        if self.anchor_count > 0
            && let Some(sharing) = self.collections.get_mut(&value)
        {
            anchor = sharing.anchor.map(|number| number.to_string());
            if std::mem::replace(&mut sharing.is_written, true)
                && let Some(anchor) = &anchor
            {
                let written = self.writer.alias(anchor);
                return self.check(written);
            }
        }
        self.vm.check_stack()?;
        let kind = if value.is::<RHash>() { Kind::Mapping } else { Kind::Sequence };
        let collection = Collection { kind, is_flow: false, is_untagged: true };
        let written = self.writer.start_collection(Names { anchor, tag: None }, collection);
        self.check(written)?;
        for child in children(value) {
            self.value(child)?;
        }
        let written = self.writer.end_collection(kind);
        self.check(written)
    }
}

/// An Array's elements, or a Hash's keys and values in turn.
fn children(collection: Value) -> impl Iterator<Item = Value> {
    let elements = collection.cast::<RArray>().into_iter().flat_map(RArray::iter);
    elements.chain(collection.cast::<RHash>().into_iter().flat_map(RHash::iter).flat_map(|(key, value)| [key, value]))
}
