//! `String#unpack` and `String#unpack1`.

use dashu_int::UBig;

use crate::corelib::support::packing::{POINTEES, template_error};
use crate::eval::prelude::*;
use crate::text::template::{Count, Field, Template, digit_shift};
use crate::text::{Endian, armor, utf8};

pub const METHODS: &[Row] = methods! { "unpack" => unpack, "unpack1" => unpack_first };

fn unpack(vm: &mut Vm, this: RString, template: RString, keywords: Keywords, block: Option<Block>) -> Result<Value> {
    let values = vm.new_array();
    run(vm, this, template, keywords, |vm, value| {
        match block {
            Some(block) => drop(vm.call_block(block, &[value])?),
            None => {
                values.push(vm, value);
                vm.poll()?;
            }
        }
        Ok(true)
    })?;
    Ok(if block.is_some() { Value::NIL } else { values.into() })
}

fn unpack_first(vm: &mut Vm, this: RString, template: RString, keywords: Keywords) -> Result<Value> {
    let mut first = Value::NIL;
    run(vm, this, template, keywords, |_, value| {
        first = value;
        Ok(false)
    })?;
    Ok(first)
}

/// Gives each value to `take`, for as long as that answers true.
#[inline]
fn run(
    vm: &mut Vm,
    string: RString,
    template: RString,
    keywords: Keywords,
    mut take: impl FnMut(&mut Vm, Value) -> Result<bool>,
) -> Result<()> {
    let offset = if keywords.0.is_some() { keywords.only(vm, ["offset"])?[0] } else { None };
    let at = match usize::try_from(offset.map_or(Ok(0), |offset| vm.to_i64(offset))?) {
        Ok(at) if at <= string.len() => at,
        Ok(_) => return Err(vm.argument_error("offset outside of string")),
        Err(_) => return Err(vm.argument_error("offset can't be negative")),
    };
    let directives = smallvec::SmallVec::<[u8; 32]>::from_slice(template.bytes(vm));
    let mut reader = Reader { string, at };
    for directive in Template(&directives) {
        let (field, count) = directive.map_err(|fault| template_error(vm, fault, "unpack", &directives))?;
        vm.check_stop()?;
        let repeats = match (field, count) {
            (Field::Forward | Field::Back | Field::Absolute, _) => reader.seek(vm, field, count).map(|()| 0)?,
            (Field::Integer { .. } | Field::Float { .. }, Count::Exactly(count)) => {
                vm.reserve(count.saturating_mul(size_of::<Value>())).map(|()| count)?
            }
            (Field::Integer { .. } | Field::Float { .. } | Field::Utf8 | Field::Compressed, _)
            | (Field::Pointer { counted: false }, _) => count.or_all(usize::MAX),
            (Field::Digits { .. }, _) => {
                vm.reserve(count.or_all(usize::MAX).min(8 * reader.rest(vm).len())).map(|()| 1)?
            }
            _ => 1,
        };
        // Numbers that were counted on but are not there come out as nil.
        let stand_in = (matches!(field, Field::Integer { .. } | Field::Float { .. }) && count != Count::Star)
            .then_some(Value::NIL);
        for _ in 0..repeats {
            let Some(value) = reader.read(vm, field, count)?.or(stand_in) else { break };
            if !take(vm, value)? {
                return Ok(());
            }
        }
    }
    Ok(())
}

struct Reader {
    string: RString,
    at: usize,
}

