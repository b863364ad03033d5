//! The native part of the bigdecimal library. The rest is in `lib/std/bigdecimal.rb`.
//!
//! `decimal`, `arithmetic` and `notation` know nothing of Ruby. `modes` turns what they answer into objects and
//! errors, and the other files are the methods.

mod arithmetic;
mod conversions;
mod decimal;
mod modes;
mod notation;
mod operators;

use decimal::Decimal;

use crate::eval::prelude::*;

type BigDecimal = Gc<Decimal>;

impl Data for Decimal {
    const NAME: &'static str = "BigDecimal";
    const SHARED: bool = true;

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        // Two words are stored inline.
        Some(self.coefficient().as_words()).filter(|words| words.len() > 2).map_or(0, size_of_val)
    }

    fn replica(&self) -> Option<Replica> {
        let number = self.clone();
        Replica::new([], move |_| number.clone())
    }
}

pub fn install(vm: &mut Vm) -> Result<()> {
    let class = vm.define_class(vm.classes.object, "BigDecimal", vm.classes.numeric);
    class.allocator.set(Allocator::Undefined);
    vm.define_methods(class, operators::METHODS);
    vm.define_methods(class, conversions::METHODS);
    vm.define_primitives(primitives! { "BigDecimal":
        "modes" => modes::get,
        "set_modes" => modes::set,
        "check_length" => modes::check_length,
        "parse" => conversions::parse,
        "from_number" => conversions::from_number,
        "digits" => conversions::digits,
        "to_text" => conversions::to_text,
        "exact_power" => operators::exact_power,
    });
    Ok(())
}
