//! What a host can arrange before a program runs. Most settings are options of the command line.

use std::time::Duration;

use crate::eval::primitive;
use crate::eval::{Result, Vm};
use crate::inspection::profile::{self, Subject};
use crate::object::RArray;
use crate::value::Value;

/// Which warnings are given.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Verbosity {
    Silent,
    Normal,
    Verbose,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Setting {
    /// `$0`.
    ProgramName(Vec<u8>),
    /// ARGV.
    Arguments(Vec<Vec<u8>>),
    /// Moves the switches at the front of ARGV into global variables.
    SwitchVariables,
    /// Adds a folder to the end of `$LOAD_PATH`.
    LoadPath(Vec<u8>),
    Require(Vec<u8>),
    Verbosity(Verbosity),
    /// Turns a category of warnings on or off.
    Warnings(String, bool),
    /// `$DEBUG`.
    Debug,
    FrozenStringLiterals(bool),
    /// Keeps `require` from looking for installed gems.
    WithoutGems,
    ExternalEncoding(Vec<u8>),
    InternalEncoding(Vec<u8>),
    /// `$/`.
    RecordSeparator(Option<Vec<u8>>),
    /// Makes `print` end with the present `$/`.
    LineEndings,
    /// The source of the Regexp in `$;`.
    FieldPattern(Vec<u8>),
    /// Edits ARGF's files in place, keeping each original under this suffix unless it is empty.
    InPlace(Vec<u8>),
    /// The most lines of a backtrace to show.
    BacktraceLimit(i32),
    /// Whether an error's report suggests what was meant.
    Suggestions(bool),
    /// Whether it underlines what failed.
    Underlines(bool),
    /// The most memory that the heap may use, in bytes.
    MaxHeap(usize),
    /// Writes a line to standard error for each collection.
    CollectorLog,
    /// How long the program may run.
    Timeout(Duration),
    /// Writes a profile of the whole program to this path.
    Profile(Subject, Vec<u8>),
}

impl Setting {
    pub fn apply(&self, vm: &mut Vm) -> Result<()> {
        let text = |vm: &Vm, bytes: &[u8]| vm.new_string(bytes).value();
        let array = |vm: &Vm, name| vm.expect::<RArray>(vm.global(name).stored());
        match self {
            Setting::ProgramName(name) => {
                vm.global("$0").store(text(vm, name));
                vm.set_variable(vm.primitive, "argv0", text(vm, name).frozen());
            }
            Setting::Arguments(arguments) => {
                let arguments = vm.collect_array(arguments.iter().map(|argument| text(vm, argument)));
                array(vm, "$*")?.replace(vm, arguments);
            }
            Setting::SwitchVariables => _ = vm.call_primitive(primitive!("Kernel.take_switches"), &[])?,
            Setting::LoadPath(folder) => {
                let folder = vm.call(vm.classes.file, "expand_path", &[text(vm, folder)])?;
                array(vm, "$:")?.push(vm, folder);
            }
            Setting::Require(feature) => _ = vm.call(vm.main, "require", &[text(vm, feature)])?,
            Setting::Verbosity(level) => {
                vm.settings.verbosity.set([Value::NIL, Value::FALSE, Value::TRUE][*level as usize]);
                Setting::Warnings("deprecated".into(), *level == Verbosity::Verbose).apply(vm)?;
            }
            Setting::Warnings(category, is_on) => {
                vm.call_primitive(
                    primitive!("Kernel.choose_warnings"),
                    &[text(vm, category.as_bytes()), (*is_on).into()],
                )?;
            }
            Setting::Debug => vm.global("$DEBUG").store(true),
            Setting::FrozenStringLiterals(frozen) => vm.settings.frozen_string_literals.set(Some(*frozen)),
            Setting::WithoutGems => crate::corelib::disable_gems(vm),
            Setting::ExternalEncoding(name) => choose_encoding(vm, "default_external=", name)?,
            Setting::InternalEncoding(name) => choose_encoding(vm, "default_internal=", name)?,
            Setting::RecordSeparator(separator) => {
                vm.global("$/").store(separator.as_ref().map(|separator| text(vm, separator).frozen()));
            }
            Setting::LineEndings => {
                vm.global("$\\").store(vm.global("$/").stored());
                vm.global("$-l").store(true);
            }
            Setting::FieldPattern(source) => {
                let pattern = vm.call(vm.classes.regexp, "new", &[text(vm, source)])?;
                vm.global("$;").store(pattern);
            }
            Setting::InPlace(suffix) => vm.global("$-i").assign(vm, vm.sym("$-i"), text(vm, suffix))?,
            Setting::BacktraceLimit(lines) => {
                vm.set_variable(vm.primitive, "backtrace_limit", Value::fixnum((*lines).into()))
            }
            Setting::Suggestions(is_on) => vm.set_variable(vm.primitive, "hides_suggestions", !is_on),
            Setting::Underlines(is_on) => vm.set_variable(vm.primitive, "hides_underlines", !is_on),
            Setting::Profile(subject, path) => profile::request(vm, *subject, path)?,
            Setting::Timeout(limit) => super::timeout::start(vm, *limit)?,
            Setting::MaxHeap(bytes) => vm.heap.pacing.set_limit(*bytes),
            Setting::CollectorLog => vm.collector.history.logs = true,
        }
        Ok(())
    }
}

fn choose_encoding(vm: &mut Vm, setter: &'static str, name: &[u8]) -> Result<()> {
    vm.call_primitive(primitive!("Kernel.choose_encoding"), &[vm.sym(setter).into(), vm.new_string(name).into()])
        .map(drop)
}
