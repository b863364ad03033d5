//! ARGF's `gets`, which is the loop of `balas -n`. Moving from file to file is in `lib/core/io/argf.rb`.

use super::globals::{Shared, set_last_line};
use super::lines::LineFormat;
use super::stream::Io;
use crate::eval::prelude::*;

#[derive(Default)]
pub struct Argf {
    /// The file being read, while its lines can be taken without asking Ruby code.
    current: Option<Io>,
    /// Set if that is standard input, which is read only while `$stdin` is the same and this `argv` is empty.
    watched_argv: Option<RArray>,
    pub line_number: i64,
}

impl Data for Argf {
    const NAME: &'static str = "ARGF";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.current);
        tracer.visit_all(self.watched_argv);
    }
}

impl Argf {
    /// Makes the class, and the instance that reads the files in ARGV.
    pub fn new_standard(vm: &Vm) -> Gc<Argf> {
        let class = vm.define_class(vm.primitive, "Argf", vm.classes.object);
        class.set_name(Some(vm.interned_string(b"ARGF.class", Encoding::US_ASCII)), true);
        class.allocator.set(Allocator::Native(|space, class| space.new_data(class, Argf::default()).into()));
        vm.new_data(class, Argf::default())
    }
}

pub fn install(vm: &mut Vm) {
    let (argf, argv) = (Shared::of(vm).argf, vm.new_array());
    let class = vm.class_of(argf.into());
    vm.set_variable(argf, "argv", argv);
    vm.define_constant(vm.classes.object, "ARGV", argv);
    vm.define_constant(vm.classes.object, "ARGF", argf);
    vm.global("$*").with_value(argv).read_only();
    vm.global("$<").with_value(argf).read_only();
    vm.global("$FILENAME").with_getter(|vm| vm.call(Shared::of(vm).argf, "filename", &[])).read_only();
    vm.global("$-i")
        .with_getter(|vm| vm.call(Shared::of(vm).argf, "inplace_mode", &[]))
        .with_setter(|vm, _, suffix| vm.call(Shared::of(vm).argf, "inplace_mode=", &[suffix]));
    vm.define_methods(class, methods! { "gets" => gets, "lineno" => lineno, "lineno=" => set_lineno });
    vm.define_private_methods(class, methods! { "next_line" => next_line, "read_lines_from" => read_lines_from });
    vm.define_module_functions(vm.classes.kernel, methods! { "gets" => kernel_gets });
}

fn next_line(vm: &mut Vm, argf: Gc<Argf>, arguments: &[Value], keywords: Keywords) -> Result<Value> {
    let shared = Shared::of(vm);
    let format = LineFormat::new(vm, shared, arguments, keywords)?;
    let Argf { current, watched_argv, .. } = *argf.get(vm);
    let still_applies = |io: Io| watched_argv.is_none_or(|argv| argv.is_empty() && shared.stdin.stored() == io.value());
    let current = current.filter(|&io| io.is_open() && still_applies(io));
    let line = match current.map(|io| io.read_line(vm, format)).transpose()?.flatten() {
        Some(line) => line.into(),
        None => {
            let arguments = [current.is_some().into(), vm.new_array_from(arguments).into(), keywords.0.into()];
            vm.call_original(argf, "line_from_next_file", &arguments)?
        }
    };
    if !line.is_nil() {
        argf.get_mut(vm).line_number += 1;
        shared.last_line_number.set(argf.get(vm).line_number);
    }
    Ok(line)
}

fn gets(vm: &mut Vm, argf: Gc<Argf>, arguments: &[Value], keywords: Keywords) -> Result<Value> {
    next_line(vm, argf, arguments, keywords).inspect(|&line| set_last_line(vm, line))
}

fn kernel_gets(vm: &mut Vm, _: Value, arguments: &[Value], call: Call) -> Result<Value> {
    vm.call_with(Shared::of(vm).argf, "gets", arguments, call)
}

fn read_lines_from(vm: &mut Vm, argf: Gc<Argf>, file: Value, watched_argv: Nilable<RArray>) {
    let argf = argf.get_mut(vm);
    (argf.current, argf.watched_argv) = (file.cast(), watched_argv.0);
}

fn lineno(vm: &mut Vm, argf: Gc<Argf>) -> i64 {
    argf.get(vm).line_number
}

fn set_lineno(vm: &mut Vm, argf: Gc<Argf>, number: Value) -> Result<Value> {
    argf.get_mut(vm).line_number = crate::corelib::system::os::to_int(vm, number)?.into();
    Shared::of(vm).last_line_number.set(argf.get(vm).line_number);
    Ok(number)
}
