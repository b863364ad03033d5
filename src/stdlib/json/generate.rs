//! Writing JSON.

use super::{DEFAULT_MAX_NESTING, nesting_limit, plain_run};
use crate::corelib::support::decimal::{decimal_digits, without_exponent};
use crate::eval::prelude::*;

type Spacing = smallvec::SmallVec<[u8; 16]>;

/// What a JSON::State says, or the defaults.
#[derive(Default)]
struct Style {
    indent: Spacing,
    /// What goes between a key and its value, unless that is only a colon.
    colon: Spacing,
    object_newline: Spacing,
    array_newline: Spacing,
    max_nesting: usize,
    allow_nan: bool,
    ascii_only: bool,
    script_safe: bool,
    strict: bool,
    allows_duplicates: bool,
}

impl Style {
    fn of(vm: &mut Vm, state: Value) -> Result<Style> {
        if state.is_nil() || vm.variable(state, "@is_changed") == Some(Value::FALSE) {
            return Ok(Style { max_nesting: DEFAULT_MAX_NESTING, ..Style::default() });
        }
        let max_nesting = nesting_limit(vm, vm.variable(state, "@max_nesting"))?;
        let text =
            |name| vm.variable(state, name).and_then(Value::cast::<RString>).map_or(&[][..], |text| text.bytes(vm));
        let is_on = |name| vm.variable(state, name).is_some_and(Value::is_truthy);
        Ok(Style {
            indent: Spacing::from_slice(text("@indent")),
            colon: match (text("@space_before"), text("@space")) {
                ([], []) => Spacing::new(),
                (before, after) => before.iter().chain(b":").chain(after).copied().collect(),
            },
            object_newline: Spacing::from_slice(text("@object_nl")),
            array_newline: Spacing::from_slice(text("@array_nl")),
            max_nesting,
            allow_nan: is_on("@allow_nan"),
            ascii_only: is_on("@ascii_only"),
            script_safe: is_on("@script_safe"),
            strict: is_on("@strict"),
            allows_duplicates: is_on("@allow_duplicate_key"),
        })
    }
}

/// Escaping one longer than this may take enough memory to matter.
const LONG_STRING: usize = 1 << 16;

/// `state` is a JSON::State or nil. With `as_builtin`, the value's own `to_json` is the caller.
pub(super) fn generate(vm: &mut Vm, _: Value, value: Value, state: Value, as_builtin: bool) -> Result<RString> {
    let depth = vm.variable(state, "@depth").and_then(Value::as_fixnum).map_or(0, |depth| depth.max(0) as usize);
    let mut writer = Writer {
        out: Vec::with_capacity(256),
        style: Style::of(vm, state)?,
        state,
        depth,
        reserved: 0,
        has_plain_symbols: None,
    };
    if as_builtin { writer.builtin(vm, value) } else { writer.value(vm, value) }?;
    Ok(vm.new_string(&writer.out))
}

struct Writer {
    out: Vec<u8>,
    style: Style,
    /// Nil until a `to_json` needs one.
    state: Value,
    depth: usize,
    /// How long `out` may get before the heap's limit is asked again.
    reserved: usize,
    /// Whether Symbols still have the `to_json` of any Object, once that has been looked up.
    has_plain_symbols: Option<bool>,
}

fn refuse(vm: &mut Vm, value: Value, message: String) -> Unwind {
    match vm.class_at("JSON::GeneratorError") {
        Ok(class) => vm.error_with(class, message, &[("@invalid_object", value)]),
        Err(unwind) => unwind,
    }
}

impl Writer {
    /// Instances of subclasses, like other objects, are asked for their `to_json`.
    #[inline]
    fn value(&mut self, vm: &mut Vm, value: Value) -> Result<()> {
        if self.style.strict {
            self.strict_value(vm, value)
        } else if is_builtin(vm, value) || value.cast::<Sym>().is_some() && self.has_plain_symbols(vm)? {
            self.builtin(vm, value)
        } else {
            self.custom(vm, value)
        }
    }

