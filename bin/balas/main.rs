//! The `balas` executable.

use std::os::unix::ffi::OsStringExt;

fn main() -> std::io::Result<()> {
    let arguments: Vec<Vec<u8>> = std::env::args_os().skip(1).map(OsStringExt::into_vec).collect();
    let (path, text, rest) = match &arguments[..] {
        [flag, code, rest @ ..] if flag == b"-e" => (flag, code.clone(), rest),
        [path, rest @ ..] => (path, std::fs::read(std::ffi::OsString::from_vec(path.clone()))?, rest),
        [] => return Err(std::io::Error::other("usage: balas [-e code | script] [arguments]")),
    };
    let mut interpreter = balas::host::Interpreter::new().ok_or(std::io::ErrorKind::OutOfMemory)?;
    std::process::exit(interpreter.run_script(path, text, rest))
}
