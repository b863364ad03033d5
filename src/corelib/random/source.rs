//! Turns random words into Floats, bounded Integers and members of Ranges, drawing them in CRuby's order
//! so that a seed gives the same results.

use dashu_int::UBig;

use super::Generator;
use crate::corelib::numeric::int::Int::{self, Small};
use crate::eval::prelude::*;

const TWO_TO_53: f64 = (1u64 << 53) as f64;

#[derive(Clone, Copy)]
pub enum Source {
    Generator(Gc<Generator>),
    /// An object with a `bytes` method, such as SecureRandom.
    Bytes(Value),
}

impl Source {
    #[inline(always)]
    pub fn word(self, vm: &mut Vm) -> Result<u32> {
        match self {
            Source::Generator(generator) => Ok(generator.twister.borrow_mut().word()),
            Source::Bytes(object) => word_from_bytes(vm, object),
        }
    }

    /// At least 0 and less than 1.
    #[inline]
    pub fn fraction(self, vm: &mut Vm) -> Result<f64> {
        let (high, low) = (u64::from(self.word(vm)? >> 5), u64::from(self.word(vm)? >> 6));
        Ok((high << 26 | low) as f64 / TWO_TO_53)
    }

    fn fraction_or_one(self, vm: &mut Vm) -> Result<f64> {
        let bits = u128::from(self.word(vm)?) << 32 | u128::from(self.word(vm)?);
        Ok(((bits * (1 << 53 | 1)) >> 64) as f64 / TWO_TO_53)
    }

    /// Draws as many bits as `most` has, highest first, and starts again as soon as they are too large.
    #[inline]
    pub fn up_to(self, vm: &mut Vm, most: u64) -> Result<u64> {
        let Some(mask) = u64::MAX.checked_shr(most.leading_zeros()) else { return Ok(0) };
        loop {
            let high = if mask >> 32 == 0 { 0 } else { u64::from(self.word(vm)?) << 32 & mask };
            if high <= most
                && let number = (high | u64::from(self.word(vm)?)) & mask
                && number <= most
            {
                return Ok(number);
            }
        }
    }

    /// As `up_to`, for any size. None if `most` is negative.
    #[inline]
    pub fn integer(self, vm: &mut Vm, most: Int) -> Result<Option<Int>> {
        match most {
            _ if most.is_negative() => Ok(None),
            Small(most) => Ok(Some(Small(self.up_to(vm, most as u64)? as i64))),
            _ => self.big_integer(vm, most).map(Some),
        }
    }

    fn big_integer(self, vm: &mut Vm, most: Int) -> Result<Int> {
        let limits = super::words_of(most);
        let mut words: Vec<u32> = Vec::with_capacity(limits.len());
        let mut is_at_limit = true;
        while let Some(&limit) = limits.iter().rev().nth(words.len()) {
            let word = self.word(vm)? & if words.is_empty() { u32::MAX >> limit.leading_zeros() } else { u32::MAX };
            if is_at_limit && word > limit {
                words.clear();
            } else {
                is_at_limit &= word == limit;
                words.push(word);
            }
        }
        Ok(Int::from_wide(vm, UBig::from_be_bytes(&words.into_iter().flat_map(u32::to_be_bytes).collect::<Vec<u8>>())))
    }

    /// A number below `bound`, or within it if it is a Range. None if there is no such number.
    #[inline]
    pub fn within(self, vm: &mut Vm, bound: Value) -> Result<Option<Value>> {
        if let Some(range) = bound.cast() {
            return self.member(vm, range);
        }
        match bound.as_float() {
            Some(float) if !float.is_finite() => Err(domain_error(vm)),
            Some(..0.0) => Ok(None),
            Some(float) => {
                self.fraction(vm).map(|fraction| Some(vm.float(if float == 0.0 { fraction } else { fraction * float })))
            }
            None => {
                let most = vm.convert::<Int>(bound, "to_int")?.minus(vm, Int::ONE);
                Ok(self.integer(vm, most)?.map(Int::value))
            }
        }
    }

    pub fn member(self, vm: &mut Vm, range: RRange) -> Result<Option<Value>> {
        let (first, last, gap) = (range.begin(), range.end(), Small(range.is_exclusive().into()));
        if let (Some(first), Some(last)) = (first.cast::<Int>(), last.cast::<Int>()) {
            let most = last.minus(vm, first).minus(vm, gap);
            return Ok(self.integer(vm, most)?.map(|distance| first.plus(vm, distance).into()));
        }
        if first.is_nil() || last.is_nil() {
            return Err(domain_error(vm));
        }
        let Some(span) = vm.call_if_responds(last, "-", &[first])? else {
            return Err(super::invalid_argument(vm, range.into()));
        };
        let distance = match if span.is_float() { None } else { vm.try_convert::<Int>(span, "to_int")? } {
            Some(span) => {
                let most = span.minus(vm, gap);
                self.integer(vm, most)?.map(Int::value)
            }
            None => match vm.to_f64(span)? {
                span if !span.is_finite() => return self.across_all_floats(vm, range).map(Some),
                span if span > 0.0 => Some(self.fraction_for(vm, range).map(|fraction| vm.float(fraction * span))?),
                span => (span == 0.0 && !range.is_exclusive()).then(|| vm.float(0.0)),
            },
        };
        distance.map(|distance| vm.call(first, Sym::PLUS, &[distance])).transpose()
    }

    fn fraction_for(self, vm: &mut Vm, range: RRange) -> Result<f64> {
        if range.is_exclusive() { self.fraction(vm) } else { self.fraction_or_one(vm) }
    }

    /// For ends whose difference overflows.
    fn across_all_floats(self, vm: &mut Vm, range: RRange) -> Result<Value> {
        let (low, high) = (vm.to_f64(range.begin())? / 2.0, vm.to_f64(range.end())? / 2.0);
        if !(high - low).is_finite() {
            return Err(domain_error(vm));
        }
        self.fraction_for(vm, range).map(|fraction| vm.float((fraction - 0.5) * (high - low) * 2.0 + (high + low)))
    }
}

fn word_from_bytes(vm: &mut Vm, object: Value) -> Result<u32> {
    let bytes = vm.call(object, "bytes", &[Value::fixnum(4)]).and_then(|bytes| vm.expect::<RString>(bytes))?;
    bytes
        .bytes(vm)
        .first_chunk()
        .map(|word| u32::from_le_bytes(*word))
        .ok_or_else(|| vm.range_error("random data too short"))
}

fn domain_error(vm: &mut Vm) -> Unwind {
    vm.system_error(std::io::Error::from_raw_os_error(libc::EDOM), "")
}
