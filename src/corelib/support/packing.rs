//! What `Array#pack` and `String#unpack` share.

use dashu_int::IBig;

use crate::eval::prelude::*;
use crate::text::template::Fault;

/// The hidden variable in which a packed String keeps what its pointers stand for. A pointer is only
/// ever looked up there, so a program can't use one to read memory.
pub const POINTEES: Hidden<RArray> = Hidden::new("<pointees>");

#[cold]
pub fn template_error(vm: &Vm, fault: Fault, verb: &str, template: &[u8]) -> Unwind {
    let shown = |bytes: &[u8]| -> String {
        let show =
            |&byte: &u8| if matches!(byte, b' '..=b'~') { char::from(byte).into() } else { format!("\\x{byte:02X}") };
        bytes.iter().map(show).collect()
    };
    match fault {
        Fault::Unknown(b'%') => vm.argument_error("% is not supported"),
        Fault::Unknown(letter) => {
            vm.argument_error(format!("unknown {verb} directive '{}' in '{}'", shown(&[letter]), shown(template)))
        }
        Fault::MisplacedModifier(modifier) => {
            vm.argument_error(format!("'{}' allowed only after types sSiIlLqQjJ", shown(&[modifier])))
        }
        Fault::TwoByteOrders => vm.range_error("Can't use both '<' and '>'"),
        Fault::CountTooBig => vm.range_error("pack length too big"),
    }
}

/// The low bits of an Integer, in two's complement.
#[inline]
pub fn low_bits(integer: Value) -> u64 {
    match (integer.as_fixnum(), integer.cast::<Bignum>()) {
        (Some(number), _) => number as u64,
        (_, big) => big.and_then(|big| u64::try_from(&*big & IBig::from(u64::MAX)).ok()).unwrap_or(0),
    }
}
