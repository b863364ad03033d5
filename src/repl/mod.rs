//! The REPL. This side reads entries from a terminal; `lib/std/balas/repl.rb` runs them.

mod colour;
mod completion;
mod draft;
mod editor;

use std::cell::RefCell;
use std::io::{IsTerminal, stdin, stdout};

use crate::eval::prelude::*;
use crate::eval::{Binding, Body, library};
use crate::object::node::Origin;
use crate::syntax;

use self::completion::Request;
use self::draft::{Draft, range_of};
use self::editor::Editor;

const PROMPT: &str = ">> ";
const CONTINUATION_PROMPT: &str = ".. ";

enum Input {
    Entry(String),
    /// Ctrl-C at the prompt.
    Abandoned,
    End,
}

/// Defines `Binding#irb`, and what the REPL's Ruby code needs from Rust.
pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.binding, methods! { "irb" => irb });
    vm.define_primitives(methods! { "syntax_tree" => syntax_tree, "method_text" => method_text, "colour_code" => colour_code, "standard_features" => standard_features });
}

/// Reads and runs entries at the top level until the user leaves.
pub fn run(vm: &mut Vm) -> Result<()> {
    let binding = vm.main_binding()?;
    converse(vm, binding, "greet")
}

fn irb(vm: &mut Vm, binding: Binding) -> Result<()> {
    converse(vm, binding, "show_surroundings")
}

/// `opening` is the method that a user at a terminal hears from first.
fn converse(vm: &mut Vm, binding: Binding, opening: &'static str) -> Result<()> {
    let is_terminal = stdin().is_terminal();
    let can_edit = is_terminal && stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let has_colour = can_edit && std::env::var_os("NO_COLOR").is_none_or(|setting| setting.is_empty());

    let feature = vm.new_string("balas/repl").into();
    vm.call(vm.main, "require", &[feature])?;
    let class = vm.class_at("Balas::REPL")?;
    let session =
        Session { repl: vm.call(class, "new", &[binding.into(), has_colour.into()])?, vm: RefCell::new(vm), binding };
    if is_terminal {
        session.call(opening, &[])?;
    }
    let mut editor = if can_edit { Editor::new(&session, has_colour).ok() } else { None };
    loop {
        session.call("flush", &[])?;
        let input = match &mut editor {
            Some(editor) => editor.read(session.locals()),
            None => session.read_plainly(is_terminal)?,
        };
        let width = editor.as_mut().and_then(Editor::width);
        match input {
            Input::Entry(text) if !session.run(&text, width)? => return Ok(()),
            Input::Entry(_) | Input::Abandoned => {}
            Input::End => return Ok(()),
        }
    }
}

/// A `Balas::REPL`, which the editor also calls while it waits for an entry.
struct Session<'vm> {
    vm: RefCell<&'vm mut Vm>,
    repl: Value,
    binding: Binding,
}

impl Session<'_> {
    fn call(&self, name: &'static str, texts: &[&str]) -> Result<Value> {
        let mut vm = self.vm.borrow_mut();
        let arguments = vm.collect_array(texts.iter().map(|text| vm.new_string(text)));
        vm.with_arguments(arguments, |vm, arguments| vm.call(self.repl, name, arguments))
    }

    fn locals(&self) -> Vec<String> {
        let vm = self.vm.borrow();
        let names = self.binding.frame().visible_locals().map(|(name, ..)| vm.text_of(name).into_owned());
        names.filter(|name| syntax::lexer::is_local_name(name.as_bytes(), Encoding::UTF_8)).collect()
    }

    /// Runs an entry, and says whether to go on. A Ctrl-C that falls outside the entry's own code only ends the entry.
    fn run(&self, text: &str, width: Option<u16>) -> Result<bool> {
        let mut vm = self.vm.borrow_mut();
        let arguments = [vm.new_string(text).into(), width.map(|width| Value::fixnum(width.into())).into()];
        let interrupt = vm.class_at("Interrupt")?;
        vm.call(self.repl, "run", &arguments).or_else(|unwind| vm.rescue(unwind, interrupt)).map(Value::is_truthy)
    }

    fn candidates(&self, request: &Request) -> Vec<String> {
        let names = self.call("complete", &[request.topic, request.subject, request.prefix]);
        let vm = self.vm.borrow();
        let names = names.map_err(|unwind| vm.catch(unwind)).ok().and_then(Value::cast::<RArray>);
        names
            .iter()
            .flat_map(|names| names.iter())
            .filter_map(|name| Some(name.cast::<RString>()?.text(&vm).into_owned()))
            .collect()
    }

    /// Reads lines without editing until they make an entry.
    fn read_plainly(&self, shows_prompts: bool) -> Result<Input> {
        let (mut text, locals) = (String::new(), self.locals());
        loop {
            let prompt = if text.is_empty() { PROMPT } else { CONTINUATION_PROMPT };
            let line = self.call("read_line", &[if shows_prompts { prompt } else { "" }])?;
            match line.cast::<RString>() {
                Some(line) => text += &line.text(&self.vm.borrow()),
                None if !line.is_nil() => return Ok(Input::Abandoned),
                None if text.is_empty() => return Ok(Input::End),
                None => return Ok(Input::Entry(text)),
            }
            if draft::is_complete(text.strip_suffix('\n').unwrap_or(&text), &locals) {
                return Ok(Input::Entry(text));
            }
        }
    }
}

fn syntax_tree(vm: &mut Vm, _: Value, code: RString, binding: Binding) -> Result<String> {
    let source = vm.new_source(code.bytes(vm).to_vec(), b"(ast)", 1, Origin::Program);
    let scope = vm.parse(source, Some(binding))?.scope;
    Ok(syntax::dump(vm, scope.body()))
}

/// The source of an instance method, from the start of its first line, if it is written in Ruby.
fn method_text(vm: &mut Vm, _: Value, owner: Class, name: Sym) -> Option<String> {
    let scope = match vm.find_method(owner, name)?.body() {
        Body::Ruby(scope) => scope,
        Body::Proc(proc) => proc.scope()?,
        _ => return None,
    };
    let (source, range) = (scope.source(), range_of(scope.span()));
    let start = source.text()[..range.start].iter().rposition(|&byte| byte == b'\n').map_or(0, |index| index + 1);
    Some(String::from_utf8_lossy(source.text().get(start..range.end)?).into_owned())
}

/// The files that `require` finds inside the executable.
fn standard_features(vm: &mut Vm, _: Value) -> RArray {
    vm.collect_array(
        library::files().iter().filter_map(|(path, _)| path.strip_prefix("std/")).map(|path| vm.new_string(path)),
    )
}

fn colour_code(vm: &mut Vm, _: Value, code: RString) -> String {
    colour::colour(&Draft::read(&code.text(vm), &[]), None)
}
