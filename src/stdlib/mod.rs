//! The native parts of the libraries behind `require`. Each runs before its file in `lib/std/`.

mod bigdecimal;
mod csv;
mod date;
mod digest;
mod escape;
mod json;
mod openssl;
mod socket;
mod stringio;
mod strscan;
mod uri;
mod yaml;
mod zlib;

use crate::eval::library::Extension;

pub const EXTENSIONS: &[(&str, Extension)] = &[
    ("bigdecimal", bigdecimal::install),
    ("cgi/escape", escape::install),
    ("csv", csv::install),
    ("date", date::install),
    ("digest", digest::install),
    ("json", json::install),
    ("objspace", crate::inspection::install),
    ("openssl", openssl::install),
    ("psych", yaml::install),
    ("socket", socket::install),
    ("stringio", stringio::install),
    ("strscan", strscan::install),
    ("uri", uri::install),
    ("zlib", zlib::install),
];