    fn has_plain_symbols(&mut self, vm: &mut Vm) -> Result<bool> {
        if self.has_plain_symbols.is_none() {
            let plain = vm.class_at("JSON::Ext::Generator::GeneratorMethods::Object")?;
            let method = vm.find_method(vm.classes.symbol, "to_json");
            self.has_plain_symbols = Some(method.is_none_or(|method| method.origin == plain));
        }
        Ok(self.has_plain_symbols == Some(true))
    }

    /// No `to_json` is called. What JSON has no form for is given to the `as_json` block, once.
    fn strict_value(&mut self, vm: &mut Vm, mut value: Value) -> Result<()> {
        let fits = match (value.cast::<RString>(), value.as_float()) {
            (Some(string), _) => is_builtin(vm, value) && is_utf8(vm, string),
            (_, Some(number)) => number.is_finite() || self.style.allow_nan,
            _ => is_builtin(vm, value) || value.cast::<Sym>().is_some() || is_fragment(vm, value)?,
        };
        if !fits {
            value = self.converted(vm, value, false)?;
        }
        if is_builtin(vm, value) || value.cast::<Sym>().is_some() {
            self.builtin(vm, value)
        } else if is_fragment(vm, value)? {
            let json = vm.call(value, "json", &[])?;
            self.verbatim(vm, json)
        } else {
            Err(refuse(vm, value, format!("{} not allowed in JSON", vm.class_name_of(value))))
        }
    }

    fn converted(&self, vm: &mut Vm, value: Value, is_key: bool) -> Result<Value> {
        match vm.variable(self.state, "@as_json").filter(|block| block.is_truthy()) {
            Some(block) => vm.call(block, "call", &[value, is_key.into()]),
            None => Ok(value),
        }
    }

    fn builtin(&mut self, vm: &mut Vm, value: Value) -> Result<()> {
        if let Some(number) = value.as_fixnum() {
            self.out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        } else if let Some(string) = value.cast() {
            self.string(vm, string)?;
        } else if let Some(hash) = value.cast() {
            self.object(vm, hash)?;
        } else if let Some(array) = value.cast() {
            self.array(vm, array)?;
        } else if let Some(number) = value.as_float() {
            self.float(vm, number)?;
        } else if let Some(number) = value.cast::<Bignum>() {
            self.out.extend(crate::text::long::text(vm, &number, 10)?);
        } else if let Some(symbol) = value.cast() {
            self.symbol(vm, symbol)?;
        } else {
            self.out.extend_from_slice(match value {
                Value::NIL => b"null",
                Value::TRUE => b"true",
                Value::FALSE => b"false",
                _ => return self.custom(vm, value),
            });
        }
        Ok(())
    }

    fn custom(&mut self, vm: &mut Vm, value: Value) -> Result<()> {
        if !vm.responds_to(value, "to_json", false)? {
            return vm.stringify(value).and_then(|text| self.string(vm, text));
        }
        if self.state.is_nil() {
            self.state = vm.class_at("JSON::State").and_then(|class| vm.call(class, Sym::NEW, &[]))?;
        } else if self.state.is_frozen() {
            self.state = vm.call(self.state, "dup", &[])?;
        }
        let outer_depth = vm.variable(self.state, "@depth");
        vm.set_variable(self.state, "@depth", Value::fixnum(self.depth as i64));
        let json = vm.call(value, "to_json", &[self.state]);
        vm.set_variable(self.state, "@depth", outer_depth);
        self.verbatim(vm, json?)
    }

    fn verbatim(&mut self, vm: &Vm, json: Value) -> Result<()> {
        self.out.extend_from_slice(vm.expect::<RString>(json)?.bytes(vm));
        Ok(())
    }

