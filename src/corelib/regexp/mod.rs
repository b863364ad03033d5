//! Regexp objects: making them, comparing them and showing them.

pub mod last_match;
pub mod match_data;
pub mod needle;
pub mod search;

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use crate::corelib::encoding;
use crate::eval::prelude::*;
use crate::object::{OnceField, hash_bytes};
use crate::text::regexp::{self, EXTENDED, FIXED_ENCODING, IGNORE_CASE, MULTILINE, NO_ENCODING, Pattern};

const LETTERS: [(u8, u32); 3] = [(b'm', MULTILINE), (b'i', IGNORE_CASE), (b'x', EXTENDED)];

/// A frozen source, and what it compiles to.
type Compiled = (RString, Rc<Pattern>);

#[derive(Default)]
pub struct RegexpData {
    /// Empty until `initialize`.
    compiled: OnceField<Compiled>,
    timeout: Cell<Option<Duration>>,
}

pub type Regexp = Gc<RegexpData>;

impl Data for RegexpData {
    const NAME: &'static str = "Regexp";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.compiled.get().map(|compiled| compiled.0));
    }

    fn buffer_bytes(&self) -> usize {
        self.compiled.get().map_or(0, |compiled| compiled.1.footprint())
    }
}

#[derive(Default)]
struct Shared {
    /// `Regexp.timeout`.
    timeout: Option<Duration>,
    /// Patterns by the hash of their source, so that `/#{word}/` in a loop is not compiled each time.
    recent: Vec<Option<(Encoding, u32, Compiled)>>,
}

const RECENT_PATTERNS: usize = 1024;
/// Longer sources make large programs, so they share a few of the places.
const SHORT_SOURCE: usize = 128;
const RECENT_LONG_PATTERNS: usize = 128;

impl Data for Shared {
    const NAME: &'static str = "recent patterns";

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.recent.iter().flatten().map(|(.., compiled)| compiled.0));
    }
}

impl RegexpData {
    pub fn is_initialized(&self) -> bool {
        self.compiled.get().is_some()
    }

    #[inline]
    fn compiled(&self, vm: &Vm) -> Result<&Compiled> {
        self.compiled.get().ok_or_else(|| vm.type_error("uninitialized Regexp"))
    }

    #[inline]
    pub fn pattern(&self, vm: &Vm) -> Result<&Rc<Pattern>> {
        Ok(&self.compiled(vm)?.1)
    }

    pub fn source(&self, vm: &Vm) -> Result<RString> {
        Ok(self.compiled(vm)?.0)
    }

    /// How long one search may take.
    pub fn time_limit(&self, vm: &Vm) -> Option<Duration> {
        self.timeout.get().or(vm.state::<Shared>().get(vm).timeout)
    }
}

impl Regexp {
    pub fn new(vm: &mut Vm, source: RString, options: u32) -> Result<Regexp> {
        let compiled = compile(vm, source, options)?;
        Ok(vm.new_data(vm.classes.regexp, RegexpData { compiled: OnceField::new(compiled), timeout: Cell::new(None) }))
    }

    fn fill(self, vm: &mut Vm, compiled: Compiled) -> Result<()> {
        vm.check_frozen(self)?;
        self.fill_field(|regexp| &regexp.compiled, compiled)
            .map_err(|_| vm.type_error("already initialized regexp"))?;
        self.recharge(vm);
        Ok(())
    }

    /// Gives an allocated Regexp its pattern.
    pub fn initialize(self, vm: &mut Vm, source: RString, options: u32) -> Result<()> {
        compile(vm, source, options).and_then(|compiled| self.fill(vm, compiled))
    }
}

fn compile(vm: &mut Vm, source: RString, options: u32) -> Result<Compiled> {
    let (shared, encoding) = (vm.state::<Shared>(), source.encoding());
    let places = if source.len() <= SHORT_SOURCE { RECENT_PATTERNS } else { RECENT_LONG_PATTERNS };
    let slot = hash_bytes(source.bytes(vm)) as usize & (places - 1);
    if let Some(Some((its_encoding, its_options, compiled))) = shared.get(vm).recent.get(slot)
        && (*its_encoding, *its_options, compiled.0.bytes(vm)) == (encoding, options, source.bytes(vm))
    {
        return Ok(compiled.clone());
    }
    let pattern = Pattern::new(source.bytes(vm), encoding, options).map_err(|message| {
        vm.error(
            vm.classes.regexp_error,
            [message.as_bytes(), b": ", &literal_text(vm, source, options, true)].concat(),
        )
    })?;
    let source = vm.new_string_in(source.bytes(vm), pattern.encoding());
    source.value().frozen();
    let (compiled, recent) = ((source, Rc::new(pattern)), &mut shared.get_mut(vm).recent);
    recent.resize(RECENT_PATTERNS, None);
    recent[slot] = Some((encoding, options, compiled.clone()));
    Ok(compiled)
}

