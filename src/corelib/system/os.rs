//! `Primitive::OS`: system calls on files, for library code. Each raises the Errno exception for its failure.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::fd::RawFd;
use std::os::unix::fs::FileTypeExt;

use super::path::Path;
use crate::corelib::{encoding, thread};
use crate::eval::Cause;
use crate::eval::prelude::*;
use crate::platform::waiting::RETRY_INTERVAL;
use crate::platform::{calls, descriptor};

/// Rows for the functions of `platform::calls`. A message names the paths, and after `@` what CRuby calls the operation.
macro_rules! plain_primitives {
    ($owner:literal: $($name:literal => $call:ident($($parameter:ident: $type:ident),*) $(@ $operation:literal)?;)*) => {
        primitives! {$owner: $(
            $name => |vm: &mut Vm, _: Value $(, $parameter: $type)*| {
                let paths: &[Option<RString>] = &[$(Operand::path(&$parameter)),*];
                if paths.iter().any(Option::is_some) {
                    super::note_file_change(vm);
                }
                calls::$call($(&$parameter),*).map_err(|error| {
                    failure(vm, error, concat!("" $(, $operation)?), paths.iter().flatten().copied())
                })
            }
        ),*}
    };
}

trait Operand {
    fn path(&self) -> Option<RString> {
        None
    }
}

impl Operand for i64 {}

impl Operand for Path {
    fn path(&self) -> Option<RString> {
        Some(self.text)
    }
}

const PLAIN_CALLS: Primitives = plain_primitives! {
    "OS":
    "chdir" => chdir(path: Path) @ "dir_chdir0";
    "chmod" => chmod(path: Path, mode: i64) @ "apply2files";
    "chown" => chown(path: Path, user: i64, group: i64) @ "apply2files";
    "chroot" => chroot(path: Path) @ "dir_s_chroot";
    "fchmodat" => fchmodat(folder: i64, path: Path, mode: i64, flags: i64) @ "apply2files";
    "lchown" => lchown(path: Path, user: i64, group: i64) @ "apply2files";
    "link" => link(old: Path, new: Path) @ "rb_file_s_link";
    "mkdir" => mkdir(path: Path, mode: i64) @ "dir_s_mkdir";
    "mkfifo" => mkfifo(path: Path, mode: i64) @ "rb_file_s_mkfifo";
    "rename" => rename(old: Path, new: Path) @ "rb_file_s_rename";
    "rmdir" => rmdir(path: Path) @ "dir_s_rmdir";
    "symlink" => symlink(old: Path, new: Path) @ "rb_file_s_symlink";
    "truncate" => truncate(path: Path, length: i64) @ "rb_file_s_truncate";
    "umask" => umask(mask: i64);
    "unlink" => unlink(path: Path) @ "apply2files";

    "close" => close(descriptor: i64);
    "dup2" => dup2(old: i64, new: i64);
    "fchdir" => fchdir(descriptor: i64);
    "fchmod" => fchmod(descriptor: i64, mode: i64);
    "fchown" => fchown(descriptor: i64, user: i64, group: i64);
    "flock" => flock(descriptor: i64, operation: i64);
    "fsync" => fsync(descriptor: i64);
    "ftruncate" => ftruncate(descriptor: i64, length: i64);
    "isatty" => isatty(descriptor: i64);

    "getegid" => getegid();
    "geteuid" => geteuid();
    "getgid" => getgid();
    "getpgid" => getpgid(process: i64);
    "getpid" => getpid();
    "getppid" => getppid();
    "getsid" => getsid(process: i64);
    "getuid" => getuid();
    "setegid" => setegid(group: i64);
    "seteuid" => seteuid(user: i64);
    "setgid" => setgid(group: i64);
    "setregid" => setregid(real: i64, effective: i64);
    "setreuid" => setreuid(real: i64, effective: i64);
    "setpgid" => setpgid(process: i64, group: i64);
    "setpriority" => setpriority(kind: i64, who: i64, priority: i64);
    "setsid" => setsid();
    "setuid" => setuid(user: i64);
};

pub fn install(vm: &mut Vm) {
    vm.define_primitives(PLAIN_CALLS);
    vm.define_primitives(primitives! { "OS":
        "open" => open,
        "pipe" => pipe,
        "fcntl" => fcntl,
        "advise" => advise,
        "entries" => entries,
        "getcwd" => getcwd,
        "readlink" => readlink,
        "realpath" => realpath,
        "set_times" => set_times,
        "strerror" => strerror,
    });
}

/// Raises the Errno exception for `error`, as in "No such file or directory @ rb_sysopen - a.txt".
#[cold]
pub fn failure(vm: &mut Vm, error: io::Error, operation: &str, paths: impl IntoIterator<Item = RString>) -> Unwind {
    let Some(number) = error.raw_os_error() else { return vm.io_error(error.to_string()) };
    let arguments = [Value::fixnum(number.into()), vm.new_string(operation).into(), vm.collect_array(paths).into()];
    vm.call_primitive(primitive!("Exception.system_call_error"), &arguments)
        .map_or_else(|unwind| unwind, |exception| vm.raise(exception))
}

pub fn outcome<T>(vm: &mut Vm, result: io::Result<T>) -> Result<T> {
    result.map_err(|error| failure(vm, error, "", None))
}

pub fn lacks_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// Makes a call that needs new descriptors. If there are none left, collects, which closes unreachable Files.
pub fn with_descriptors<T>(vm: &mut Vm, mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    call().or_else(|error| {
        if !lacks_descriptors(&error) {
            return Err(error);
        }
        vm.collect(true, Cause::Limit);
        call()
    })
}

