//! Finding a date's fields in a text: by a template, or in the form of ISO 8601 that nearly all such texts have.

use dashu_int::UBig;

use super::template;
use super::zone::{self, Offset, count_digits, decimal};
use crate::corelib::numeric::int::Int;
use crate::corelib::numeric::ratio::Ratio;
use crate::eval::prelude::*;
use crate::text::long;

pub(super) fn install(vm: &Vm) {
    vm.define_primitives(PRIMITIVES);
}

const PRIMITIVES: Primitives = primitives! { "Date":
    "read_template" => template::read,
    "read_common" => read_common,
    "offset_of" => |vm: &mut Vm, _: Value, name: RString| offset_of(vm, name.bytes(vm)),
};

/// The Hash that reading gives, such as `{ mon: 2, mday: 3, zone: "EST" }`.
#[derive(Clone, Copy)]
pub(super) struct Fields<'vm> {
    pub vm: &'vm Vm,
    pub hash: RHash,
}

impl Fields<'_> {
    pub fn get(self, key: &'static str) -> Option<Int> {
        self.hash.get_plain(self.vm, self.vm.sym(key).into())?.cast()
    }

    pub fn set(self, key: &'static str, value: impl Into<Value>) {
        self.hash.set_plain(self.vm, self.vm.sym(key), value);
    }

    pub fn set_zone(self, name: &[u8], encoding: Encoding) {
        self.set("zone", self.vm.new_string_in(name, encoding));
        self.set("offset", offset_of(self.vm, name));
    }
}

fn offset_of(vm: &Vm, zone: &[u8]) -> Value {
    let seconds =
        zone::offset_of(zone).and_then(|offset| Ratio::new(vm, Int::Small(offset.0), Int::Small(Offset::PARTS)).ok());
    seconds.map_or(Value::NIL, |seconds| seconds.simplest(vm))
}

/// None if the host stops the program.
pub(super) fn integer(vm: &Vm, digits: &[u8]) -> Option<Int> {
    if digits.len() <= 18 {
        return Some(Int::Small(decimal(digits)));
    }
    Some(Int::from_wide(vm, long::read(vm, &String::from_utf8_lossy(digits), 10).ok()?))
}

/// `numerator` over ten to the power of `digits`, as a Rational.
pub(super) fn fraction(vm: &Vm, numerator: Int, digits: usize) -> Option<Value> {
    let ratio =
        Ratio::new(vm, numerator, Int::from_wide(vm, long::power(vm, &UBig::from(10_u8), digits).ok()?)).ok()?;
    Some(ratio.wrap(vm))
}

/// Whether `text` starts with `shape`, where 0 stands for any digit.
fn has_shape(text: &[u8], shape: &[u8]) -> bool {
    let fits = |(byte, wanted): (&u8, &u8)| if *wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
    text.len() >= shape.len() && text.iter().zip(shape).all(fits)
}

/// Reads 2001-02-03 and 2001-02-03T04:05:06, which may go on with a fraction and with Z or +07:00. Nil for the rest.
fn read_common(vm: &mut Vm, _: Value, source: RString, allows_space: bool) -> Result<Option<RHash>> {
    let fields = common_fields(vm, source, allows_space);
    vm.check_stop().and(Ok(fields))
}

fn common_fields(vm: &Vm, source: RString, allows_space: bool) -> Option<RHash> {
    let text = source.bytes(vm);
    if !has_shape(text, b"0000-00-00") {
        return None;
    }
    let fields = Fields { vm, hash: vm.new_hash() };
    let set = |key, digits: &[u8]| fields.set(key, Value::fixnum(decimal(digits)));
    set("year", &text[..4]);
    set("mon", &text[5..7]);
    set("mday", &text[8..10]);
    let time = match &text[10..] {
        [] => return Some(fields.hash),
        [b'T', time @ ..] => time,
        [b' ', time @ ..] if allows_space => time,
        _ => return None,
    };
    if !has_shape(time, b"00:00:00") {
        return None;
    }
    set("hour", &time[..2]);
    set("min", &time[3..5]);
    set("sec", &time[6..8]);
    let mut rest = &time[8..];
    if has_shape(rest, b".0") {
        let (digits, after) = rest[1..].split_at(count_digits(&rest[1..]));
        fields.set("sec_fraction", fraction(vm, integer(vm, digits)?, digits.len())?);
        rest = after;
    }
    match rest {
        [] => {}
        [b'Z'] => fields.set_zone(rest, source.encoding()),
        [b'+' | b'-', digits @ ..] if digits.len() == 5 && has_shape(digits, b"00:00") => {
            fields.set_zone(rest, source.encoding());
        }
        _ => return None,
    }
    Some(fields.hash)
}
