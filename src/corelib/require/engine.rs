//! The gems that choose their code by `RUBY_ENGINE`, and choose badly for one that they don't know.
//! docs/gems.md lists the table. It tells them what Balas is, and is no place for a cure for a fault of Balas's.

use std::path::Path;

use crate::eval::prelude::*;

enum Adjustment {
    /// Once the file has run, a module's method is given a fixed answer.
    Answer { module: &'static str, method: &'static str, answer: bool },
    /// Once the file has run, a module is given these core classes under their own names, if it lacks them.
    Lend { module: &'static str, classes: &'static [&'static str] },
    /// The file can't run here, for this reason. Those who load it expect a LoadError if so.
    Refuse(&'static str),
}

/// By how the file's path ends.
const ADJUSTMENTS: [(&str, Adjustment); 4] = [
    // Its classes for CRuby rely on a global lock, as they may here. Those for other engines warn, and lock nothing.
    ("concurrent/utility/engine.rb", Adjustment::Answer { module: "Concurrent", method: "on_cruby?", answer: true }),
    // It takes any engine that it hasn't heard of to have Ripper.
    (
        "rspec/support/ruby_features.rb",
        Adjustment::Answer { module: "RSpec::Support::RubyFeatures", method: "ripper_supported?", answer: false },
    ),
    // It has no collections for an engine that it hasn't heard of. Under a global lock it uses the core's own.
    ("thread_safe.rb", Adjustment::Lend { module: "ThreadSafe", classes: &["Array", "Hash"] }),
    // Its own test for TracePoint doesn't rescue NotImplementedError.
    ("lib/power_assert.rb", Adjustment::Refuse("Fully compatible TracePoint API required, which is not part of Balas")),
];

/// Has `run` load the file at `path`, with any adjustment that the file needs.
pub fn with_adjustment(vm: &mut Vm, path: &Path, run: impl FnOnce(&mut Vm) -> Result<()>) -> Result<()> {
    match ADJUSTMENTS.iter().find(|(ending, _)| path.ends_with(ending)) {
        None => run(vm),
        Some((_, Adjustment::Refuse(reason))) => Err(vm.error(vm.classes.load_error, *reason)),
        Some(&(_, Adjustment::Answer { module, method, answer })) => {
            run(vm)?;
            let arguments = [vm.new_string(module).into(), vm.sym(method).into(), answer.into()];
            vm.call_primitive(primitive!("Require.fix_answer"), &arguments).map(drop)
        }
        Some(&(_, Adjustment::Lend { module, classes })) => {
            run(vm)?;
            classes.iter().try_for_each(|&class| {
                let arguments = [vm.new_string(module).into(), vm.sym(class).into()];
                vm.call_primitive(primitive!("Require.lend_class"), &arguments).map(drop)
            })
        }
    }
}
