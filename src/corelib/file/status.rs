//! File::Stat, and the questions about a file that File and FileTest answer.

use std::fs::{self, Metadata};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::time::UNIX_EPOCH;

use crate::corelib::io::stream::Io;
use crate::corelib::system::os::{failure, numbers};
use crate::corelib::system::path::Path;
use crate::eval::native::FromRuby;
use crate::eval::prelude::*;
use crate::platform::{calls, descriptor};

/// None until it is initialized.
#[derive(Default)]
struct Status(Option<Metadata>);

impl Data for Status {
    const NAME: &'static str = "File::Stat";

    fn trace(&self, _tracer: &mut Tracer) {}
}

impl Gc<Status> {
    fn metadata(self, vm: &Vm) -> Result<&Metadata> {
        self.get(vm).0.as_ref().ok_or_else(|| vm.type_error("uninitialized File::Stat"))
    }
}

/// A parameter that is a path or an IO, and the status of its file if there is one.
struct Subject(Option<Metadata>);

impl FromRuby for Subject {
    fn from_ruby(vm: &mut Vm, value: Value) -> Result<Subject> {
        let io = if value.is::<RString>() { None } else { vm.try_convert::<Io>(value, "to_io")? };
        Ok(Subject(match io {
            Some(io) => descriptor::status(io.descriptor(vm)?).ok(),
            None => fs::metadata(Path::from_ruby(vm, value)?).ok(),
        }))
    }
}

/// Rows for File::Stat.
macro_rules! fields {
    (|$status:ident| { $($($name:literal)|+ => $answer:expr,)* }) => {
        methods! { $($($name)|+ => |vm: &mut Vm, this: Gc<Status>| this.metadata(vm).map(|$status| $answer)),* }
    };
}

/// Rows for File::Stat, and rows for FileTest, whose answer for a missing file is false or nil.
macro_rules! questions {
    (|$status:ident| { $($($name:literal)|+ => $answer:expr,)* }) => {[
        fields!(|$status| { $($($name)|+ => $answer,)* }),
        methods! { $($($name)|+ => |_: &mut Vm, _: Value, file: Subject| file.0.map(|$status| $answer).unwrap_or_default()),* },
    ]};
}

const QUESTIONS: [&[Row]; 2] = questions!(|status| {
    "file?" => status.is_file(),
    "directory?" => status.is_dir(),
    "pipe?" => status.file_type().is_fifo(),
    "socket?" => status.file_type().is_socket(),
    "blockdev?" => status.file_type().is_block_device(),
    "chardev?" => status.file_type().is_char_device(),
    "setuid?" => status.mode() & 0o4000 != 0,
    "setgid?" => status.mode() & 0o2000 != 0,
    "sticky?" => status.mode() & 0o1000 != 0,
    "size?" => Some(status.size() as i64).filter(|&size| size > 0),
    "owned?" => calls::geteuid().is_ok_and(|user| user == status.uid().into()),
    "grpowned?" => is_in_group(status.gid()),
    "world_readable?" => (status.mode() & 0o4 != 0).then_some(i64::from(status.mode() & 0o777)),
    "world_writable?" => (status.mode() & 0o2 != 0).then_some(i64::from(status.mode() & 0o777)),
});

const FIELDS: &[Row] = fields!(|status| {
    "dev" => status.dev() as i64,
    "dev_major" => libc::major(status.dev() as _) as usize,
    "dev_minor" => libc::minor(status.dev() as _) as usize,
    "rdev" => status.rdev() as i64,
    "rdev_major" => libc::major(status.rdev() as _) as usize,
    "rdev_minor" => libc::minor(status.rdev() as _) as usize,
    "ino" => dashu_int::IBig::from(status.ino()),
    "mode" => i64::from(status.mode()),
    "nlink" => status.nlink() as i64,
    "uid" => i64::from(status.uid()),
    "gid" => i64::from(status.gid()),
    "size" => status.size() as i64,
    "blksize" => status.blksize() as i64,
    "blocks" => status.blocks() as i64,
    "zero?" => status.size() == 0,
    "symlink?" => status.is_symlink(),
});

const FILE_TESTS: &[Row] = methods! {
    "exist?" => |_: &mut Vm, _: Value, file: Subject| file.0.is_some(),
    "zero?" | "empty?" => |_: &mut Vm, _: Value, file: Subject| file.0.is_some_and(|status| status.size() == 0),
    "symlink?" => |_: &mut Vm, _: Value, path: Path| path.as_ref().is_symlink(),
    "identical?" => is_identical,
    "size" => size,
    "readable?" => permits::<{ libc::R_OK }, { libc::AT_EACCESS }>,
    "writable?" => permits::<{ libc::W_OK }, { libc::AT_EACCESS }>,
    "executable?" => permits::<{ libc::X_OK }, { libc::AT_EACCESS }>,
    "readable_real?" => permits::<{ libc::R_OK }, 0>,
    "writable_real?" => permits::<{ libc::W_OK }, 0>,
    "executable_real?" => permits::<{ libc::X_OK }, 0>,
};

