//! RFC 3986's URI references. Ruby departs from the RFC in two ways: a query may hold any character but "#", and a
//! path that follows a scheme without a slash is, with its query, the opaque part.

use std::net::Ipv6Addr;

use bstr::ByteSlice;

use crate::stdlib::escape::percent;

#[derive(Default)]
pub struct Parts<'text> {
    pub scheme: Option<&'text [u8]>,
    pub userinfo: Option<&'text [u8]>,
    pub host: Option<&'text [u8]>,
    pub port: Option<&'text [u8]>,
    pub path: Option<&'text [u8]>,
    pub opaque: Option<&'text [u8]>,
    pub query: Option<&'text [u8]>,
    pub fragment: Option<&'text [u8]>,
}

pub fn split(text: &[u8]) -> Option<Parts<'_>> {
    let mut parts = Parts::default();
    let mut rest;
    (rest, parts.fragment) = cut(text, b'#');
    if let Some(end) = rest.iter().position(|byte| matches!(byte, b':' | b'/' | b'?'))
        && rest[end] == b':'
    {
        parts.scheme = Some(&rest[..end]);
        rest = &rest[end + 1..];
    }
    let (mut path, query) = cut(rest, b'?');
    if let Some(network_path) = path.strip_prefix(b"//") {
        let authority;
        (authority, path) = network_path.split_at(network_path.find_byte(b'/').unwrap_or(network_path.len()));
        split_authority(authority, &mut parts)?;
    }
    if parts.scheme.is_some() && !path.is_empty() && !path.starts_with(b"/") {
        parts.opaque = Some(rest);
    } else {
        parts.path = Some(path);
        parts.query = query;
    }
    let is_valid = parts.scheme.is_none_or(is_scheme)
        && is_made_of(path, b":@/")
        && parts.fragment.is_none_or(|fragment| is_made_of(fragment, b":@/?"));
    is_valid.then_some(parts)
}

fn split_authority<'text>(authority: &'text [u8], parts: &mut Parts<'text>) -> Option<()> {
    let mut server = authority;
    if let (userinfo, Some(rest)) = cut(authority, b'@') {
        parts.userinfo = Some(userinfo);
        server = rest;
    }
    let mut host = server;
    if let Some(colon) = server.rfind_byte(b':')
        && !server.ends_with(b"]")
    {
        host = &server[..colon];
        parts.port = Some(&server[colon + 1..]);
    }
    if parts.scheme.is_some() || !authority.is_empty() {
        parts.host = Some(host);
    }
    let is_valid = is_host(host)
        && parts.userinfo.is_none_or(|userinfo| is_made_of(userinfo, b":"))
        && parts.port.is_none_or(|port| port.iter().all(u8::is_ascii_digit));
    is_valid.then_some(())
}

/// What comes before the first `mark`, and what comes after it if there is one.
fn cut(text: &[u8], mark: u8) -> (&[u8], Option<&[u8]>) {
    match text.find_byte(mark) {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}

fn is_scheme(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_alphabetic)
        && text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
}

fn is_host(text: &[u8]) -> bool {
    match text {
        [b'[', b'v', future @ .., b']'] => match cut(future, b'.') {
            (version @ [_, ..], Some(address @ [_, ..])) => {
                version.iter().all(u8::is_ascii_hexdigit) && !address.contains(&b'%') && is_made_of(address, b":")
            }
            _ => false,
        },
        [b'[', address @ .., b']'] => address.to_str().is_ok_and(|address| address.parse::<Ipv6Addr>().is_ok()),
        name => is_made_of(name, b""),
    }
}

/// Whether `text` has only escapes, unreserved characters, sub-delimiters and those of `also`.
fn is_made_of(text: &[u8], also: &[u8]) -> bool {
    let is_allowed =
        |byte: &u8| byte.is_ascii_alphanumeric() || also.contains(byte) || b"-._~%!$&'()*+,;=".contains(byte);
    text.iter().all(is_allowed) && percent::is_well_formed(text)
}
