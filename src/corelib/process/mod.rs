//! The part of `Primitive::OS` that deals with processes, the environment and accounts.

mod clock;
mod environment;
mod fork;
mod title;

use std::ffi::{CString, OsStr, OsString};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::corelib::system::note_file_change;
use crate::corelib::system::os::{failure, lacks_descriptors, numbers, outcome, system_string, to_int};
use crate::corelib::thread;
use crate::eval::Cause;
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::platform::accounts::{self, Key};
use crate::platform::process;
use crate::platform::spawn::Setup;
use crate::platform::waiting::RETRY_INTERVAL;

pub use fork::{ChildCare, allow_fork};
pub use title::allow_title;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "OS":
        "spawn" => spawn,
        "exec" => exec,
        "waitpid" => waitpid,
        "exit" => exit,
        "getrlimit" => getrlimit,
        "setrlimit" => setrlimit,
        "getpriority" => getpriority,
        "getgroups" => getgroups,
    "setgroups" => setgroups,
    "initgroups" => initgroups,
        "times" => times,
        "users" => |vm: &mut Vm, _: Value, key: Value| look_up(vm, key, accounts::users),
        "groups" => |vm: &mut Vm, _: Value, key: Value| look_up(vm, key, accounts::groups),
        "uname" => uname,
        "processors" => processors,
        "executable" => executable,
    });
    vm.define_primitives(environment::PRIMITIVES);
    clock::install(vm);
    fork::install(vm);
    title::install(vm);
}

/// A parameter that is a String with no null byte.
struct Text(OsString);

impl FromRuby for Text {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Text> {
        let bytes = vm.to_string(value)?.bytes(vm);
        if bytes.contains(&0) {
            Err(vm.argument_error("string contains null byte"))
        } else {
            Ok(Text(OsStr::from_bytes(bytes).into()))
        }
    }
}

/// Reads a `Primitive::Command`, whose variables have been checked and converted.
fn prepare(vm: &mut Vm, description: Value) -> Result<(Command, Setup, RString)> {
    let field = |vm: &Vm, name: &'static str| Value::from(vm.variable(description, name));
    let text = |vm: &mut Vm, value: Value| Text::from_ruby(vm, value).map(|text| text.0);
    let program: RString = vm.expect(field(vm, "program"))?;
    let mut command = Command::new(text(vm, program.into())?);
    for (index, argument) in vm.expect::<RArray>(field(vm, "arguments"))?.iter().enumerate() {
        let argument = text(vm, argument)?;
        _ = if index == 0 { command.arg0(argument) } else { command.arg(argument) };
    }
    if field(vm, "unsetenv_others").is_truthy() {
        command.env_clear();
    }
    for (name, value) in vm.expect::<RHash>(field(vm, "environment"))?.iter() {
        let name = text(vm, name)?;
        _ = if value.is_nil() { command.env_remove(name) } else { command.env(name, text(vm, value)?) };
    }
    if let Some(folder) = field(vm, "folder").non_nil() {
        command.current_dir(text(vm, folder)?);
    }
    if let Some(group) = field(vm, "group").non_nil() {
        command.process_group(to_int(vm, group)?);
    }
    let mut setup = Setup { umask: field(vm, "umask").as_fixnum().map(|mask| mask as _), ..Setup::default() };
    for (target, source) in vm.expect::<RHash>(field(vm, "descriptors"))?.iter() {
        setup.redirections.push((to_int(vm, target)?, source.non_nil().map(|source| to_int(vm, source)).transpose()?));
    }
    for (resource, limits) in vm.expect::<RHash>(field(vm, "limits"))?.iter() {
        setup.limits.push((vm.to_i64(resource)?, to_limits(vm, vm.expect(limits)?)?));
    }
    Ok((command, setup, program))
}

fn spawn(vm: &mut Vm, _: Value, description: Value) -> Result<i64> {
    let (command, setup, program) = prepare(vm, description)?;
    let mut result = setup.spawn(command);
    if result.as_ref().is_err_and(lacks_descriptors) {
        vm.collect(true, Cause::Limit);
        result = setup.spawn(prepare(vm, description)?.0);
    }
    result.map(i64::from).map_err(|error| failure(vm, error, "", [program]))
}