impl Reader {
    /// A block may have shortened the String.
    #[inline]
    fn rest<'a>(&self, vm: &'a Vm) -> &'a [u8] {
        self.string.bytes(vm).get(self.at..).unwrap_or_default()
    }

    #[inline]
    fn take<'a>(&mut self, vm: &'a Vm, len: usize) -> Option<&'a [u8]> {
        self.rest(vm).get(..len).inspect(|_| self.at += len)
    }

    fn take_up_to<'a>(&mut self, vm: &'a Vm, most: usize) -> &'a [u8] {
        self.take(vm, most.min(self.rest(vm).len())).unwrap_or_default()
    }

    fn seek(&mut self, vm: &Vm, field: Field, count: Count) -> Result<()> {
        let distance = count.or_all(self.rest(vm).len());
        let (letter, target) = match field {
            Field::Forward => ('x', self.at.checked_add(distance)),
            Field::Back => ('X', self.at.checked_sub(distance)),
            _ => ('@', Some(if count == Count::Absent { 0 } else { distance })),
        };
        let target = target.filter(|&target| target <= self.string.len());
        self.at = target.ok_or_else(|| vm.argument_error(format!("{letter} outside of string")))?;
        Ok(())
    }

    /// One value, or None if the bytes have run out.
    #[inline]
    fn read(&mut self, vm: &Vm, field: Field, count: Count) -> Result<Option<Value>> {
        Ok(match field {
            Field::Integer { size, signed, endian } => self.take(vm, size).map(|bytes| {
                let (bits, unused) = (endian.read(bytes), 64 - 8 * size);
                match i64::try_from(bits) {
                    _ if signed => vm.integer((bits << unused) as i64 >> unused),
                    Ok(number) => vm.integer(number),
                    Err(_) => vm.big_integer(bits.into()),
                }
            }),
            Field::Float { size, endian } => self.take(vm, size).map(|bytes| endian.read(bytes)).map(|bits| {
                vm.float(if size == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) })
            }),
            Field::Utf8 => self.code_point(vm)?.map(|code| Value::fixnum(code.into())),
            Field::Compressed => self.compressed(vm),
            Field::Pointer { counted } => self.pointee(vm, counted.then(|| count.or_all(usize::MAX)))?,
            Field::Text(letter) => Some(vm.new_string_in(self.text(vm, letter, count), Encoding::BINARY).into()),
            Field::Digits { bits, endian } => Some(self.digits(vm, bits, endian, count)?.into()),
            _ => Some(self.armored(vm, field, count)?.into()),
        })
    }

    fn text<'a>(&mut self, vm: &'a Vm, letter: u8, count: Count) -> &'a [u8] {
        let terminator = |bytes| memchr::memchr(0, bytes).filter(|_| letter == b'Z');
        let all = if count == Count::Star { terminator(self.rest(vm)).map_or(usize::MAX, |at| at + 1) } else { 0 };
        let bytes = self.take_up_to(vm, count.or_all(all));
        let end = match letter {
            b'A' => bytes.iter().rposition(|byte| !matches!(byte, b' ' | 0)).map_or(0, |last| last + 1),
            _ => terminator(bytes).unwrap_or(bytes.len()),
        };
        &bytes[..end]
    }

    fn digits(&mut self, vm: &Vm, bits: usize, endian: Endian, count: Count) -> Result<RString> {
        let count = count.or_all(usize::MAX).min(self.rest(vm).len() * 8 / bits);
        let bytes = self.take_up_to(vm, (count * bits).div_ceil(8));
        let mut text = match bits {
            1 => digits_of::<8>(vm, bytes, endian)?,
            _ => digits_of::<2>(vm, bytes, endian)?,
        };
        text.truncate(count);
        Ok(vm.new_string_in(&text, Encoding::US_ASCII))
    }

    /// Surrogates and sequences of up to six bytes are allowed, as `pack` writes them.
    fn code_point(&mut self, vm: &Vm) -> Result<Option<u32>> {
        const LEAST_FOR_WIDTH: [u32; 7] = [0, 0, 0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000];
        let rest = self.rest(vm);
        let Some(width) = rest.first().map(|first| first.leading_ones() as usize) else { return Ok(None) };
        let problem = match self.take(vm, width.max(1)) {
            _ if width == 1 || width > 6 => "malformed UTF-8 character".into(),
            Some(&[ascii]) => return Ok(Some(ascii.into())),
            None => format!("malformed UTF-8 character (expected {width} bytes, given {} bytes)", rest.len()),
            Some(char) if char[1..].iter().any(|byte| byte >> 6 != 2) => "malformed UTF-8 character".into(),
            Some(char) if utf8::decode(char) < LEAST_FOR_WIDTH[width] => "redundant UTF-8 sequence".into(),
            Some(char) => return Ok(Some(utf8::decode(char))),
        };
        Err(vm.argument_error(problem))
    }

    fn compressed(&mut self, vm: &Vm) -> Option<Value> {
        let digits = self.take(vm, self.rest(vm).iter().position(u8::is_ascii)? + 1)?;
        // Eight digits make seven bytes.
        let join = |group: &[u8]| group.iter().fold(0, |bits, digit| bits << 7 | u64::from(digit & 0x7F));
        let bytes: Vec<u8> =
            digits.rchunks(8).flat_map(|group| join(group).to_le_bytes().into_iter().take(7)).collect();
        Some(vm.big_integer(UBig::from_le_bytes(&bytes).into()))
    }

    fn pointee(&mut self, vm: &Vm, len: Option<usize>) -> Result<Option<Value>> {
        let address = match self.take(vm, size_of::<usize>()).map(|bytes| Endian::NATIVE.read(bytes)) {
            None => return Ok(None),
            Some(0) => return Ok(Some(Value::NIL)),
            Some(address) => address,
        };
        let pointees = POINTEES.get(vm, self.string);
        let pointees = pointees.ok_or_else(|| vm.argument_error("no associated pointer"))?;
        let target = pointees.iter().find(|target| target.bits() == address).and_then(Value::cast::<RString>);
        let target = target.ok_or_else(|| vm.argument_error("non associated pointer"))?;
        let len = len.or_else(|| memchr::memchr(0, target.bytes(vm))).unwrap_or(usize::MAX);
        Ok(Some(target.substring(vm, 0..len.min(target.len())).into()))
    }

    fn armored(&mut self, vm: &Vm, field: Field, count: Count) -> Result<RString> {
        let text = self.take_up_to(vm, usize::MAX);
        let bytes = match (field, count) {
            (Field::Base64, Count::Exactly(0)) => {
                armor::decode_strict_base64(text).ok_or_else(|| vm.argument_error("invalid base64"))?
            }
            (Field::Base64, _) => armor::decode_base64(text),
            (Field::Uuencoded, _) => armor::decode_uu(text),
            _ => armor::decode_quoted_printable(text),
        };
        Ok(vm.new_string_in(&bytes, Encoding::BINARY))
    }
}

/// Each byte as `COUNT` binary or hexadecimal digits.
fn digits_of<const COUNT: usize>(vm: &Vm, bytes: &[u8], endian: Endian) -> Result<Vec<u8>> {
    const STRETCH: usize = 1 << 16;
    let bits = 8 / COUNT;
    let shifts: [usize; COUNT] = std::array::from_fn(|index| digit_shift(index, bits, endian));
    let digits = |&byte: &u8| shifts.map(|shift| b"0123456789abcdef"[usize::from(byte) >> shift & ((1 << bits) - 1)]);
    let mut text = Vec::with_capacity(bytes.len());
    for stretch in bytes.chunks(STRETCH) {
        text.extend(stretch.iter().map(digits));
        vm.check_stop()?;
    }
    Ok(text.into_flattened())
}