pub fn install(vm: &mut Vm) {
    let class = vm.classes.regexp;
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, RegexpData::default()).into()));
    vm.define_class(class, "TimeoutError", vm.classes.regexp_error);
    for (name, bit) in [
        ("IGNORECASE", IGNORE_CASE),
        ("EXTENDED", EXTENDED),
        ("MULTILINE", MULTILINE),
        ("FIXEDENCODING", FIXED_ENCODING),
        ("NOENCODING", NO_ENCODING),
    ] {
        vm.define_constant(class, name, Value::fixnum(bit.into()));
    }
    vm.define_methods(class, METHODS);
    vm.define_methods(class, search::METHODS);
    vm.define_singleton_methods(class, CLASS_METHODS);
    vm.define_primitives(primitives! { "Regexp": "regexp_literal" => literal });
    match_data::install(vm);
    last_match::install(vm);
}

const METHODS: &[Row] = methods! {
    "initialize" => initialize,
    "initialize_copy" => initialize_copy,
    "source" => source,
    "options" => options,
    "encoding" => encoding,
    "names" => names,
    "named_captures" => named_captures,
    "timeout" => timeout,
    "==" | "eql?" => equals,
    "hash" => hash,
    "inspect" => inspect,
    "to_s" => to_s,
};

const CLASS_METHODS: &[Row] = methods! {
    "compile" => new,
    "escape" | "quote" => escape,
    "linear_time?" => is_linear,
    "timeout" => global_timeout,
    "timeout=" => set_global_timeout,
};

fn literal(vm: &mut Vm, _: Value, source: RString, options: i64) -> Result<Value> {
    Ok(Regexp::new(vm, source, options as u32)?.value().frozen())
}

fn new(vm: &mut Vm, class: Class, arguments: &[Value], call: Call) -> Result<Value> {
    vm.instantiate(class, arguments, call)
}

fn initialize(vm: &mut Vm, this: Regexp, source: Value, flags: Nilable<Value>, keywords: Keywords) -> Result<Regexp> {
    let [timeout] = keywords.only(vm, ["timeout"])?;
    let (compiled, timeout) = (compile_arguments(vm, source, flags.0)?, to_timeout(vm, timeout.into())?);
    this.fill(vm, compiled)?;
    this.timeout.set(timeout);
    Ok(this)
}

fn compile_arguments(vm: &mut Vm, source: Value, flags: Option<Value>) -> Result<Compiled> {
    if let Some(original) = source.cast::<Regexp>() {
        if flags.is_some() {
            vm.warn("flags ignored")?;
        }
        return original.compiled(vm).cloned();
    }
    let options = flags.map_or(Ok(0), |flags| to_options(vm, flags))?;
    vm.to_string(source).and_then(|source| compile(vm, source, options))
}

fn to_options(vm: &mut Vm, flags: Value) -> Result<u32> {
    if let Some(bits) = flags.as_fixnum() {
        return Ok(bits as u32);
    }
    if let Some(letters) = vm.try_convert::<RString>(flags, "to_str")? {
        let bits = letters.bytes(vm).iter().map(|&letter| LETTERS.iter().find(|known| known.0 == letter));
        let options = bits.into_iter().try_fold(0, |options, known| Some(options | known?.1));
        return options.ok_or_else(|| vm.argument_error(format!("unknown regexp option: {}", letters.text(vm))));
    }
    if vm.is_verbose() && !matches!(flags, Value::TRUE | Value::FALSE) {
        let shown = vm.inspect_text(flags)?;
        vm.warn(format!("expected true or false as ignorecase: {shown}"))?;
    }
    Ok(if flags.is_truthy() { IGNORE_CASE } else { 0 })
}

fn to_timeout(vm: &mut Vm, seconds: Value) -> Result<Option<Duration>> {
    let Some(seconds) = seconds.non_nil() else { return Ok(None) };
    if seconds.is::<RString>() {
        return Err(vm.type_error("no implicit conversion to float from string"));
    }
    match vm.to_f64(seconds)? {
        number if number > 0.0 => Ok(Some(Duration::from_nanos((number * 1e9) as u64))),
        _ => vm
            .stringify(seconds)
            .and_then(|shown| Err(vm.argument_error(format!("invalid timeout: {}", shown.text(vm))))),
    }
}

fn initialize_copy(vm: &mut Vm, this: Regexp, original: Regexp) -> Result<Regexp> {
    if this != original {
        this.fill(vm, original.compiled(vm)?.clone())?;
        this.timeout.set(original.timeout.get());
    }
    Ok(this)
}

fn source(vm: &mut Vm, this: Regexp) -> Result<RString> {
    this.source(vm)
}

fn options(vm: &mut Vm, this: Regexp) -> Result<i64> {
    Ok(this.pattern(vm)?.options().into())
}

fn encoding(vm: &mut Vm, this: Regexp) -> Value {
    encoding::encoding_object(vm, this.compiled.get().map_or(Encoding::BINARY, |compiled| compiled.1.encoding()))
}

