//! The profiles that the command line asks for. They are written without running any Ruby, since the program may
//! have been stopped, or have filled the heap.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use super::tree::Subject;
use super::{page, render_for, speedscope};
use crate::eval::prelude::*;
use crate::platform::machine::scrub_stack;

#[derive(Default)]
struct Requests {
    files: Vec<(Subject, PathBuf)>,
    /// Lasts until they have been written.
    token: Option<Arc<()>>,
}

impl Data for Requests {
    const NAME: &'static str = "requested profiles";

    fn trace(&self, _tracer: &mut Tracer) {}
}

/// Starts a profile that `write_requested` ends. A bad path is found now, and not after a long run.
pub fn request(vm: &mut Vm, subject: Subject, path: &[u8]) -> Result<()> {
    let name = String::from_utf8_lossy(path).into_owned();
    let path = std::path::absolute(OsStr::from_bytes(path)).map_err(|error| vm.system_error(error, &name))?;
    let requests = vm.state::<Requests>();
    if requests.get(vm).files.iter().any(|other| other.0 == subject || other.1 == path) {
        return Err(vm.argument_error("each kind of profile needs one file of its own"));
    }
    if !may_replace(&path).map_err(|error| vm.system_error(error, &name))? {
        let advice = "Name the profile's file, then the script";
        return Err(vm.argument_error(format!("{name} is not a profile, so it was left alone. {advice}")));
    }
    requests.get_mut(vm).files.push((subject, path));
    requests.get_mut(vm).token.get_or_insert_default();
    super::start(vm, subject)
}

/// What another thread can watch: it is gone once every profile has been written.
pub fn unwritten(vm: &Vm) -> Weak<()> {
    vm.state::<Requests>().get(vm).token.as_ref().map_or_else(Weak::new, Arc::downgrade)
}

/// Whether the file is new, empty or an earlier profile. It fails if the file can't be written.
fn may_replace(path: &Path) -> io::Result<bool> {
    if File::options().append(true).create(true).open(path)?.metadata()?.len() == 0 {
        return Ok(true);
    }
    let mut start = Vec::new();
    File::open(path)?.take(1024).read_to_end(&mut start)?;
    let page_start = page::TEMPLATE.split_inclusive("</title>").next().unwrap_or(page::TEMPLATE);
    let starts = [page_start, speedscope::START, "Time profile of ", "Allocation profile of "];
    Ok(starts.iter().any(|known| start.starts_with(known.as_bytes())))
}

/// A forked child writes none, so that it doesn't replace its parent's.
pub fn write_requested(vm: &mut Vm) {
    let mut requests = std::mem::take(vm.state::<Requests>().get_mut(vm));
    // Time is stopped first, since the other ends with a collection.
    requests.files.sort_by_key(|request| request.0 != Subject::Time);
    for (subject, path) in requests.files.drain(..) {
        scrub_stack();
        let Some(profile) = super::finish(vm, subject).filter(|profile| !profile.is_inherited) else { continue };
        if let Err(error) = fs::write(&path, render_for(&profile, &path)) {
            _ = writeln!(io::stderr(), "balas: can't write the profile {}: {error}", path.display());
        }
    }
}
