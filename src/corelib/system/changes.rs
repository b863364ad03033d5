//! A count of what the program has done that may have made a file, for those who remember what a folder holds.

use crate::eval::prelude::*;

#[derive(Default)]
struct FileChanges {
    count: u64,
}

impl Data for FileChanges {
    const NAME: &'static str = "file changes";

    fn trace(&self, _tracer: &mut Tracer) {}
}

pub fn file_changes(vm: &Vm) -> u64 {
    vm.state::<FileChanges>().get(vm).count
}

pub fn note_file_change(vm: &mut Vm) {
    vm.state::<FileChanges>().get_mut(vm).count += 1;
}