    fn open(&mut self, vm: &mut Vm, bracket: u8) -> Result<()> {
        self.depth += 1;
        if self.depth > self.style.max_nesting {
            let message = format!(
                "nesting of {} is too deep. Did you try to serialize objects with circular references?",
                self.depth - 1
            );
            return Err(vm.error_at("JSON::NestingError", message));
        }
        self.out.push(bracket);
        vm.poll()
    }

    /// Follows the opening bracket or a comma, or comes before the closing bracket.
    #[inline]
    fn break_line(&mut self, vm: &mut Vm, bracket: u8) -> Result<()> {
        let needed = self.depth.saturating_mul(self.style.indent.len()).saturating_add(self.out.len());
        if needed > self.reserved {
            self.reserved = needed.saturating_mul(2);
            vm.reserve(self.reserved)?;
        }
        let newline = if bracket == b']' { &self.style.array_newline } else { &self.style.object_newline };
        if !newline.is_empty() {
            self.out.extend_from_slice(newline);
        }
        if !self.style.indent.is_empty() {
            (0..self.depth).for_each(|_| self.out.extend_from_slice(&self.style.indent));
        }
        Ok(())
    }

    /// Each item is followed by a comma, of which the last is taken back.
    fn close(&mut self, vm: &mut Vm, bracket: u8) -> Result<()> {
        self.depth -= 1;
        if self.out.pop_if(|last| *last == b',').is_some() {
            self.break_line(vm, bracket)?;
        }
        self.out.push(bracket);
        Ok(())
    }

    fn array(&mut self, vm: &mut Vm, array: RArray) -> Result<()> {
        self.open(vm, b'[')?;
        for element in array.iter() {
            self.break_line(vm, b']')?;
            self.value(vm, element)?;
            self.out.push(b',');
        }
        self.close(vm, b']')
    }

    fn object(&mut self, vm: &mut Vm, hash: RHash) -> Result<()> {
        self.open(vm, b'{')?;
        // Only keys of different classes can come out as the same name.
        let mut key_class = None;
        let mut is_checked = self.style.allows_duplicates;
        vm.hash_each(hash, |vm, key, value| {
            let class = vm.class_of(key);
            if *key_class.get_or_insert(class) != class && !is_checked {
                is_checked = true;
                vm.call_primitive(primitive!("JSON.check_keys"), &[hash.into(), self.state])?;
            }
            self.break_line(vm, b'}')?;
            self.key(vm, key)?;
            match &self.style.colon[..] {
                [] => self.out.push(b':'),
                colon => self.out.extend_from_slice(colon),
            }
            self.value(vm, value)?;
            self.out.push(b',');
            Ok(())
        })?;
        self.close(vm, b'}')
    }

    #[inline]
    fn key(&mut self, vm: &mut Vm, key: Value) -> Result<()> {
        if let Some(symbol) = key.cast() {
            return self.symbol(vm, symbol);
        }
        match key.cast::<RString>() {
            Some(name) if is_builtin(vm, key) && is_utf8(vm, name) => self.string(vm, name),
            _ => self.unusual_key(vm, key),
        }
    }

    fn unusual_key(&mut self, vm: &mut Vm, mut key: Value) -> Result<()> {
        if self.style.strict {
            if !key.cast().is_some_and(|name| is_utf8(vm, name)) {
                key = self.converted(vm, key, true)?;
            }
            if key.cast::<RString>().is_none() && key.cast::<Sym>().is_none() {
                return Err(refuse(vm, key, format!("{} not allowed as object key in JSON", vm.class_name_of(key))));
            }
        }
        let name = vm.call(key, "to_s", &[])?;
        match name.cast() {
            Some(string) if is_builtin(vm, name) || self.style.strict => self.string(vm, string),
            Some(_) => self.custom(vm, name),
            None => Err(vm.bad_conversion_error(key, "String", "to_s", name)),
        }
    }