pub fn names(vm: &mut Vm, this: Regexp) -> Result<RArray> {
    let pattern = this.pattern(vm)?;
    Ok(vm.collect_array(pattern.names().iter().map(|named| vm.new_string_in(&named.name, pattern.encoding()))))
}

fn named_captures(vm: &mut Vm, this: Regexp) -> Result<RHash> {
    let (pattern, table) = (this.pattern(vm)?, vm.new_hash());
    for named in pattern.names() {
        let groups = vm.collect_array(named.groups.iter().map(|&group| Value::fixnum(group as i64)));
        table.set_plain(vm, vm.interned_string(&named.name, pattern.encoding()), groups);
    }
    Ok(table)
}

fn timeout(_vm: &mut Vm, this: Regexp) -> Option<f64> {
    this.timeout.get().map(|timeout| timeout.as_secs_f64())
}

fn global_timeout(vm: &mut Vm, _: Value) -> Option<f64> {
    vm.state::<Shared>().get(vm).timeout.map(|timeout| timeout.as_secs_f64())
}

fn set_global_timeout(vm: &mut Vm, _: Value, seconds: Value) -> Result<Value> {
    vm.state::<Shared>().get_mut(vm).timeout = to_timeout(vm, seconds)?;
    Ok(seconds)
}

fn is_linear(vm: &mut Vm, _: Value, source: Value, flags: Nilable<Value>, _: Keywords) -> Result<bool> {
    Ok(compile_arguments(vm, source, flags.0)?.1.is_linear())
}

pub fn equals(vm: &mut Vm, this: Regexp, other: Value) -> Result<bool> {
    let Some(other) = other.cast::<Regexp>().filter(|&other| other != this) else { return Ok(other == this.value()) };
    let identity =
        |(source, pattern): &Compiled| (source.bytes(vm), pattern.encoding(), pattern.options() & !NO_ENCODING);
    Ok(identity(this.compiled(vm)?) == identity(other.compiled(vm)?))
}

pub fn hash(vm: &mut Vm, this: Regexp) -> Result<i64> {
    let (source, pattern) = this.compiled(vm)?;
    Ok((source.content_hash(vm) ^ u64::from(pattern.options() & (IGNORE_CASE | EXTENDED | MULTILINE))) as i64)
}

fn letters(options: u32) -> Vec<u8> {
    LETTERS.iter().filter(|letter| options & letter.1 != 0).map(|letter| letter.0).collect()
}

fn literal_text(vm: &Vm, source: RString, options: u32, keeps_wide: bool) -> Vec<u8> {
    let shown = regexp::show_source(source.bytes(vm), source.encoding(), keeps_wide);
    [b"/", &shown[..], b"/", &letters(options), if options & NO_ENCODING == 0 { "" } else { "n" }.as_bytes()].concat()
}

fn inspect(vm: &mut Vm, this: Regexp) -> RString {
    let Some((source, pattern)) = this.compiled.get() else { return vm.new_string(vm.describe(this.into())) };
    let shown_in = encoding::default_internal(vm).unwrap_or_else(|| encoding::default_external(vm));
    let encoding =
        Some(source.encoding()).filter(|encoding| encoding.is_ascii_compatible()).unwrap_or(Encoding::US_ASCII);
    vm.new_string_in(&literal_text(vm, *source, pattern.options(), encoding == shown_in), encoding)
}

fn to_s(vm: &mut Vm, this: Regexp) -> Result<RString> {
    let (source, pattern) = this.compiled(vm)?;
    let (encoding, options) = (source.encoding(), pattern.options());
    let group = match encoding.unit() {
        1 => as_group(source.bytes(vm), encoding, options),
        _ => regexp::through_utf8(source.bytes(vm), encoding, |source| as_group(source, Encoding::UTF_8, options)),
    };
    Ok(vm.new_string_in(&group, encoding))
}

/// `source` in a group that sets its options.
fn as_group(source: &[u8], encoding: Encoding, options: u32) -> Vec<u8> {
    let is_whole = |inside: &[u8], options| Pattern::new(inside, encoding, options).is_ok();
    let (inside, options) = regexp::split_options(source, options, is_whole);
    let (on, off, shown) = (letters(options), letters(!options), regexp::show_source(inside, encoding, true));
    let dash: &[u8] = if off.is_empty() { b"" } else { b"-" };
    [b"(?", &on[..], dash, &off, b":", &shown, b")"].concat()
}

fn escape(vm: &mut Vm, _: Value, text: Value) -> Result<RString> {
    search::to_subject(vm, text).map(|text| escaped(vm, text))
}

/// A source that matches exactly `text`.
pub fn escaped(vm: &Vm, text: RString) -> RString {
    let encoding = if text.is_ascii(vm) { Encoding::US_ASCII } else { text.encoding() };
    vm.new_string_in(&regexp::escape(text.bytes(vm), encoding), encoding)
}
