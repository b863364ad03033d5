//! Complex's representation. The parts can be any real numbers.

use std::f64::consts::PI;

use crate::eval::prelude::*;

pub struct Complex {
    pub real: Value,
    pub imaginary: Value,
}

impl Data for Complex {
    const NAME: &'static str = "Complex";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.real, self.imaginary]);
    }

    fn replica(&self) -> Option<Replica> {
        Replica::new([self.real, self.imaginary], |parts| Complex { real: parts[0], imaginary: parts[1] })
    }
}

pub fn new(space: &Space, real: Value, imaginary: Value) -> Value {
    space.new_data(space.classes.complex, Complex { real, imaginary }).value().frozen()
}

/// The number at an angle of `half_turns × π`, which is exactly on the axis for a right angle.
pub fn from_half_turns(space: &Space, radius: f64, half_turns: f64) -> Value {
    let (sine, cosine) = (half_turns * PI).sin_cos();
    let cosine = if half_turns.fract().abs() == 0.5 { 0.0 } else { radius * cosine };
    new(space, space.float(cosine), space.float(radius * sine))
}
