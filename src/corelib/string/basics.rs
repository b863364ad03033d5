//! Making, copying, measuring and comparing Strings.

use std::cmp::Ordering;

use crate::corelib::encoding::{encoding_object, to_encoding};
use crate::corelib::support::chars::{Chars, invalid_bytes_error};
use crate::eval::prelude::*;

pub const METHODS: &[Row] = methods! {
    "replace" => replace,
    "clear" => clear,
    "dup" => duplicate,
    "+@" => |vm: &mut Vm, this: RString| if this.value().is_frozen_or_chilled() { copy_with_class(vm, this) } else { this },
    "-@" | "dedup" => deduplicate,
    "freeze" => |_: &mut Vm, this: Value| this.frozen(),
    "to_s" | "to_str" => |vm: &mut Vm, this: RString| if is_plain(vm, this) { this } else { this.duplicate(vm) },
    "to_sym" | "intern" => |vm: &mut Vm, this: RString| vm.string_to_symbol(this),
    "length" | "size" => |vm: &mut Vm, this: RString| Chars::of(vm, this).count(),
    "empty?" => |_: &mut Vm, this: RString| this.is_empty(),
    "ord" => first_code_point,
    "hash" => |vm: &mut Vm, this: RString| this.content_hash(vm) as i64,
    "==" | "===" => is_equal,
    "eql?" => |vm: &mut Vm, this: RString, other: Value| other.cast().is_some_and(|other| this.equals(vm, other)),
    "<=>" => compare,
    "include?" => includes,
    "end_with?" => ends_with,
    "encoding" => |vm: &mut Vm, this: RString| encoding_object(vm, this.encoding()),
    "force_encoding" => force_encoding,
    "b" => binary_copy,
    "ascii_only?" => |vm: &mut Vm, this: RString| this.is_ascii(vm),
    "valid_encoding?" => |vm: &mut Vm, this: RString| this.is_valid(vm),
};

pub const PRIVATE_METHODS: &[Row] = methods! { "initialize" => initialize, "initialize_copy" => replace };

pub const SINGLETON_METHODS: &[Row] = methods! {
    "try_convert" => |vm: &mut Vm, _: Value, value: Value| vm.try_convert::<RString>(value, "to_str"),
};

pub const KERNEL_FUNCTIONS: &[Row] = methods! { "String" => convert };

/// Room asked for beyond this is left to be found as the String grows.
const LARGEST_CAPACITY_HINT: i64 = 1 << 24;

fn initialize(vm: &mut Vm, this: RString, original: Option<RString>, keywords: Keywords) -> Result<RString> {
    let [encoding, capacity] = keywords.only(vm, ["encoding", "capacity"])?.map(|given| given?.non_nil());
    if let Some(original) = original {
        vm.check_frozen(this)?;
        this.replace(vm, original);
    }
    if let Some(capacity) = capacity {
        let capacity = vm.to_i64(capacity)?.clamp(0, LARGEST_CAPACITY_HINT) as usize;
        vm.check_frozen(this)?;
        vm.reserve(capacity)?;
        this.reserve(vm, capacity);
    }
    encoding.map_or(Ok(this), |encoding| force_encoding(vm, Mut(this), encoding))
}

fn convert(vm: &mut Vm, _: Value, value: Value) -> Result<RString> {
    vm.try_convert(value, "to_str")?.map_or_else(|| vm.convert(value, "to_s"), Ok)
}

fn replace(vm: &mut Vm, Mut(this): Mut<RString>, other: RString) -> RString {
    this.replace(vm, other);
    this
}

fn clear(vm: &mut Vm, Mut(this): Mut<RString>) -> RString {
    let empty = vm.new_string_with_capacity(0, this.encoding());
    replace(vm, Mut(this), empty)
}

/// Whether its class is String itself.
fn is_plain(vm: &Vm, string: RString) -> bool {
    vm.class_of(string.into()).real() == vm.classes.string
}

/// Whether it has nothing but its text.
fn is_bare(vm: &Vm, string: RString) -> bool {
    vm.class_of(string.into()) == vm.classes.string && vm.variable_holder(string.into()).is_none()
}

