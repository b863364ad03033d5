//! Times as text.

use bstr::ByteSlice;

use super::Time;
use super::zone::Kind;
use crate::eval::prelude::*;
use crate::text::strftime::{Error, Moment};

pub(super) fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.time, methods! { "strftime" => strftime, "to_s" => to_text });
}

fn strftime(vm: &mut Vm, this: Time, template: RString) -> Result<RString> {
    // Naming a zone can run the program's code, so it is left alone unless it may be wanted.
    let zone = match this.zone.name.cast::<Sym>() {
        Some(abbreviation) => vm.name_of(abbreviation).to_vec(),
        None if this.zone.kind == Kind::Utc => b"UTC".to_vec(),
        None if this.zone.name.is_nil() || !template.bytes(vm).contains_str("Z") => Vec::new(),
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

fn to_text(vm: &mut Vm, this: Time) -> Result<RString> {
    let template = if this.zone.kind == Kind::Utc { "%Y-%m-%d %H:%M:%S UTC" } else { "%Y-%m-%d %H:%M:%S %z" };
    let (moment, template) = (moment(vm, this, b"")?, vm.new_string_in(template.as_bytes(), Encoding::US_ASCII));
    render(vm, &moment, template)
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
    match moment.format(template.bytes(vm), &mut text) {
        Ok(()) => Ok(vm.new_string_in(&text, template.encoding())),
        Err(Error::Unfinished) => Err(vm.argument_error(format!("invalid format: {}", template.text(vm)))),
        Err(Error::TooWide) => {
            let template = template.bytes(vm).to_vec();
            Err(vm.system_error(std::io::Error::from_raw_os_error(libc::ERANGE), template))
        }
    }
}
