//! Symbol. Most of its methods are those of its name.

use std::cmp::Ordering;

use crate::corelib::encoding::encoding_object;
use crate::corelib::string::quoting::inspect_encoding;
use crate::corelib::string::{case, index, sequence};
use crate::eval::prelude::*;
use crate::object::Chill;
use crate::syntax::lexer::is_name_byte;
use crate::text::quote;

/// The row for a method that the name answers.
macro_rules! ask_name {
    ($method:literal) => {
        |vm: &mut Vm, this: Sym, arguments: &[Value], call: Call| {
            vm.call_original_with(vm.symbol_to_string(this).into(), vm.sym($method), arguments, call)
        }
    };
}

/// The row for a method that gives the Symbol for a changed name.
macro_rules! change_name {
    ($function:path) => {
        |vm: &mut Vm, this: Sym, options: &[Value]| {
            $function(vm, vm.symbol_to_string(this), options).and_then(|name| vm.string_to_symbol(name))
        }
    };
}

const METHODS: &[Row] = methods! {
    "to_s" | "id2name" => |vm: &mut Vm, this: Sym| vm.symbol_to_string(this).chilled(Chill::SymbolName),
    "name" => |vm: &mut Vm, this: Sym| vm.interned_string(vm.name_of(this), vm.symbol_encoding(this)),
    "to_sym" | "intern" => |_: &mut Vm, this: Sym| this,
    "to_proc" => |vm: &mut Vm, this: Sym| vm.symbol_proc(this),
    "inspect" => inspect,
    "==" | "===" => |_: &mut Vm, this: Value, other: Value| this == other,
    "<=>" => compare,
    "casecmp" => |vm: &mut Vm, this: Sym, other: Value| with_names(vm, this, other, case::compare),
    "casecmp?" => |vm: &mut Vm, this: Sym, other: Value| with_names(vm, this, other, case::is_equal),
    "length" | "size" => |vm: &mut Vm, this: Sym| vm.symbol_encoding(this).char_count(vm.name_of(this)),
    "empty?" => |vm: &mut Vm, this: Sym| vm.name_of(this).is_empty(),
    "encoding" => |vm: &mut Vm, this: Sym| encoding_object(vm, vm.symbol_encoding(this)),
    "[]" | "slice" => slice,
    "succ" | "next" => next,
    "upcase" => change_name!(case::upcase),
    "downcase" => change_name!(case::downcase),
    "capitalize" => change_name!(case::capitalize),
    "swapcase" => change_name!(case::swapcase),
    "start_with?" => ask_name!("start_with?"),
    "end_with?" => ask_name!("end_with?"),
    "=~" => ask_name!("=~"),
    "match" => ask_name!("match"),
    "match?" => ask_name!("match?"),
};

const SINGLETON_METHODS: &[Row] = methods! {
    "all_symbols" => |vm: &mut Vm, _: Value| vm.collect_array(vm.all_symbols()),
};

fn compare(vm: &mut Vm, this: Sym, other: Value) -> Option<Ordering> {
    let key = |symbol| (vm.name_of(symbol), vm.symbol_encoding(symbol).index());
    Some(key(this).cmp(&key(other.cast()?)))
}

/// Applies a String method to the two names, if `other` is a Symbol too.
fn with_names<T>(
    vm: &mut Vm,
    this: Sym,
    other: Value,
    method: fn(&mut Vm, RString, Value) -> Result<Option<T>>,
) -> Result<Option<T>> {
    other.cast().map_or(Ok(None), |other| method(vm, vm.symbol_to_string(this), vm.symbol_to_string(other).into()))
}

fn slice(vm: &mut Vm, this: Sym, first: Value, second: Option<Value>) -> Result<Option<RString>> {
    index::slice(vm, vm.symbol_to_string(this), first, second)
}

fn next(vm: &mut Vm, this: Sym) -> Result<Sym> {
    let name = sequence::next(vm, vm.symbol_to_string(this))?;
    vm.string_to_symbol(name)
}

const OPERATORS: [&str; 28] = [
    "+", "-", "*", "/", "%", "**", "+@", "-@", "~", "!", "&", "|", "^", "<<", ">>", "<", "<=", ">", ">=", "<=>", "==",
    "===", "!=", "=~", "!~", "[]", "[]=", "`",
];

fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit()) && name.iter().all(|&byte| is_name_byte(byte))
}

/// Whether a name can follow a colon without quotes.
fn is_bare(name: &[u8]) -> bool {
    match name {
        [b'$', only] if b"~*$?!@/\\;,.=:<>\"&`'+0".contains(only) => true,
        [b'$', b'-', option] => is_name_byte(*option),
        [b'$', b'1'..=b'9', digits @ ..] => digits.iter().all(u8::is_ascii_digit),
        [b'@', b'@', rest @ ..] | [b'@' | b'$', rest @ ..] => is_identifier(rest),
        [rest @ .., b'?' | b'!' | b'='] if is_identifier(rest) => true,
        _ => is_identifier(name) || OPERATORS.iter().any(|operator| operator.as_bytes() == name),
    }
}

fn inspect(vm: &mut Vm, this: Sym) -> Result<RString> {
    let (name, encoding, target) = (vm.name_of(this), vm.symbol_encoding(this), inspect_encoding(vm));
    let is_legible =
        |char: &[u8]| encoding.first_char(char).is_some_and(|(code, _)| quote::is_printable(code, encoding));
    let is_showable = encoding == Encoding::US_ASCII || encoding == target && encoding.chars(name).all(is_legible);
    // A character of Shift_JIS may end in a byte that is punctuation by itself.
    let first_bytes = || encoding.chars(name).map(|char| char[0]).collect::<Vec<u8>>();
    if is_showable && (is_bare(name) || (!name.is_ascii() && is_bare(&first_bytes()))) {
        Ok(vm.new_string_joining(&[b":", name], encoding))
    } else {
        Ok(vm.new_string_joining(&[b":", &quote::inspect(vm, name, encoding, target)?], target))
    }
}

pub fn install(vm: &Vm) {
    let symbol = vm.classes.symbol;
    vm.define_methods(symbol, METHODS);
    vm.define_singleton_methods(symbol, SINGLETON_METHODS);
    vm.define_undefined(vm.singleton_class_of(symbol.into()), "new");
}
