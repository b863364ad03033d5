//! The main script.

use crate::corelib::{note_real_path, write_out};
use crate::eval::primitive;
use crate::eval::{Result, Vm};
use crate::object::node::{Origin, Source};
use crate::syntax::{self, LineLoop, Program};
use crate::text::Encoding;
use crate::value::Value;

/// The code that a program starts from.
#[derive(Default)]
pub struct Script {
    /// What `__FILE__` and `$0` are.
    pub path: Vec<u8>,
    pub text: Vec<u8>,
    /// Where the text starts in the file at `path`, if it is there byte for byte.
    pub file_offset: Option<usize>,
    /// The text's encoding unless it names one. None is UTF-8.
    pub encoding: Option<Encoding>,
    pub line_loop: Option<LineLoop>,
    /// Why there is no text, if `path` is instead to be looked for among the gems' executables.
    pub failure_to_read: Option<String>,
}

impl Script {
    fn parse(&mut self, vm: &mut Vm) -> Result<(Source, Program)> {
        let source = vm.new_source(std::mem::take(&mut self.text), &self.path, 1, Origin::Program);
        source.set_encoding(self.encoding.unwrap_or(Encoding::UTF_8));
        let options = syntax::Options { line_loop: self.line_loop, ..Default::default() };
        Ok((source, vm.parse_with(source, options)?))
    }

    /// Raises SyntaxError unless it is valid.
    pub fn check(mut self, vm: &mut Vm) -> Result<()> {
        self.parse(vm)?;
        write_out(vm, b"Syntax OK\n")
    }

    /// Prints its syntax tree.
    pub fn dump(mut self, vm: &mut Vm) -> Result<()> {
        let scope = self.parse(vm)?.1.scope;
        write_out(vm, format!("{}\n", syntax::dump(vm, scope.body()).trim_end()).as_bytes())
    }

    pub fn run(mut self, vm: &mut Vm) -> Result<()> {
        if let Some(failure) = &self.failure_to_read {
            let arguments = [vm.new_string(&self.path).into(), vm.new_string(failure).into()];
            return vm.call_primitive(primitive!("Require.run_gem_executable"), &arguments).map(drop);
        }
        let (source, program) = self.parse(vm)?;
        if self.path != b"-e" && self.path != b"-" {
            note_real_path(vm, source);
        }
        if let Some(start) = program.data_offset {
            let data = vm.new_string_in(source.text().get(start..).unwrap_or_default(), source.encoding());
            let offset = self.file_offset.map(|offset| Value::fixnum((offset + start) as i64));
            vm.call_primitive(primitive!("Kernel.define_data"), &[data.into(), source.path().into(), offset.into()])?;
        }
        if let Some(line_loop) = self.line_loop {
            for (name, is_on) in [("$-a", line_loop.splits), ("$-p", line_loop.prints)] {
                vm.global(name).store(is_on);
            }
            vm.call_primitive(primitive!("Kernel.define_line_functions"), &[])?;
        }
        vm.run_main(program.scope).map(drop)
    }
}
