//! The standard streams, and the global variables that steer reading and printing.

use std::cell::Cell;

use super::argf::Argf;
use super::stream::{self, Stream};
use crate::corelib::system::os::to_int;
use crate::eval::Global;
use crate::eval::prelude::*;

/// What every `gets` and `puts` needs, found by one look-up.
pub struct Shared {
    pub stdin: Global,
    pub stdout: Global,
    /// `$/`
    pub input_separator: Global,
    /// `$\`
    pub output_separator: Global,
    /// `$,`
    pub field_separator: Global,
    /// `$.`
    pub last_line_number: Cell<i64>,
    pub newline: RString,
    pub argf: Gc<Argf>,
}

impl Data for Shared {
    const NAME: &'static str = "IO globals";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.stdin, self.stdout, self.input_separator, self.output_separator, self.field_separator]);
        tracer.visit(self.newline);
        tracer.visit(self.argf);
    }
}

#[derive(Default)]
struct Root(Option<Gc<Shared>>);

impl Data for Root {
    const NAME: &'static str = "IO root";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.0);
    }
}

impl Shared {
    #[inline]
    pub fn of(vm: &Vm) -> Gc<Shared> {
        vm.state::<Root>().get(vm).0.expect("the globals are installed")
    }
}

pub fn install(vm: &mut Vm) {
    install_standard_streams(vm);
    let newline = vm.interned_string(b"\n", Encoding::US_ASCII);
    let shared = vm.new_internal(Shared {
        stdin: vm.global("$stdin"),
        stdout: vm.global("$stdout").with_setter(check_output),
        input_separator: vm.global("$/").with_value(newline).with_setter(check_input_separator),
        output_separator: vm.global("$\\").with_value(Value::NIL).with_setter(check_separator),
        field_separator: vm.global("$,").with_value(Value::NIL).with_setter(check_separator),
        last_line_number: Cell::new(0),
        newline,
        argf: Argf::new_standard(vm),
    });
    vm.state::<Root>().get_mut(vm).0 = Some(shared);

    vm.global("$stderr").with_setter(check_output);
    vm.global("$.")
        .with_getter(|vm| Ok(vm.integer(Shared::of(vm).last_line_number.get())))
        .with_setter(set_line_number);
    vm.global("$_").with_getter(|vm| Ok(last_line(vm))).with_setter(|vm, _, line| {
        set_last_line(vm, line);
        Ok(Value::NIL)
    });
    vm.global("$0").with_value(vm.new_string("balas"));
    vm.global("$$").with_getter(|_| Ok(Value::fixnum(std::process::id().into()))).read_only();
    vm.global("$?").with_getter(|vm| vm.call_primitive(primitive!("Process.last_status"), &[])).read_only();
    for (alias, name) in [("$>", "$stdout"), ("$-0", "$/"), ("$PROGRAM_NAME", "$0")] {
        vm.alias_global(alias, name);
    }
    for name in ["$-a", "$-l", "$-p"] {
        vm.global(name).with_value(false).read_only();
    }
    vm.define_primitives(primitives! { "IO":
        "last_line" => |vm: &mut Vm, _: Value| last_line(vm),
        "set_last_line" => |vm: &mut Vm, _: Value, line: Value| set_last_line(vm, line),
        "set_global" => |vm: &mut Vm, _: Value, name: Sym, value: Value| vm.global(name).assign(vm, name, value),
    });
}

fn install_standard_streams(vm: &mut Vm) {
    let streams = [
        ("STDIN", "$stdin", libc::O_RDONLY),
        ("STDOUT", "$stdout", libc::O_WRONLY),
        ("STDERR", "$stderr", libc::O_WRONLY),
    ];
    for (descriptor, (constant, variable, flags)) in (0..).zip(streams) {
        let io = vm.new_data(vm.classes.io, Stream::default());
        stream::attach(vm, io, descriptor, flags);
        io.sync.set(descriptor == libc::STDERR_FILENO);
        vm.set_variable(io, "path", vm.new_string(format!("<{constant}>")));
        vm.define_constant(vm.classes.object, constant, io);
        vm.global(variable).store(io);
    }
}

/// The program's `$_`.
pub fn last_line(vm: &Vm) -> Value {
    vm.program_frame().map_or(Value::NIL, |frame| frame.last_line(vm))
}

pub fn set_last_line(vm: &Vm, line: Value) {
    if let Some(frame) = vm.program_frame() {
        frame.set_last_line(vm, line);
    }
}

fn set_line_number(vm: &mut Vm, _: Sym, number: Value) -> Result<Value> {
    let (shared, number) = (Shared::of(vm), to_int(vm, number)?.into());
    shared.last_line_number.set(number);
    shared.argf.get_mut(vm).line_number = number;
    Ok(Value::NIL)
}

fn check_output(vm: &mut Vm, name: Sym, output: Value) -> Result<Value> {
    if vm.responds_to(output, "write", false)? {
        return Ok(output);
    }
    Err(vm.type_error(format!("{} must have write method, {} given", vm.text_of(name), vm.class_name_of(output))))
}

fn check_separator(vm: &mut Vm, name: Sym, separator: Value) -> Result<Value> {
    let name = vm.text_of(name).into_owned();
    if separator.is::<RString>() {
        vm.warn_deprecated(format!("non-nil '{name}' is deprecated"))?;
    } else if !separator.is_nil() {
        return Err(vm.type_error(format!("value of {name} must be String")));
    }
    Ok(separator)
}

fn check_input_separator(vm: &mut Vm, name: Sym, separator: Value) -> Result<Value> {
    Ok(match check_separator(vm, name, separator)?.cast::<RString>() {
        Some(text) if !separator.is_frozen() || vm.class_of(separator) != vm.classes.string => {
            text.duplicate(vm).value().frozen()
        }
        _ => separator,
    })
}