fn exec(vm: &mut Vm, _: Value, description: Value) -> Result<()> {
    let (command, setup, program) = prepare(vm, description)?;
    Err(failure(vm, setup.exec(command), "", [program]))
}

/// The id and the status of a child that has changed state. Other threads run meanwhile.
fn waitpid(vm: &mut Vm, _: Value, child: Value, flags: Value) -> Result<Option<RArray>> {
    let (child, flags) = (to_int(vm, child)?, to_int(vm, flags)?);
    let notifier = if flags == 0 { process::exit_notifier(child) } else { None };
    loop {
        let found = outcome(vm, process::try_wait(child, flags))?;
        if found.is_some() || flags & libc::WNOHANG != 0 {
            note_file_change(vm);
            return Ok(found.map(|found| numbers(vm, found)));
        }
        match &notifier {
            Some(notifier) => thread::wait_for(vm, &[(notifier.as_raw_fd(), libc::POLLIN)], None)?,
            None => thread::wait_for(vm, &[], Some(RETRY_INTERVAL))?,
        };
    }
}

fn exit(vm: &mut Vm, _: Value, status: Value) -> Result<()> {
    process::exit_now(to_int(vm, status)?)
}

/// Anything too large for a Fixnum is no limit.
fn to_limits(vm: &mut Vm, limits: RArray) -> Result<[u64; 2]> {
    let mut at = |index| {
        vm.to_integer(limits.at(index)).map(|limit| limit.as_fixnum().map_or(libc::RLIM_INFINITY, |limit| limit as u64))
    };
    Ok([at(0)?, at(1)?])
}

fn getrlimit(vm: &mut Vm, _: Value, resource: i64) -> Result<RArray> {
    let limits = outcome(vm, process::limits(resource))?;
    Ok(vm.collect_array(limits.map(|limit| vm.big_integer(limit.into()))))
}

fn setrlimit(vm: &mut Vm, _: Value, resource: i64, limits: RArray) -> Result<()> {
    let limits = to_limits(vm, limits)?;
    outcome(vm, process::set_limits(resource, limits))
}

fn getpriority(vm: &mut Vm, _: Value, kind: i64, who: i64) -> Result<i64> {
    outcome(vm, process::priority(kind, who))
}

fn getgroups(vm: &mut Vm, _: Value) -> RArray {
    numbers(vm, process::groups().into_iter().map(i64::from))
}

fn setgroups(vm: &mut Vm, _: Value, groups: RArray) -> Result<i64> {
    let groups = groups.iter().map(|group| vm.to_i64(group).map(|id| id as u32)).collect::<Result<Vec<u32>>>()?;
    outcome(vm, process::set_groups(&groups))
}

fn initgroups(vm: &mut Vm, _: Value, user: Text, group: i64) -> Result<i64> {
    let user = CString::new(user.0.into_encoded_bytes()).unwrap_or_default();
    outcome(vm, process::set_groups_of(&user, group as u32))
}

fn times(vm: &mut Vm, _: Value) -> RArray {
    vm.collect_array(process::times().map(|seconds| vm.float(seconds)))
}

/// The accounts with a name or an id, or for nil all of them. Each is an Array of its ids, then its texts.
fn look_up(vm: &mut Vm, key: Value, find: fn(Key) -> Vec<accounts::Account>) -> Result<RArray> {
    let found = match key.cast::<RString>() {
        Some(name) => CString::new(name.bytes(vm)).map_or(Vec::new(), |name| find(Key::Name(&name))),
        None if key.is_nil() => find(Key::All),
        None => u32::try_from(vm.to_i64(key)?).map_or(Vec::new(), |id| find(Key::Id(id))),
    };
    Ok(vm.collect_array(found.iter().map(|account| {
        let ids = account.ids.iter().map(|&id| Value::fixnum(id.into()));
        vm.collect_array(ids.chain(account.texts.iter().map(|text| vm.new_string(text).into())))
    })))
}

fn uname(vm: &mut Vm, _: Value) -> RArray {
    vm.collect_array(accounts::system_names().map(|name| vm.new_string(name)))
}

fn processors(_vm: &mut Vm, _: Value) -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn executable(vm: &mut Vm, _: Value) -> Result<RString> {
    outcome(vm, std::env::current_exe()).map(|path| system_string(vm, path))
}
