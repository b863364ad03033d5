//! Each fiber's rounding mode, digit limit and choice of exceptions, and how they apply to a result.

use super::arithmetic::Accuracy;
use super::decimal::{Computed, Decimal, Kind, MOST_DIGITS, Rounding, Trouble};
use crate::eval::prelude::*;

/// The bits of `Modes::exceptions`, which are BigDecimal's constants.
pub const ON_INFINITY: i64 = 1;
pub const ON_NAN: i64 = 2;
pub const ON_UNDERFLOW: i64 = 4;
pub const ON_ZERO_DIVISOR: i64 = 16;

#[derive(Clone, Copy, Default)]
pub struct Modes {
    exceptions: i64,
    pub rounding: Rounding,
    /// The most digits in a result, or 0.
    pub limit: usize,
    /// None until it is first needed. It is here so that an operation looks up one thing.
    class: Option<Class>,
}

impl Data for Modes {
    const NAME: &'static str = "BigDecimal modes";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.class);
    }
}

/// The main fiber's belong to the Vm, and another's to the object that owns its stacks.
fn home(vm: &Vm) -> Gc<Modes> {
    let Some(owner) = vm.context.owner.non_nil() else { return vm.state() };
    vm.variable(owner, "decimal_modes").and_then(Value::cast).unwrap_or_else(|| {
        let modes = vm.new_internal(Modes::default());
        vm.set_variable(owner, "decimal_modes", modes);
        modes
    })
}

/// The exceptions, the rounding mode and the limit.
pub fn get(vm: &mut Vm, _: Value) -> RArray {
    let modes = Modes::current(vm);
    vm.collect_array([modes.exceptions, modes.rounding as i64, modes.limit as i64].map(|number| vm.integer(number)))
}

pub fn set(vm: &mut Vm, _: Value, exceptions: i64, rounding: Value, limit: i64) -> Result<()> {
    let rounding = rounding_from(vm, rounding)?;
    let modes = home(vm).get_mut(vm);
    *modes = Modes { exceptions, rounding, limit: limit.max(0) as usize, ..*modes };
    Ok(())
}

/// Takes one of BigDecimal's constants, or a name.
pub fn rounding_from(vm: &mut Vm, mode: Value) -> Result<Rounding> {
    const NAMES: [(&str, Rounding); 11] = [
        ("up", Rounding::Up),
        ("down", Rounding::Down),
        ("truncate", Rounding::Down),
        ("half_up", Rounding::HalfUp),
        ("default", Rounding::HalfUp),
        ("half_down", Rounding::HalfDown),
        ("ceiling", Rounding::Ceiling),
        ("ceil", Rounding::Ceiling),
        ("floor", Rounding::Floor),
        ("half_even", Rounding::HalfEven),
        ("banker", Rounding::HalfEven),
    ];
    let found = match mode.cast::<Sym>() {
        Some(name) => NAMES.iter().find(|known| known.0.as_bytes() == vm.name_of(name)),
        None => {
            let number = vm.to_integer(mode)?.as_fixnum();
            NAMES.iter().find(|known| Some(known.1 as i64) == number)
        }
    };
    match found {
        Some(&(_, rounding)) => Ok(rounding),
        None => Err(invalid_rounding(vm, mode)),
    }
}

pub fn invalid_rounding(vm: &mut Vm, mode: Value) -> Unwind {
    match vm.stringify(mode) {
        Ok(name) => vm.argument_error(format!("invalid rounding mode ({})", name.text(vm))),
        Err(unwind) => unwind,
    }
}

/// For a number that is NaN or infinite.
pub fn not_finite_error(vm: &Vm, number: &Decimal) -> Unwind {
    vm.float_domain_error(match number.kind() {
        Kind::NaN => "Computation results in 'NaN' (Not a Number)",
        _ if number.is_negative() => "Computation results in '-Infinity'",
        _ => "Computation results in 'Infinity'",
    })
}

/// For a number that was too long to be worked out: for the limit, or for a host that has stopped the program.
pub fn too_long_error(vm: &mut Vm) -> Unwind {
    if let Err(stop) = vm.check_stop() {
        return stop;
    }
    vm.error_at("NoMemoryError", format!("a BigDecimal can't have more than {MOST_DIGITS} digits"))
}

/// For a calculation that would otherwise work a long time before it reached the limit.
pub fn check_length(vm: &mut Vm, _: Value, digits: f64) -> Result<()> {
    if digits > MOST_DIGITS as f64 { Err(too_long_error(vm)) } else { Ok(()) }
}

impl Modes {
    pub fn current(vm: &Vm) -> Modes {
        *home(vm).get(vm)
    }

    pub fn raises(self, exception: i64) -> bool {
        self.exceptions & exception != 0
    }

    /// To `length` digits, or to the limit if that is 0.
    pub fn accuracy(self, length: usize) -> Accuracy {
        Accuracy { length: if length == 0 { self.limit } else { length }, rounding: self.rounding }
    }

    /// The number to go on with, unless the modes ask for an exception.
    pub fn accept(self, vm: &mut Vm, computed: Computed) -> Result<Decimal> {
        match computed {
            Ok(number) => match number.kind() {
                Kind::NaN if self.raises(ON_NAN) => Err(not_finite_error(vm, &number)),
                Kind::Infinite if self.raises(ON_INFINITY) => Err(not_finite_error(vm, &number)),
                _ => Ok(number),
            },
            Err(Trouble::Overflow { is_negative }) => self.accept(vm, Ok(Decimal::infinity(is_negative))),
            Err(Trouble::Underflow { .. }) if self.raises(ON_UNDERFLOW) => {
                Err(vm.float_domain_error("Exponent underflow"))
            }
            Err(Trouble::Underflow { is_negative }) => Ok(Decimal::zero(is_negative)),
            Err(Trouble::TooLong | Trouble::Stopped) => Err(too_long_error(vm)),
        }
    }

    /// As `accept`, and makes the object.
    pub fn finish(self, vm: &mut Vm, computed: Computed) -> Result<Value> {
        let number = self.accept(vm, computed)?;
        self.wrap(vm, number)
    }

    pub fn wrap(self, vm: &mut Vm, number: Decimal) -> Result<Value> {
        let class = match self.class {
            Some(class) => class,
            None => {
                let class = vm.class_at("BigDecimal")?;
                *home(vm).get_mut(vm).class.insert(class)
            }
        };
        vm.reserve(number.buffer_bytes())?;
        Ok(vm.new_data(class, number).value().frozen())
    }
}
