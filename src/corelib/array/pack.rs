//! `Array#pack`.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use crate::corelib::support::packing::{POINTEES, low_bits, template_error};
use crate::eval::prelude::*;
use crate::text::template::{Count, Field, Template, digit_shift};
use crate::text::watch::watching;
use crate::text::{Endian, armor, utf8};

pub const METHODS: &[Row] = methods! { "pack" => pack };

fn pack(vm: &mut Vm, this: RArray, template: RString, keywords: Keywords) -> Result<RString> {
    let [buffer] = keywords.only(vm, ["buffer"])?;
    let buffer = buffer.and_then(Value::non_nil).map(|buffer| {
        let refusal = || vm.type_error(format!("buffer must be String, not {}", vm.class_name_of(buffer)));
        buffer.cast::<RString>().ok_or_else(refusal)
    });
    let buffer = buffer.transpose()?;
    let directives = smallvec::SmallVec::<[u8; 32]>::from_slice(template.bytes(vm));
    let mut packer = Packer { items: this, taken: 0, out: Vec::with_capacity(32), pointees: None };
    // Unless the template moves about in it, a buffer needn't be read, so packing into one is not quadratic.
    let rewritten = buffer.filter(|_| directives.iter().any(|letter| matches!(letter, b'@' | b'X')));
    packer.out.extend_from_slice(rewritten.map_or(b"", |buffer| buffer.bytes(vm)));
    let mut encoding = Encoding::US_ASCII;
    for directive in Template(&directives) {
        let (field, count) = directive.map_err(|fault| template_error(vm, fault, "pack", &directives))?;
        encoding = match (field, encoding) {
            (Field::Utf8, Encoding::US_ASCII | Encoding::UTF_8) => Encoding::UTF_8,
            (Field::Base64 | Field::QuotedPrintable | Field::Uuencoded, _) => encoding,
            _ => Encoding::BINARY,
        };
        packer.field(vm, field, count)?;
    }
    let result = match buffer {
        Some(buffer) => {
            vm.check_frozen(buffer)?;
            buffer.splice(vm, if rewritten.is_some() { 0 } else { buffer.len() }..buffer.len(), &packer.out);
            buffer
        }
        None => vm.new_string_in(&packer.out, Encoding::BINARY),
    };
    if encoding != Encoding::BINARY {
        result.set_encoding(encoding);
    }
    if let Some(pointees) = packer.pointees {
        POINTEES.set(vm, result, pointees);
    }
    Ok(result)
}

struct Packer {
    items: RArray,
    taken: usize,
    out: Vec<u8>,
    pointees: Option<RArray>,
}

impl Packer {
    #[inline]
    fn next(&mut self, vm: &Vm) -> Result<Value> {
        self.taken += 1;
        self.items.get(self.taken - 1).ok_or_else(|| vm.argument_error("too few arguments"))
    }

    /// The next item as a String, with nil as an empty one.
    fn next_text(&mut self, vm: &mut Vm) -> Result<RString> {
        self.next(vm)?.non_nil().map_or(Ok(vm.new_string("")), |item| vm.to_string(item))
    }

    /// Packs `count` items, or all that are left.
    #[inline]
    fn each(
        &mut self,
        vm: &mut Vm,
        count: Count,
        write: impl Fn(&mut Self, &mut Vm, Value) -> Result<()>,
    ) -> Result<()> {
        (0..count.or_all(self.items.len().saturating_sub(self.taken)))
            .try_for_each(|_| self.next(vm).and_then(|item| write(self, vm, item)))
    }

    /// Cuts or pads the output to `len` bytes.
    fn resize(&mut self, vm: &mut Vm, len: usize, filler: u8) -> Result<()> {
        vm.reserve(len.saturating_mul(2)).map(|()| self.out.resize(len, filler))
    }

