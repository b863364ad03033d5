//! The REPL. This side reads entries from a terminal; `lib/std/balas/repl.rb` runs them.

mod colour;
mod completion;
mod draft;
mod editor;
mod prompt;

use crate::eval::library;
use crate::eval::prelude::*;
use crate::eval::{Binding, Body};
use crate::object::node::Origin;
use crate::syntax;

use self::draft::{Draft, range_of};

/// A script may have failed by filling the heap, and the REPL needs this many bytes to look into that.
const ROOM_AFTER_FAILURE: usize = 8 << 20;

/// What the REPL's Ruby code needs from Rust.
const PRIMITIVES: Primitives = primitives! { "Repl":
    "edit_entry" => prompt::edit_entry,
    "entry_complete?" => is_complete,
    "entry_silenced?" => is_silenced,
    "history_entries" => prompt::history_entries,
    "add_to_history" => prompt::add_to_history,
    "stored_answer" => stored_answer,
    "syntax_tree" => syntax_tree,
    "method_text" => method_text,
    "colour_code" => colour_code,
    "standard_features" => standard_features,
};

/// Defines `Binding#irb`.
pub fn install(vm: &mut Vm) {
    vm.define_primitives(PRIMITIVES);
    vm.define_methods(vm.classes.binding, methods! { "irb" => irb });
}

/// Reads and runs entries at the top level until the user leaves.
pub fn run(vm: &mut Vm) -> Result<()> {
    let binding = vm.main_binding()?;
    converse(vm, binding, "greet")
}

/// Runs a script, and then the REPL: in the frame that failed, if one did.
pub fn run_after(vm: &mut Vm, script: impl FnOnce(&mut Vm) -> Result<()>) -> Result<()> {
    let Some((error, frames)) = vm.with_failed_frames(script)? else { return run(vm) };
    let pacing = &vm.heap.pacing;
    pacing.set_limit(pacing.limit().max(pacing.used_bytes() + ROOM_AFTER_FAILURE));
    let class = load(vm)?;
    vm.call(class, "open_after_failure", &[error, frames.into()]).map(drop)
}

fn irb(vm: &mut Vm, binding: Binding) -> Result<()> {
    converse(vm, binding, "show_surroundings")
}

/// `opening` is the method that a user at a terminal hears from first.
fn converse(vm: &mut Vm, binding: Binding, opening: &'static str) -> Result<()> {
    let (class, opening) = (load(vm)?, vm.sym(opening));
    vm.call(class, "open", &[binding.into(), opening.into()]).map(drop)
}

fn load(vm: &mut Vm) -> Result<Class> {
    let feature = vm.new_string("balas/repl").into();
    vm.call(vm.main, "require", &[feature])?;
    vm.class_at("Balas::REPL")
}

/// The variables that an entry can name.
fn locals(vm: &Vm, binding: Binding) -> Vec<String> {
    let names = binding.frame().visible_locals().map(|(name, ..)| vm.text_of(name).into_owned());
    names.filter(|name| syntax::lexer::is_local_name(name.as_bytes(), Encoding::UTF_8)).collect()
}

fn is_complete(vm: &mut Vm, _: Value, text: RString, binding: Binding) -> bool {
    draft::is_complete(&text.text(vm), &locals(vm, binding))
}

fn is_silenced(vm: &mut Vm, _: Value, text: RString, binding: Binding) -> bool {
    Draft::read(&text.text(vm), &locals(vm, binding)).ends_in_semicolon()
}

/// Where an instance method only answers what is stored: the name of the variable, or the index of the Struct's member.
fn stored_answer(vm: &mut Vm, _: Value, owner: Class, name: Sym) -> Option<Value> {
    match vm.find_method(owner, name)?.body() {
        Body::Reader(variable) => Some(variable.into()),
        Body::MemberReader(index) => Some(Value::fixnum(index.into())),
        _ => None,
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
