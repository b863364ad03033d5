//! How anchors and tags are spelled.

/// A `%TAG` line: `handle` stands for `prefix`.
pub struct Directive {
    pub handle: String,
    pub prefix: String,
}

const STANDARD_HANDLES: [(&str, &str); 2] = [("!", "!"), ("!!", "tag:yaml.org,2002:")];

fn is_name(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}

pub fn anchor(name: &str) -> Result<String, &'static str> {
    match name {
        "" => Err("anchor value must not be empty"),
        _ if !is_name(name) => Err("anchor value must contain alphanumerical characters only"),
        _ => Ok(format!("&{name}")),
    }
}

pub fn alias(name: &str) -> Result<String, &'static str> {
    match name {
        "" => Err("alias value must not be empty"),
        _ if !is_name(name) => Err("alias value must contain alphanumerical characters only"),
        _ => Ok(format!("*{name}")),
    }
}

pub fn directive_lines(directives: &[Directive]) -> Result<Vec<String>, &'static str> {
    let mut lines = Vec::new();
    for (index, Directive { handle, prefix }) in directives.iter().enumerate() {
        let problem = match handle.strip_prefix('!') {
            _ if handle.is_empty() => "tag handle must not be empty",
            None => "tag handle must start with '!'",
            _ if !handle.ends_with('!') => "tag handle must end with '!'",
            Some(rest) if !is_name(rest.strip_suffix('!').unwrap_or(rest)) => {
                "tag handle must contain alphanumerical characters only"
            }
            _ if prefix.is_empty() => "tag prefix must not be empty",
            _ if directives[..index].iter().any(|earlier| earlier.handle == *handle) => "duplicate %TAG directive",
            _ => {
                lines.push(format!("%TAG {handle} {}", escaped(prefix)));
                continue;
            }
        };
        return Err(problem);
    }
    Ok(lines)
}

/// Uses the first handle that fits.
pub fn shorthand(tag: &str, directives: &[Directive]) -> Result<String, &'static str> {
    if tag.is_empty() {
        return Err("tag value must not be empty");
    }
    let declared = directives.iter().map(|directive| (directive.handle.as_str(), directive.prefix.as_str()));
    let standard =
        STANDARD_HANDLES.into_iter().filter(|(handle, _)| directives.iter().all(|own| own.handle != *handle));
    for (handle, prefix) in declared.chain(standard) {
        if let Some(suffix) = tag.strip_prefix(prefix).filter(|suffix| !suffix.is_empty()) {
            return Ok(format!("{handle}{}", escaped(suffix)));
        }
    }
    Ok(format!("!<{}>", escaped(tag)))
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_;/?:@&=+$,.~*'()[]".contains(&byte) {
            escaped.push(byte.into());
        } else {
            escaped.push_str(&format!("%{byte:02X}"));
        }
    }
    escaped
}