fn copy_with_class(vm: &mut Vm, string: RString) -> RString {
    if is_plain(vm, string) {
        return string.duplicate(vm);
    }
    let copy = vm.allocate_string(vm.class_of(string.into()).real(), 0, string.encoding());
    replace(vm, Mut(copy), string)
}

fn duplicate(vm: &mut Vm, this: RString) -> Result<RString> {
    if is_bare(vm, this) {
        return Ok(this.duplicate(vm));
    }
    let copy = vm.allocate_string(vm.class_of(this.into()).real(), 0, this.encoding());
    vm.copy_variables(copy.into(), this.into());
    vm.call(copy, "initialize_dup", &[this.into()]).map(|_| copy)
}

fn deduplicate(vm: &mut Vm, this: RString) -> Value {
    if is_bare(vm, this) {
        vm.interned_string(this.bytes(vm), this.encoding()).into()
    } else if this.value().is_frozen() {
        this.into()
    } else {
        copy_with_class(vm, this).value().frozen()
    }
}

fn first_code_point(vm: &mut Vm, this: RString) -> Result<i64> {
    match this.encoding().first_char(this.bytes(vm)) {
        Some((code, _)) => Ok(code.into()),
        None if this.is_empty() => Err(vm.argument_error("empty string")),
        None => Err(invalid_bytes_error(vm, this.encoding())),
    }
}

fn is_equal(vm: &mut Vm, this: RString, other: Value) -> Result<bool> {
    match other.cast() {
        Some(other) => Ok(this.equals(vm, other)),
        None => Ok(other.is_heap() && vm.responds_to(other, "to_str", false)? && vm.equal(other, this.into())?),
    }
}

/// By bytes. The same bytes that mean different things are ordered by encoding.
pub fn order(space: &Space, one: RString, other: RString) -> Ordering {
    match one.bytes(space).cmp(other.bytes(space)) {
        Ordering::Equal if !one.equals(space, other) => one.encoding().index().cmp(&other.encoding().index()),
        order => order,
    }
}

fn compare(vm: &mut Vm, this: RString, other: Value) -> Result<Option<Ordering>> {
    if let Some(other) = vm.try_convert(other, "to_str")? {
        return Ok(Some(order(vm, this, other)));
    }
    let ask_other = |vm: &mut Vm| vm.call_if_responds(other, "<=>", &[this.into()]);
    let answer = vm.guard_recursion("<=>", this.into(), other, ask_other)?.flatten().and_then(Value::non_nil);
    answer.map(|answer| vm.to_ordering(answer, this.into(), other).map(Ordering::reverse)).transpose()
}

/// Where `part` first occurs.
pub fn find(vm: &Vm, string: RString, part: RString) -> Result<Option<usize>> {
    vm.common_encoding(string, part)?;
    Ok(Chars::of(vm, string).find(part.bytes(vm), 0).filter(|_| part.is_valid(vm)))
}

fn includes(vm: &mut Vm, this: RString, part: RString) -> Result<bool> {
    Ok(find(vm, this, part)?.is_some())
}

fn ends_with(vm: &mut Vm, this: RString, suffixes: &[Value]) -> Result<bool> {
    for &suffix in suffixes {
        let suffix = vm.to_string(suffix)?;
        vm.common_encoding(this, suffix)?;
        let (bytes, suffix) = (this.bytes(vm), suffix.bytes(vm));
        if bytes.ends_with(suffix) && Chars::of(vm, this).is_boundary(bytes.len() - suffix.len()) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn force_encoding(vm: &mut Vm, Mut(this): Mut<RString>, encoding: Value) -> Result<RString> {
    vm.check_frozen(this)?;
    let names_nothing = encoding.cast::<RString>().is_some_and(|name| name.bytes(vm) == b"internal")
        && crate::corelib::encoding::default_internal(vm).is_none();
    let encoding = if names_nothing { Encoding::BINARY } else { to_encoding(vm, encoding)? };
    if encoding != this.encoding() {
        this.set_encoding(encoding);
    }
    Ok(this)
}

fn binary_copy(vm: &mut Vm, this: RString) -> RString {
    let copy = this.duplicate(vm);
    copy.set_encoding(Encoding::BINARY);
    copy
}
