//! Times as text.

use bstr::{ByteSlice, ByteVec};

use super::Time;
use super::zone::{Kind, Zone};
use crate::eval::prelude::*;
use crate::text::long;
use crate::text::strftime::{Error, Moment};

pub(super) fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.time, methods! { "strftime" => strftime, "to_s" => to_text, "inspect" => inspect, "xmlschema" | "iso8601" => xmlschema });
}

fn strftime(vm: &mut Vm, this: Time, template: RString) -> Result<RString> {
    // Naming a zone can run the program's code, so it is left alone unless it may be wanted.
    let zone = match this.zone.name.cast::<Sym>() {
        Some(abbreviation) => vm.name_of(abbreviation).to_vec(),
        None if this.zone.kind == Kind::Utc => b"UTC".to_vec(),
        None if this.zone.name.is_nil() || !template.bytes(vm).contains(&b'Z') => Vec::new(),
        None => {
            let name = vm.call_primitive(
                primitive!("Time.zone_abbreviation"),
                &[this.zone.name, this.wrap(vm, vm.classes.time)],
            )?;
            vm.stringify(name)?.bytes(vm).to_vec()
        }
    };
    let moment = moment(vm, this, &zone)?;
    render(vm, &moment, template)
}

fn to_text(vm: &mut Vm, this: Time) -> RString {
    let mut text = date_and_clock(this, b' ');
    push_zone(&mut text, this.zone, false);
    vm.new_string_in(&text, Encoding::US_ASCII)
}

fn inspect(vm: &mut Vm, this: Time) -> Result<RString> {
    let mut text = date_and_clock(this, b' ');
    if !this.instant.excess.is_nil() {
        let fraction = this.instant.fraction(vm)?;
        for (prefix, part) in [(b' ', fraction.numerator), (b'/', fraction.denominator)] {
            text.push(prefix);
            text.extend(long::text(vm, &part.wide(), 10)?);
        }
    } else if this.instant.nanosecond != 0 {
        push_number(&mut text, b".", this.instant.nanosecond, 9);
        text.truncate(text.trim_end_with(|digit| digit == '0').len());
    }
    push_zone(&mut text, this.zone, true);
    Ok(vm.new_string_in(&text, Encoding::US_ASCII))
}

fn xmlschema(vm: &mut Vm, this: Time, digits: Option<i64>) -> Result<RString> {
    let mut text = date_and_clock(this, b'T');
    match digits.unwrap_or(0) {
        ..=0 => {}
        digits @ 1..=9 => {
            push_number(&mut text, b".", this.instant.nanosecond / 10_i64.pow(9 - digits as u32), digits as usize);
        }
        digits => {
            let template = vm.new_string(format!(".%{digits}N"));
            text.push_str(strftime(vm, this, template)?.bytes(vm));
        }
    }
    if this.zone.kind == Kind::Utc {
        text.push(b'Z');
    } else {
        push_offset(&mut text, this.zone.offset, b":");
    }
    Ok(vm.new_string_in(&text, Encoding::UTF_8))
}

fn date_and_clock(time: Time, between: u8) -> Vec<u8> {
    let civil = time.civil();
    let mut text = Vec::with_capacity(40);
    push_number(&mut text, if civil.year < 0 { b"-" } else { b"" }, civil.year.abs(), 4);
    push_number(&mut text, b"-", civil.month, 2);
    push_number(&mut text, b"-", civil.day, 2);
    push_number(&mut text, &[between], civil.hour, 2);
    push_number(&mut text, b":", civil.minute, 2);
    push_number(&mut text, b":", civil.second, 2);
    text
}

fn push_zone(text: &mut Vec<u8>, zone: Zone, shows_seconds: bool) {
    if zone.kind == Kind::Utc {
        return text.push_str(" UTC");
    }
    text.push(b' ');
    push_offset(text, zone.offset, b"");
    if shows_seconds && zone.offset % 60 != 0 {
        push_number(text, b"", (zone.offset.abs() % 60).into(), 2);
    }
}

fn push_offset(text: &mut Vec<u8>, offset: i32, separator: &[u8]) {
    let minutes = i64::from(offset.abs() / 60);
    push_number(text, if offset < 0 { b"-" } else { b"+" }, minutes / 60, 2);
    push_number(text, separator, minutes % 60, 2);
}

fn push_number(text: &mut Vec<u8>, prefix: &[u8], number: i64, width: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number);
    text.push_str(prefix);
    text.resize(text.len() + width.saturating_sub(digits.len()), b'0');
    text.push_str(digits);
}

fn moment<'zone>(vm: &Vm, time: Time, zone: &'zone [u8]) -> Result<Moment<'zone>> {
    let fraction = time.instant.fraction(vm)?;
    Ok(Moment {
        civil: time.civil(),
        timestamp: time.instant.seconds,
        fraction: (fraction.numerator.wide().into_owned(), fraction.denominator.wide().into_owned()),
        offset: time.zone.offset.into(),
        is_utc: time.zone.kind == Kind::Utc,
        zone,
        is_date: false,
    })
}

pub fn render(vm: &mut Vm, moment: &Moment, template: RString) -> Result<RString> {
    if !template.encoding().is_ascii_compatible() {
        return Err(vm.argument_error("format should have ASCII compatible encoding"));
    }
    let mut text = Vec::with_capacity(template.len() + 32);
    // The text is held twice when it becomes a String.
    match moment.format(vm, template.bytes(vm), vm.heap.pacing.limit() / 2, &mut text) {
        Ok(()) => Ok(vm.new_string_in(&text, template.encoding())),
        Err(Error::TooLong) => Err(vm.memory_error()),
        Err(Error::Stopped(stop)) => Err(stop.into()),
        Err(Error::Unfinished) => Err(vm.argument_error(format!("invalid format: {}", template.text(vm)))),
        Err(Error::TooWide) => {
            let template = template.bytes(vm).to_vec();
            Err(vm.system_error(std::io::Error::from_raw_os_error(libc::ERANGE), template))
        }
    }
}