    fn float(&mut self, vm: &mut Vm, number: f64) -> Result<()> {
        if number == 0.0 || (1e-4..1e15).contains(&number.abs()) {
            self.out.extend_from_slice(ryu::Buffer::new().format_finite(number).as_bytes());
            return Ok(());
        }
        let sign = if number < 0.0 { "-" } else { "" };
        let text = match number.is_finite().then(|| decimal_digits(number)) {
            Some((digits, power @ -9..0)) => format!("{sign}{}", without_exponent(&digits, power)),
            Some((digits, power)) => format!("{sign}{}e{power:+}", without_exponent(&digits, 0)),
            None if self.style.allow_nan => crate::text::float::to_text(number),
            None => {
                return Err(refuse(
                    vm,
                    vm.float(number),
                    format!("{} not allowed in JSON", crate::text::float::to_text(number)),
                ));
            }
        };
        self.out.extend(text.bytes());
        Ok(())
    }

    #[inline]
    fn symbol(&mut self, vm: &mut Vm, symbol: Sym) -> Result<()> {
        if vm.symbol_encoding(symbol) != Encoding::US_ASCII {
            return self.string(vm, vm.symbol_to_string(symbol));
        }
        self.quote(vm.name_of(symbol));
        Ok(())
    }

    #[inline]
    fn string(&mut self, vm: &mut Vm, string: RString) -> Result<()> {
        let string = if is_utf8(vm, string) { string } else { to_utf8(vm, string)? };
        if string.len() > LONG_STRING {
            vm.reserve(string.len() + 5 * string.bytes(vm).iter().filter(|&&byte| byte < b' ').count())?;
        }
        self.quote(string.bytes(vm));
        Ok(())
    }

    #[inline]
    fn quote(&mut self, mut text: &[u8]) {
        let Style { ascii_only, script_safe, .. } = self.style;
        self.out.push(b'"');
        loop {
            let run = if ascii_only || script_safe { 0 } else { plain_run(text) };
            self.out.extend_from_slice(&text[..run]);
            if run == text.len() {
                break;
            }
            let (Some(character), width) = bstr::decode_utf8(&text[run..]) else { break };
            match character {
                '"' | '\\' => self.out.extend([b'\\', character as u8]),
                '/' if script_safe => self.out.extend(br"\/"),
                '\x08' => self.out.extend(br"\b"),
                '\x0c' => self.out.extend(br"\f"),
                '\n' => self.out.extend(br"\n"),
                '\r' => self.out.extend(br"\r"),
                '\t' => self.out.extend(br"\t"),
                '\u{2028}' | '\u{2029}' if script_safe => self.escape(character),
                _ if character < ' ' || ascii_only && width > 1 => self.escape(character),
                _ => self.out.extend_from_slice(&text[run..run + width]),
            }
            text = &text[run + width..];
        }
        self.out.push(b'"');
    }

    fn escape(&mut self, character: char) {
        for unit in character.encode_utf16(&mut [0; 2]) {
            self.out.extend(format!(r"\u{unit:04x}").bytes());
        }
    }
}

/// Whether JSON has a form for exactly this class.
#[inline]
fn is_builtin(vm: &Vm, value: Value) -> bool {
    let (class, classes) = (vm.class_of(value), &vm.classes);
    class != classes.symbol
        && (!value.is_heap()
            || [classes.string, classes.hash, classes.array, classes.float, classes.integer].contains(&class))
}

fn is_fragment(vm: &mut Vm, value: Value) -> Result<bool> {
    vm.class_at("JSON::Fragment").map(|fragment| vm.is_a(value, fragment))
}

#[inline]
fn is_utf8(vm: &Vm, string: RString) -> bool {
    string.is_ascii(vm) || string.encoding() == Encoding::UTF_8 && string.is_valid(vm)
}

#[cold]
fn to_utf8(vm: &mut Vm, string: RString) -> Result<RString> {
    let converted = vm.call_primitive(primitive!("JSON.to_utf8"), &[string.into()])?;
    vm.expect(converted)
}
