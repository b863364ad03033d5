//! Paths as text: taking them apart and joining them.

use std::ops::Range;

use bstr::ByteSlice;

use crate::corelib::system::os::getcwd;
use crate::corelib::system::path::to_path;
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.define_singleton_methods(
        vm.classes.file,
        methods! {
            "path" => path,
            "basename" => basename,
            "dirname" => dirname,
            "extname" => extname,
            "join" => join,
            "absolute_path" => absolute_path,
            "expand_path" => expand_path,
        },
    );
    vm.define_primitives(primitives! { "File": "to_path" => path });
}

fn path(vm: &mut Vm, _: Value, path: Value) -> Result<RString> {
    to_path(vm, path).map(|text| text.duplicate(vm))
}

fn without_trailing_slashes(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte != b'/').map_or(0, |last| last + 1)]
}

fn leading(path: &[u8], wanted: u8) -> usize {
    path.iter().take_while(|&&byte| byte == wanted).count()
}

/// Where the last component is. That of the root is its slash.
fn last_component(path: &[u8]) -> Range<usize> {
    match without_trailing_slashes(path) {
        [] => 0..path.len().min(1),
        trimmed => trimmed.rfind_byte(b'/').map_or(0, |slash| slash + 1)..trimmed.len(),
    }
}

/// Where a name's extension starts. Leading dots don't start one.
fn extension_start(name: &[u8]) -> usize {
    name.rfind_byte(b'.').filter(|&dot| dot > leading(name, b'.')).unwrap_or(name.len())
}

fn basename(vm: &mut Vm, _: Value, path: Value, suffix: Option<RString>) -> Result<RString> {
    let path = to_path(vm, path)?;
    let name = &path.bytes(vm)[last_component(path.bytes(vm))];
    let name = match suffix.map(|suffix| suffix.bytes(vm)) {
        Some(b".*") => &name[..extension_start(name)],
        Some(suffix) => name.strip_suffix(suffix).filter(|stem| !stem.is_empty()).unwrap_or(name),
        None => name,
    };
    Ok(vm.new_string_in(name, path.encoding()))
}

fn extname(vm: &mut Vm, _: Value, path: Value) -> Result<RString> {
    let path = to_path(vm, path)?;
    let name = &path.bytes(vm)[last_component(path.bytes(vm))];
    Ok(vm.new_string_in(&name[extension_start(name)..], path.encoding()))
}

fn dirname(vm: &mut Vm, _: Value, path: Value, levels: Option<i64>) -> Result<RString> {
    let (path, levels) = (to_path(vm, path)?, levels.unwrap_or(1));
    if levels < 0 {
        return Err(vm.argument_error(format!("negative level: {levels}")));
    }
    let bytes = path.bytes(vm);
    let slashes = leading(bytes, b'/');
    let mut rest = &bytes[slashes..];
    for _ in 0..(levels as usize).min(bytes.len()) {
        rest = without_trailing_slashes(&rest[..last_component(rest).start]);
    }
    let root: &[u8] = match (slashes, rest) {
        (0, []) => b".",
        (0, _) => b"",
        _ => b"/",
    };
    Ok(vm.new_string_joining(&[root, rest], path.encoding()))
}

fn join(vm: &mut Vm, _: Value, parts: &[Value]) -> Result<RString> {
    let mut joined: Option<RString> = None;
    for &part in parts {
        let part = match (part.cast::<RArray>(), part.cast::<RString>()) {
            (Some(array), _) => {
                vm.check_stack()?;
                let inner = |vm: &mut Vm| vm.with_arguments(array, |vm, parts| join(vm, Value::NIL, parts));
                vm.guard_recursion("join", part, Value::NIL, inner)?
                    .ok_or_else(|| vm.argument_error("recursive array"))?
            }
            (_, Some(text)) if text.encoding().is_ascii_compatible() && text.bytes(vm).contains(&0) => {
                return Err(vm.argument_error("string contains null byte"));
            }
            _ => to_path(vm, part)?,
        };
        let Some(path) = joined else {
            joined = Some(part.duplicate(vm));
            continue;
        };
        if part.bytes(vm).starts_with(b"/") {
            let end = without_trailing_slashes(path.bytes(vm)).len();
            path.splice(vm, end..path.len(), b"");
        } else if !path.bytes(vm).ends_with(b"/") {
            path.append(vm, b"/");
        }
        vm.append(path, part)?;
    }
    Ok(joined.unwrap_or_else(|| vm.new_string_in(b"", Encoding::US_ASCII)))
}

/// An absolute path without `.`, `..` or repeated slashes, except those that it starts with.
fn normalize(path: &[u8]) -> Vec<u8> {
    let root = leading(path, b'/');
    let mut normal = path[..root].to_vec();
    for name in path.split(|&byte| byte == b'/') {
        match name {
            b"" | b"." => {}
            b".." => normal.truncate(normal.rfind_byte(b'/').unwrap_or(0).max(root)),
            _ if normal.len() == root => normal.extend(name),
            _ => normal.extend(b"/".iter().chain(name)),
        }
    }
    normal
}

fn resolve(vm: &mut Vm, path: Value, base: Option<Value>, expands_home: bool) -> Result<RString> {
    let path = to_path(vm, path)?;
    let whole = match path.bytes(vm).first().copied() {
        Some(b'/') => path,
        Some(b'~') if expands_home => {
            vm.call_primitive(primitive!("File.expand_home"), &[path.into()]).and_then(|path| vm.expect(path))?
        }
        _ => {
            let base = match base {
                Some(base) => resolve(vm, base, None, expands_home)?,
                None => getcwd(vm, Value::NIL)?,
            };
            let encoding = if base.is_ascii(vm) { path.encoding() } else { vm.common_encoding(base, path)? };
            vm.new_string_joining(&[without_trailing_slashes(base.bytes(vm)), b"/", path.bytes(vm)], encoding)
        }
    };
    Ok(vm.new_string_in(&normalize(whole.bytes(vm)), whole.encoding()))
}

fn absolute_path(vm: &mut Vm, _: Value, path: Value, base: Nilable<Value>) -> Result<RString> {
    resolve(vm, path, base.0, false)
}

fn expand_path(vm: &mut Vm, _: Value, path: Value, base: Nilable<Value>) -> Result<RString> {
    resolve(vm, path, base.0, true)
}
