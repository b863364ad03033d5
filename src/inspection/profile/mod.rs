//! Profiles of time and of allocations.
//!
//! `time.rs` and `allocations.rs` each record stacks in a tree from `calls.rs`, which becomes the plain `tree.rs` that
//! the three formats are made from. `lib/std/objspace/profile.rb` has the methods that a program calls.

mod allocations;
mod calls;
mod files;
mod page;
mod speedscope;
mod text;
mod time;
mod tree;

use std::path::Path;

pub use self::files::{request, unwritten, write_requested};
use self::tree::Profile;
pub use self::tree::Subject;
use super::report::Format;
use crate::eval::Moment;
use crate::eval::prelude::*;
use crate::heap::Reason;
use crate::platform::machine::scrub_stack;

pub const PRIMITIVES: Primitives = primitives! { "ObjectSpace":
    "record_profile" => record,
    "profile_recorded?" => |vm: &mut Vm, _: Value, holder: Value| RECORDED.get(vm, holder).is_some(),
    "render_profile" => render,
};

/// The profiles that are being recorded.
#[derive(Default)]
struct Recordings {
    time: Option<time::Recording>,
    allocations: Option<allocations::Recording>,
    has_alarm_handler: bool,
}

impl Data for Recordings {
    const NAME: &'static str = "profiles";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(self.time);
        tracer.visit(self.allocations);
    }
}

fn start(vm: &mut Vm, subject: Subject) -> Result<()> {
    let recordings = vm.state::<Recordings>();
    let is_inherited = match subject {
        Subject::Time => recordings.get(vm).time.map(time::Recording::is_inherited),
        Subject::Allocations => recordings.get(vm).allocations.map(allocations::Recording::is_inherited),
    };
    match is_inherited {
        Some(true) => _ = finish(vm, subject),
        Some(false) => return Err(vm.runtime_error("a profile of this kind is already being recorded")),
        None => {}
    }
    if !std::mem::replace(&mut recordings.get_mut(vm).has_alarm_handler, true) {
        vm.intercept_alarm(Reason::SAMPLE, answer_alarm);
    }
    match subject {
        Subject::Time => {
            let recording = time::Recording::start(vm)?;
            recordings.get_mut(vm).time = Some(recording);
            vm.moment_handler = Some(|vm, moment| attend_to_time(vm, Some(moment)));
        }
        Subject::Allocations => {
            let recording = allocations::Recording::start(vm);
            recordings.get_mut(vm).allocations = Some(recording);
        }
    }
    Ok(())
}

fn answer_alarm(vm: &mut Vm) -> Result<()> {
    attend_to_time(vm, None);
    if let Some(recording) = vm.state::<Recordings>().get(vm).allocations {
        recording.attend(vm);
    }
    Ok(())
}

fn attend_to_time(vm: &mut Vm, moment: Option<Moment>) {
    if let Some(recording) = vm.state::<Recordings>().get(vm).time {
        recording.attend(vm, moment);
    }
}

#[inline(never)]
fn finish(vm: &mut Vm, subject: Subject) -> Option<Profile> {
    let recordings = vm.state::<Recordings>();
    match subject {
        Subject::Time => {
            vm.moment_handler = None;
            let recording = recordings.get_mut(vm).time.take()?;
            Some(Profile { is_inherited: recording.is_inherited(), ..recording.finish(vm) })
        }
        Subject::Allocations => {
            // It must stay a root through its last collection.
            let recording = recordings.get(vm).allocations?;
            let profile = Profile { is_inherited: recording.is_inherited(), ..recording.finish(vm) };
            recordings.get_mut(vm).allocations = None;
            Some(profile)
        }
    }
}

/// In the format that a file at `path` has.
fn render_for(profile: &Profile, path: &Path) -> String {
    match Format::of(path) {
        Format::Text => text::render(profile),
        Format::Json => speedscope::render(profile),
        Format::Page => page::render(profile),
    }
}

/// What an ObjectSpace::Profile has in a hidden variable.
impl Data for Profile {
    const NAME: &'static str = "profile";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        self.nodes.len() * size_of::<(usize, tree::Place, tree::Weights)>()
    }
}

const RECORDED: Hidden<Gc<Profile>> = Hidden::new("<profile>");

/// Runs the block, and leaves its profile in `holder` however it ends.
fn record(vm: &mut Vm, _primitive: Value, holder: Value, of_time: bool, block: Block) -> Result<()> {
    let subject = if of_time { Subject::Time } else { Subject::Allocations };
    start(vm, subject)?;
    let result = run_apart(vm, block);
    // What the block left on the machine stack would seem to be retained.
    scrub_stack();
    if let Some(profile) = finish(vm, subject).filter(|profile| !profile.is_inherited) {
        RECORDED.set(vm, holder, vm.new_internal(profile));
    }
    result
}

/// In a machine frame of its own, so that no word of the block's is left in the caller's.
#[inline(never)]
fn run_apart(vm: &mut Vm, block: Block) -> Result<()> {
    vm.call_block(block, &[]).map(drop)
}

/// Nil if nothing was recorded.
fn render(vm: &mut Vm, _primitive: Value, holder: Value, name: RString) -> Option<String> {
    Some(render_for(RECORDED.get(vm, holder)?.get(vm), Path::new(&*name.text(vm))))
}
