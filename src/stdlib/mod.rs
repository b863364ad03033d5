//! The native parts of the libraries behind `require`. Each runs before its file in `lib/std/`.

mod digest;
mod json;
mod stringio;
mod strscan;

use crate::eval::library::Extension;

pub const EXTENSIONS: &[(&str, Extension)] = &[
    ("digest", digest::install),
    ("json", json::install),
    ("objspace", crate::inspection::install),
    ("stringio", stringio::install),
    ("strscan", strscan::install),
];