/// A number that fits C's `int`.
pub fn to_int(vm: &mut Vm, value: Value) -> Result<i32> {
    let number = vm.to_i64(value)?;
    let size = if number < 0 { "small" } else { "big" };
    i32::try_from(number).map_err(|_| vm.range_error(format!("integer {number} too {size} to convert to 'int'")))
}

/// Text from the system, in the default external encoding.
pub fn system_string(vm: &mut Vm, text: impl AsRef<OsStr>) -> RString {
    let encoding = encoding::default_external(vm);
    vm.new_string_in(text.as_ref().as_encoded_bytes(), encoding)
}

pub fn numbers(vm: &Vm, numbers: impl IntoIterator<Item = i64>) -> RArray {
    vm.collect_array(numbers.into_iter().map(|number| vm.integer(number)))
}

pub fn open(vm: &mut Vm, _: Value, path: Path, flags: Value, permissions: i64) -> Result<i64> {
    let flags = to_int(vm, flags)?;
    if flags & libc::O_CREAT != 0 {
        super::note_file_change(vm);
    }
    // Opening a named pipe waits for its other end, which another thread may be about to open.
    let must_not_block = flags & libc::O_NONBLOCK == 0
        && thread::has_other_threads(vm)
        && std::fs::metadata(&path).is_ok_and(|status| status.file_type().is_fifo());
    let flags = if must_not_block { flags | libc::O_NONBLOCK } else { flags };
    loop {
        match with_descriptors(vm, || descriptor::open(&path, flags, permissions as u32)) {
            Err(error) if must_not_block && error.raw_os_error() == Some(libc::ENXIO) => {
                thread::wait_for(vm, &[], Some(RETRY_INTERVAL))?;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => vm.poll()?,
            result => {
                let operation = if flags & libc::O_DIRECTORY == 0 { "rb_sysopen" } else { "dir_initialize" };
                return result.map_err(|error| failure(vm, error, operation, [path.text]));
            }
        }
    }
}

fn pipe(vm: &mut Vm, _: Value) -> Result<RArray> {
    let ends = with_descriptors(vm, descriptor::pipe);
    outcome(vm, ends).map(|ends| numbers(vm, ends))
}

fn fcntl(vm: &mut Vm, _: Value, target: Value, command: Value, argument: Value) -> Result<i64> {
    let (target, command, argument) = (to_int(vm, target)?, to_int(vm, command)?, to_int(vm, argument)?);
    let result = with_descriptors(vm, || descriptor::control(target, command, argument));
    outcome(vm, result)
}

/// False if there is no such advice.
fn advise(vm: &mut Vm, _: Value, target: i64, advice: Sym, offset: i64, length: i64) -> Result<bool> {
    let Some(advice) = descriptor::ADVICE.iter().position(|name| name.as_bytes() == vm.name_of(advice)) else {
        return Ok(false);
    };
    outcome(vm, descriptor::advise(target as RawFd, advice, offset, length)).map(|()| true)
}

/// The names in an open directory, each with whether it is a directory itself, or nil if only `lstat` can tell.
fn entries(vm: &mut Vm, _: Value, folder: i64, encoding: Value) -> Result<RArray> {
    let (encoding, mut found) = (encoding::to_encoding(vm, encoding)?, Vec::new());
    let result = with_descriptors(vm, || {
        descriptor::each_entry(folder as RawFd, |name, kind| found.push((name.to_vec(), kind)))
    });
    outcome(vm, result)?;
    Ok(vm.collect_array(found.iter().map(|(name, kind)| {
        let is_folder = (*kind != libc::DT_UNKNOWN).then(|| Value::from(*kind == libc::DT_DIR));
        vm.new_array_from(&[vm.new_string_in(name, encoding).into(), is_folder.into()])
    })))
}

pub fn getcwd(vm: &mut Vm, _: Value) -> Result<RString> {
    super::check_unconfined(vm)?;
    outcome(vm, std::env::current_dir()).map(|folder| system_string(vm, folder))
}

fn readlink(vm: &mut Vm, _: Value, path: Path) -> Result<RString> {
    let target = std::fs::read_link(&path).map_err(|error| failure(vm, error, "rb_readlink", [path.text]))?;
    Ok(system_string(vm, target))
}

fn realpath(vm: &mut Vm, _: Value, path: Path) -> Result<RString> {
    let real = std::fs::canonicalize(&path).map_err(|error| failure(vm, error, "rb_realpath_internal", [path.text]))?;
    Ok(system_string(vm, real))
}

/// `times` holds the seconds and nanoseconds of access, then of modification. If it is empty, both are now.
fn set_times(vm: &mut Vm, _: Value, path: Path, times: RArray, follow_link: bool) -> Result<i64> {
    let mut at = |index| vm.to_i64(times.at(index));
    let times = if times.is_empty() { None } else { Some([[at(0)?, at(1)?], [at(2)?, at(3)?]]) };
    descriptor::set_times(&path, times, follow_link).map_err(|error| failure(vm, error, "apply2files", [path.text]))
}

fn strerror(vm: &mut Vm, _: Value, number: Value) -> Result<RString> {
    let text = io::Error::from_raw_os_error(to_int(vm, number)?).to_string();
    let text = text.rsplit_once(" (os error").map_or(&*text, |(text, _)| text);
    Ok(vm.new_string_in(text.as_bytes(), Encoding::US_ASCII))
}