    fn field(&mut self, vm: &mut Vm, field: Field, count: Count) -> Result<()> {
        let len = self.out.len();
        match field {
            Field::Integer { size, endian, .. } => self.each(vm, count, |packer, vm, item| {
                vm.to_integer(item).map(|integer| endian.write(low_bits(integer), size, &mut packer.out))
            }),
            Field::Float { size, endian } => self.each(vm, count, |packer, vm, item| {
                let float = vm.to_f64(item)?;
                endian.write(
                    if size == 4 { (float as f32).to_bits().into() } else { float.to_bits() },
                    size,
                    &mut packer.out,
                );
                Ok(())
            }),
            Field::Utf8 => self.each(vm, count, Self::code_point),
            Field::Compressed => self.each(vm, count, Self::compressed),
            Field::Pointer { counted: false } => {
                self.each(vm, count, |packer, vm, item| packer.pointer(vm, item, None))
            }
            Field::Pointer { counted: true } => {
                self.next(vm).and_then(|item| self.pointer(vm, item, Some(count.or_all(1))))
            }
            Field::Text(letter) => {
                let text = self.next_text(vm)?;
                let width = count.or_all(text.len() + usize::from(letter == b'Z'));
                self.out.extend_from_slice(&text.bytes(vm)[..width.min(text.len())]);
                self.resize(vm, len + width, if letter == b'A' { b' ' } else { 0 })
            }
            Field::Digits { bits, endian } => self.digits(vm, bits, endian, count),
            Field::Base64 | Field::Uuencoded | Field::QuotedPrintable => self.armored(vm, field, count.or_all(1)),
            Field::Forward => self.resize(vm, len + count.or_all(0), 0),
            Field::Absolute => self.resize(vm, count.or_all(0), 0),
            Field::Back => {
                let len = len.checked_sub(count.or_all(0)).ok_or_else(|| vm.argument_error("X outside of string"))?;
                self.resize(vm, len, 0)
            }
        }
    }

    fn code_point(&mut self, vm: &mut Vm, item: Value) -> Result<()> {
        let code = vm.to_integer(item).and_then(|integer| vm.to_i64(integer))?;
        let code =
            i32::try_from(code).and_then(u32::try_from).map_err(|_| vm.range_error("pack(U): value out of range"))?;
        utf8::encode(code, &mut self.out);
        Ok(())
    }

    fn compressed(&mut self, vm: &mut Vm, item: Value) -> Result<()> {
        let number = vm.to_integer(item)?.to_big_integer().and_then(|number| UBig::try_from(number).ok());
        let number = number.ok_or_else(|| vm.argument_error("can't compress negative numbers"))?;
        let digit = |place: usize| (0..7).fold(0, |digit, bit| digit | u8::from(number.bit(7 * place + bit)) << bit);
        self.out.extend((1..number.bit_len().div_ceil(7)).rev().map(|place| 0x80 | digit(place)).chain([digit(0)]));
        Ok(())
    }

    fn pointer(&mut self, vm: &mut Vm, item: Value, least: Option<usize>) -> Result<()> {
        let target = item.non_nil().map(|item| vm.to_string(item)).transpose()?;
        if let Some(target) = target {
            if let Some(least) = least.filter(|&least| target.len() < least) {
                return Err(vm.argument_error(format!("too short buffer for P({} for {least})", target.len())));
            }
            target.value().pin();
            self.pointees.get_or_insert_with(|| vm.new_array()).push(vm, target);
        }
        Endian::NATIVE.write(target.map_or(0, |target| target.value().bits()), size_of::<usize>(), &mut self.out);
        Ok(())
    }

    fn digits(&mut self, vm: &mut Vm, bits: usize, endian: Endian, count: Count) -> Result<()> {
        let (text, start) = (self.next_text(vm)?, self.out.len());
        let wanted = count.or_all(text.len());
        let given = wanted.min(text.len());
        // Ruby pads with a byte for every two missing digits, even binary ones.
        let size = if bits == 4 { wanted.div_ceil(2) } else { given.div_ceil(8) + (wanted - given).div_ceil(2) };
        self.resize(vm, start + size, 0)?;
        for (index, &char) in text.bytes(vm)[..given].iter().enumerate() {
            let digit = if bits == 4 && char.is_ascii_alphabetic() { (char & 15) + 9 } else { char };
            self.out[start + index * bits / 8] |= (digit & ((1 << bits) - 1)) << digit_shift(index, bits, endian);
        }
        Ok(())
    }

    fn armored(&mut self, vm: &mut Vm, field: Field, count: usize) -> Result<()> {
        let item = self.next(vm)?;
        let text = if field == Field::QuotedPrintable { vm.stringify(item) } else { vm.to_string(item) }?;
        vm.reserve(self.out.len() + 4 * text.len())?;
        let (bytes, per_line) = (text.bytes(vm), if count <= 2 { 45 } else { count / 3 * 3 });
        match field {
            Field::Base64 => armor::encode_base64(bytes, (count > 0).then_some(per_line), &mut self.out),
            Field::Uuencoded => armor::encode_uu(bytes, per_line.min(63), &mut self.out),
            _ => watching(vm, bytes.iter().copied(), |bytes| {
                armor::encode_quoted_printable(bytes, if count <= 1 { 72 } else { count }, &mut self.out)
            })?,
        }
        Ok(())
    }
}
