//! The interface for programs that run Ruby, the `balas` executable among them.

use crate::builtins;
use crate::eval::{Jump, Result, Vm};
use crate::object::RString;
use crate::object::node::Origin;
use crate::value::Value;

/// A Ruby interpreter with its core library.
pub struct Interpreter {
    vm: Box<Vm>,
}

impl Interpreter {
    /// Fails if the system refuses the address space for its stacks.
    pub fn new() -> Option<Interpreter> {
        let mut vm = Vm::bare()?;
        builtins::install(&mut vm);
        Some(Interpreter { vm })
    }

    /// Runs a main script and its `at_exit` handlers, reports an uncaught exception, and returns the exit status.
    pub fn run_script(&mut self, path: &[u8], text: Vec<u8>, arguments: &[Vec<u8>]) -> i32 {
        self.vm.enter(|vm| {
            let result = run_main(vm, path, text, arguments);
            let exception = result
                .err()
                .map(|unwind| vm.catch(unwind))
                .filter(|caught| caught.0 == Jump::Raise)
                .map(|caught| caught.1);
            finish(vm, exception)
        })
    }
}

fn run_main(vm: &mut Vm, path: &[u8], text: Vec<u8>, arguments: &[Vec<u8>]) -> Result<Value> {
    vm.define_constant(
        vm.classes.object,
        "ARGV",
        vm.collect_array(arguments.iter().map(|argument| vm.new_string(argument))),
    );
    vm.global("$0").store(vm.new_string(path));
    let source = vm.new_source(text, path, 1, Origin::Program);
    builtins::note_real_path(vm, source);
    let program = vm.parse(source, None)?;
    vm.run_main(program.scope)
}

/// Takes one step of shutting down. Nothing that it raises may stop the next.
fn attempt(vm: &mut Vm, primitive: &'static str, arguments: &[Value]) -> Option<Value> {
    vm.call_primitive(primitive, arguments).map_err(|unwind| vm.catch(unwind)).ok()
}

fn finish(vm: &mut Vm, exception: Option<Value>) -> i32 {
    let exception = attempt(vm, "run_at_exit_handlers", &[exception.into()]).map_or(exception, Value::non_nil);
    for step in ["finish_threads", "run_exit_finalizers", "flush_output"] {
        attempt(vm, step, &[]);
    }
    let Some(exception) = exception else { return 0 };
    if vm.is_a(exception, vm.classes.system_exit) {
        return vm.variable(exception, "status").and_then(Value::as_fixnum).unwrap_or(0) as i32;
    }
    match attempt(vm, "error_report", &[exception, Value::FALSE]).and_then(Value::cast::<RString>) {
        Some(report) => eprint!("{}", report.text(vm)),
        None => {
            let message = vm.variable(exception, "message").and_then(Value::cast::<RString>);
            eprintln!(
                "{} ({})",
                message.map(|message| message.text(vm)).unwrap_or_default(),
                vm.class_name_of(exception)
            );
            for location in vm
                .variable(exception, "frames")
                .and_then(Value::cast)
                .into_iter()
                .flat_map(crate::eval::Location::all_in)
                .take(16)
            {
                eprintln!("\tfrom {}", location.to_text(vm));
            }
        }
    }
    1
}