pub fn install(vm: &mut Vm) {
    let [status_questions, file_questions] = QUESTIONS;
    let file_test = vm.define_module(vm.classes.object, "FileTest");
    for rows in [file_questions, FILE_TESTS] {
        vm.define_module_functions(file_test, rows);
        vm.define_singleton_methods(vm.classes.file, rows);
    }
    let class = vm.define_class(vm.classes.file, "Stat", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, Status::default()).into()));
    vm.define_methods(class, status_questions);
    vm.define_methods(class, FIELDS);
    vm.define_private_methods(
        class,
        methods! { "initialize" => initialize, "initialize_copy" => initialize_copy, "instant" => instant },
    );
    vm.define_singleton_methods(vm.classes.file, methods! { "stat" => stat, "lstat" => lstat });
    vm.define_methods(vm.classes.io, methods! { "stat" => io_stat });
}

fn is_in_group(group: u32) -> bool {
    calls::getegid().is_ok_and(|own| own == group.into()) || crate::platform::process::groups().contains(&group)
}

fn permits<const ACCESS: i32, const FLAGS: i32>(_vm: &mut Vm, _: Value, path: Path) -> bool {
    calls::faccessat(&libc::AT_FDCWD.into(), &path, &ACCESS.into(), &FLAGS.into()).is_ok()
}

fn is_identical(_vm: &mut Vm, _: Value, one: Subject, other: Subject) -> bool {
    one.0.zip(other.0).is_some_and(|(one, other)| (one.dev(), one.ino()) == (other.dev(), other.ino()))
}

fn size(vm: &mut Vm, _: Value, file: Value) -> Result<i64> {
    let status = match Subject::from_ruby(vm, file)?.0 {
        Some(status) => status,
        None => Path::from_ruby(vm, file).and_then(|path| status_of(vm, &path, "rb_file_s_size"))?,
    };
    Ok(status.size() as i64)
}

fn status_of(vm: &mut Vm, path: &Path, operation: &str) -> Result<Metadata> {
    fs::metadata(path).map_err(|error| failure(vm, error, operation, [path.text]))
}

fn wrap(vm: &mut Vm, status: Metadata) -> Result<Gc<Status>> {
    vm.class_at("File::Stat").map(|class| vm.new_data(class, Status(Some(status))))
}

fn stat(vm: &mut Vm, _: Value, path: Path) -> Result<Gc<Status>> {
    status_of(vm, &path, "rb_file_s_stat").and_then(|status| wrap(vm, status))
}

fn lstat(vm: &mut Vm, _: Value, path: Path) -> Result<Gc<Status>> {
    let status = fs::symlink_metadata(&path).map_err(|error| failure(vm, error, "rb_file_s_lstat", [path.text]))?;
    wrap(vm, status)
}

fn io_stat(vm: &mut Vm, io: Io) -> Result<Gc<Status>> {
    let status = descriptor::status(io.descriptor(vm)?).map_err(|error| io.error(vm, error, "rb_io_stat"))?;
    wrap(vm, status)
}

fn initialize(vm: &mut Vm, this: Gc<Status>, path: Path) -> Result<()> {
    this.get_mut(vm).0 = Some(status_of(vm, &path, "rb_stat_init")?);
    Ok(())
}

fn initialize_copy(vm: &mut Vm, this: Mut<Gc<Status>>, original: Gc<Status>) {
    this.0.get_mut(vm).0 = original.get(vm).0.clone();
}

/// The seconds and nanoseconds of one of the file's times, or nil if the file system doesn't keep it.
fn instant(vm: &mut Vm, this: Gc<Status>, which: Sym) -> Result<Option<RArray>> {
    let status = this.metadata(vm)?;
    let since_epoch = match vm.name_of(which) {
        b"access" => Some([status.atime(), status.atime_nsec()]),
        b"modification" => Some([status.mtime(), status.mtime_nsec()]),
        b"change" => Some([status.ctime(), status.ctime_nsec()]),
        _ => {
            let birth = status.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            birth.map(|birth| [birth.as_secs() as i64, birth.subsec_nanos().into()])
        }
    };
    Ok(since_epoch.map(|parts| numbers(vm, parts)))
}
