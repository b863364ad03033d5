//! Running another program, in a child or in place of this one.

use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;

use super::calls::{self, checked};
use super::process::{limits, set_limits};
use super::{descriptor, signal};

/// What a process does to itself before it runs its program.
#[derive(Default)]
pub struct Setup {
    /// Each descriptor of the program's, and the one of ours that it becomes, or None to close it.
    pub redirections: Vec<(RawFd, Option<RawFd>)>,
    pub umask: Option<libc::mode_t>,
    /// Each resource, with its soft and its hard limit.
    pub limits: Vec<(i64, [u64; 2])>,
}

fn duplicate(descriptor: RawFd, lowest: RawFd) -> io::Result<OwnedFd> {
    let copy = descriptor::control(descriptor, libc::F_DUPFD_CLOEXEC, lowest)?;
    // SAFETY: the copy is new, and nothing else owns it.
    Ok(unsafe { OwnedFd::from_raw_fd(copy as RawFd) })
}

fn flags_of(descriptor: RawFd) -> Option<i32> {
    descriptor::control(descriptor, libc::F_GETFD, 0).ok().map(|flags| flags as i32)
}

impl Setup {
    /// Answers the child's id.
    pub fn spawn(&self, mut command: Command) -> io::Result<u32> {
        let _placeholders = self.apply_to(&mut command)?;
        command.spawn().map(|child| child.id())
    }

    /// Returns only if it fails, and then the process is as it was.
    pub fn exec(&self, mut command: Command) -> io::Error {
        let _placeholders = match self.apply_to(&mut command) {
            Ok(placeholders) => placeholders,
            Err(error) => return error,
        };
        match Snapshot::take(self) {
            Ok(_restores) => command.exec(),
            Err(error) => error,
        }
    }

    fn above_all_targets(&self) -> RawFd {
        self.redirections.iter().map(|(target, _)| target.saturating_add(1)).fold(3, RawFd::max)
    }

    /// Leaves to `command` what it can do itself, since it then starts the child without copying our page tables.
    /// Answers descriptors that occupy the free targets, lest the pipe on which a child reports failure be one.
    fn apply_to(&self, command: &mut Command) -> io::Result<Vec<OwnedFd>> {
        let mut moves = Vec::new();
        for &(target, source) in &self.redirections {
            // Sources are copied out of the way first, so that the order of the moves doesn't matter.
            match (target, source.map(|source| duplicate(source, self.above_all_targets())).transpose()?) {
                (0, Some(copy)) => _ = command.stdin(copy),
                (1, Some(copy)) => _ = command.stdout(copy),
                (2, Some(copy)) => _ = command.stderr(copy),
                other => moves.push(other),
            }
        }
        let ignores_broken_pipes = signal::is_ignored_on_purpose(libc::SIGPIPE);
        if moves.is_empty() && self.umask.is_none() && self.limits.is_empty() && !ignores_broken_pipes {
            return Ok(Vec::new());
        }
        let placeholders = occupy(moves.iter().map(|(target, _)| *target))?;
        let (umask, limits) = (self.umask, self.limits.clone());
        // SAFETY: the closure makes only system calls, and allocates nothing.
        unsafe {
            command.pre_exec(move || {
                for (target, source) in &moves {
                    match source {
                        Some(source) => _ = checked(libc::dup2(source.as_raw_fd(), *target))?,
                        None => _ = libc::close(*target),
                    }
                }
                if let Some(mask) = umask {
                    libc::umask(mask);
                }
                if ignores_broken_pipes {
                    libc::signal(libc::SIGPIPE, libc::SIG_IGN);
                }
                limits.iter().try_for_each(|&(resource, limits)| set_limits(resource, limits))
            });
        }
        Ok(placeholders)
    }
}

fn occupy(targets: impl Iterator<Item = RawFd>) -> io::Result<Vec<OwnedFd>> {
    let free: Vec<RawFd> = targets.filter(|&target| flags_of(target).is_none()).collect();
    if free.is_empty() {
        return Ok(Vec::new());
    }
    let filler = OwnedFd::from(io::pipe()?.0);
    let mut placeholders: Vec<OwnedFd> =
        free.into_iter().flat_map(|target| duplicate(filler.as_raw_fd(), target)).collect();
    placeholders.push(filler);
    Ok(placeholders)
}

/// What `Command::exec` changes on its way. Dropping it changes that back, as far as the system allows.
struct Snapshot {
    /// Each descriptor, with a copy of it and its flags if it is open.
    descriptors: Vec<(RawFd, Option<(OwnedFd, i32)>)>,
    folder: Option<std::path::PathBuf>,
    group: i64,
    umask: i64,
    limits: Vec<(i64, [u64; 2])>,
    _broken_pipe: signal::SavedAction,
}

impl Snapshot {
    fn take(setup: &Setup) -> io::Result<Snapshot> {
        let mut descriptors = Vec::new();
        for &(target, _) in &setup.redirections {
            let copy = |flags| duplicate(target, setup.above_all_targets()).map(|copy| (copy, flags));
            descriptors.push((target, flags_of(target).map(copy).transpose()?));
        }
        let umask = calls::umask(&0)?;
        calls::umask(&umask)?;
        Ok(Snapshot {
            descriptors,
            folder: std::env::current_dir().ok(),
            group: calls::getpgid(&0)?,
            umask,
            limits: setup
                .limits
                .iter()
                .flat_map(|&(resource, _)| limits(resource).map(|old| (resource, old)))
                .collect(),
            _broken_pipe: signal::SavedAction::of(libc::SIGPIPE),
        })
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        self.limits.iter().for_each(|&(resource, limits)| _ = set_limits(resource, limits));
        for (target, old) in &self.descriptors {
            match old {
                Some((copy, flags)) => {
                    _ = calls::dup2(&copy.as_raw_fd().into(), &(*target).into());
                    _ = descriptor::control(*target, libc::F_SETFD, *flags);
                }
                None => _ = calls::close(&(*target).into()),
            }
        }
        self.folder.iter().for_each(|folder| _ = std::env::set_current_dir(folder));
        _ = calls::setpgid(&0, &self.group);
        _ = calls::umask(&self.umask);
    }
}
