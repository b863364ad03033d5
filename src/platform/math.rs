//! The C library's functions that Rust's lacks or computes less exactly.

use std::ffi::c_int;

// SAFETY: these are the declarations of <math.h>, and each function is defined for every argument.
unsafe extern "C" {
    pub safe fn acosh(x: f64) -> f64;
    pub safe fn asinh(x: f64) -> f64;
    pub safe fn atanh(x: f64) -> f64;
    pub safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    pub safe fn frexp(x: f64, exponent: &mut c_int) -> f64;
    pub safe fn ldexp(x: f64, exponent: c_int) -> f64;
    pub safe fn lgamma_r(x: f64, sign: &mut c_int) -> f64;
    pub safe fn tgamma(x: f64) -> f64;
}
