//! `Kernel#format` and `String#%`: reading a template, and choosing and converting its arguments.

use dashu_int::IBig;

use crate::corelib::support::chars::{Chars, encode_code_point};
use crate::eval::prelude::*;
use crate::text::printf::{Buffer, Spec};

pub const METHODS: &[Row] = methods! { "%" => interpolate };
pub const KERNEL_FUNCTIONS: &[Row] = methods! { "format" | "sprintf" => format_first };
pub const PRIMITIVES: Primitives = primitives! { "String":
    "format" => |vm: &mut Vm, _: Value, template: RString, arguments: RArray| interpolate(vm, template, arguments.into()),
};

fn interpolate(vm: &mut Vm, template: RString, argument: Value) -> Result<RString> {
    match if argument.is_heap() { vm.try_convert(argument, "to_ary")? } else { None } {
        Some(array) => vm.with_arguments(array, |vm, arguments| format(vm, template, arguments)),
        None => format(vm, template, &[argument]),
    }
}

fn format_first(vm: &mut Vm, _: Value, arguments: &[Value]) -> Result<RString> {
    let (&template, arguments) = arguments.split_first().ok_or_else(|| vm.argument_error("too few arguments"))?;
    vm.to_string(template).and_then(|template| format(vm, template, arguments))
}

pub fn format(vm: &mut Vm, template: RString, arguments: &[Value]) -> Result<RString> {
    let encoding = template.encoding();
    if !encoding.is_ascii_compatible() {
        return Err(
            vm.error(vm.classes.compatibility_error, format!("ASCII incompatible encoding: {}", encoding.name()))
        );
    }
    // Converting an argument could change the template.
    let copy = Buffer::from_slice(template.bytes(vm));
    let mut formatter = Formatter { rest: &copy, arguments, style: Style::InTurn(0), out: Buffer::new(), encoding };
    while let Some(at) = formatter.rest.iter().position(|&byte| byte == b'%') {
        formatter.out.extend_from_slice(&formatter.rest[..at]);
        formatter.rest = &formatter.rest[at + 1..];
        formatter.directive(vm)?;
    }
    if formatter.has_unused_arguments() {
        formatter.complain_of_unused_arguments(vm)?;
    }
    Ok(vm.new_string_joining(&[&formatter.out, formatter.rest], formatter.encoding))
}

/// How a template refers to its arguments. It may use only one way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// With how many have been taken.
    InTurn(usize),
    Numbered,
    Named,
}

struct Formatter<'a> {
    /// What is left of the template.
    rest: &'a [u8],
    arguments: &'a [Value],
    style: Style,
    out: Buffer,
    encoding: Encoding,
}

impl<'a> Formatter<'a> {
    /// Reads and carries out what follows a `%`.
    fn directive(&mut self, vm: &mut Vm) -> Result<()> {
        let (mut spec, mut chosen, mut name) = (Spec::default(), None, None::<&[u8]>);
        if self.rest.is_empty() {
            return Err(vm.argument_error("incomplete format specifier; use %% (double %) instead"));
        }
        loop {
            let byte = self.rest.first().copied().unwrap_or(0);
            if !matches!(byte, b'1'..=b'9' | b'<' | b'{') {
                self.rest.split_off_first();
            }
            match byte {
                b' ' | b'#' | b'+' | b'-' | b'0' => {
                    check_order(vm, &spec, "flag after precision", "flag after width")?;
                    spec.set_flag(byte);
                }
                b'1'..=b'9' => {
                    let number = self.number(vm, "width")?;
                    if !self.skip(b'$') {
                        check_order(vm, &spec, "width after precision", "width given twice")?;
                        spec.width = Some(number);
                    } else if chosen.replace(self.numbered(vm, number)?).is_some() {
                        return Err(vm.argument_error(format!("value given twice - {number}$")));
                    }
                }
                b'*' => {
                    check_order(vm, &spec, "width after precision", "width given twice")?;
                    let width = self.starred(vm)?;
                    (spec.width, spec.left) = (Some(width.unsigned_abs() as usize), spec.left || width < 0);
                }
                b'.' if spec.precision.is_some() => return Err(vm.argument_error("precision given twice")),
                b'.' if self.skip(b'*') => spec.precision = usize::try_from(self.starred(vm)?).ok(),
                b'.' => spec.precision = Some(self.number(vm, "precision")?),
                b'<' | b'{' => {
                    let reference = self.reference(vm, name)?;
                    let value = self.named(vm, reference)?;
                    if byte == b'{' {
                        return vm.stringify(value).and_then(|text| self.text(vm, text, &spec));
                    }
                    (chosen, name) = (Some(value), Some(reference));
                }
                b'%' if spec == Spec::default() => {
                    self.out.push(b'%');
                    return Ok(());
                }
                b'%' => return Err(vm.argument_error("invalid format character - %")),
                _ => return self.convert(vm, byte, &spec, chosen),
            }
        }
    }

    fn skip(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn number(&mut self, vm: &Vm, what: &str) -> Result<usize> {
        let mut number = 0_i32;
        while let [digit @ b'0'..=b'9', ref rest @ ..] = *self.rest {
            let next = number.checked_mul(10).and_then(|tens| tens.checked_add((digit - b'0').into()));
            (number, self.rest) = (next.ok_or_else(|| vm.argument_error(format!("{what} too big")))?, rest);
        }
        if self.rest.is_empty() {
            Err(vm.argument_error("malformed format string - %*[0-9]"))
        } else {
            Ok(number as usize)
        }
    }

    /// The width or precision that `*` or `*1$` stands for.
    fn starred(&mut self, vm: &mut Vm) -> Result<i32> {
        let (start, number) = (self.rest, self.number(vm, "val")?);
        let value = if self.skip(b'$') {
            self.numbered(vm, number)?
        } else {
            self.rest = start;
            self.next_in_turn(vm)?
        };
        let number = vm.to_i64(value)?;
        let size = if number < 0 { "small" } else { "big" };
        i32::try_from(number).map_err(|_| vm.range_error(format!("integer {number} too {size} to convert to 'int'")))
    }

    /// A name with its brackets.
    fn reference(&mut self, vm: &Vm, earlier: Option<&[u8]>) -> Result<&'a [u8]> {
        let closer = if self.rest.starts_with(b"<") { b'>' } else { b'}' };
        let reference = memchr::memchr(closer, self.rest).and_then(|end| self.rest.split_off(..=end));
        let reference = reference.ok_or_else(|| vm.argument_error("malformed name - unmatched parenthesis"))?;
        let after = match (earlier, self.style) {
            (Some(earlier), _) => earlier.into(),
            (_, Style::Numbered) => b"numbered".into(),
            (_, Style::InTurn(taken @ 1..)) => format!("unnumbered({taken})").into_bytes(),
            _ => return Ok(reference),
        };
        Err(vm.argument_error([b"named", reference, b" after ", &after].concat()))
    }

    fn argument(&self, vm: &Vm, index: usize) -> Result<Value> {
        self.arguments.get(index).copied().ok_or_else(|| vm.argument_error("too few arguments"))
    }

    #[inline]
    fn next_in_turn(&mut self, vm: &Vm) -> Result<Value> {
        let Style::InTurn(taken) = self.style else {
            let other = if self.style == Style::Named { "named" } else { "numbered" };
            return Err(vm.argument_error(format!("unnumbered(1) mixed with {other}")));
        };
        self.style = Style::InTurn(taken + 1);
        self.argument(vm, taken)
    }

    fn numbered(&mut self, vm: &Vm, number: usize) -> Result<Value> {
        let problem = match std::mem::replace(&mut self.style, Style::Numbered) {
            Style::InTurn(taken @ 1..) => format!("numbered({number}) after unnumbered({taken})"),
            Style::Named => format!("numbered({number}) after named"),
            _ if number == 0 => "invalid index - 0$".into(),
            _ => return self.argument(vm, number - 1),
        };
        Err(vm.argument_error(problem))
    }

    fn named(&mut self, vm: &mut Vm, reference: &[u8]) -> Result<Value> {
        self.style = Style::Named;
        let hash = if let [only] = *self.arguments { vm.try_convert::<RHash>(only, "to_hash")? } else { None };
        let hash = hash.ok_or_else(|| vm.argument_error("one hash required"))?;
        let key = vm.dynamic_symbol(&reference[1..reference.len() - 1], self.encoding).into();
        if let Some(value) = vm.hash_get(hash, key)? {
            return Ok(value);
        }
        vm.call(hash, "default", &[key])?.non_nil().ok_or_else(|| {
            let details = [("receiver", hash.into()), ("key", key)];
            vm.error_with(vm.classes.key_error, [b"key", reference, b" not found"].concat(), &details)
        })
    }

    fn convert(&mut self, vm: &mut Vm, letter: u8, spec: &Spec, chosen: Option<Value>) -> Result<()> {
        let conversion: fn(&mut Self, &mut Vm, Value, u8, &Spec) -> Result<()> = match letter {
            b'd' | b'i' | b'u' | b'b' | b'B' | b'o' | b'x' | b'X' => Self::integer,
            b'f' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => Self::float,
            b's' | b'p' => Self::object,
            b'c' => Self::character,
            b' '..=b'~' => return Err(vm.argument_error(format!("malformed format string - %{}", char::from(letter)))),
            _ => return Err(vm.argument_error("malformed format string")),
        };
        let value = chosen.map_or_else(|| self.next_in_turn(vm), Ok)?;
        vm.reserve(self.out.len() + 3 * spec.width.max(spec.precision).unwrap_or(0))?;
        conversion(self, vm, value, letter, spec)
    }

    fn integer(&mut self, vm: &mut Vm, value: Value, letter: u8, spec: &Spec) -> Result<()> {
        let integer =
            if value.is_integer() { value } else { vm.call_original(vm.classes.kernel, "Integer", &[value])? };
        match integer.as_fixnum() {
            Some(small) => spec.write_small_integer(small, letter, &mut self.out),
            None => spec.write_integer(vm, &*vm.expect::<Bignum>(integer)?, letter, &mut self.out)?,
        }
        Ok(())
    }

    fn float(&mut self, vm: &mut Vm, value: Value, letter: u8, spec: &Spec) -> Result<()> {
        if let Some(float) = value.as_float() {
            spec.write_float(float, letter, &mut self.out);
        } else if let Some((numerator, denominator)) = as_fraction(vm, value)?.filter(|_| letter == b'f') {
            spec.write_fraction(vm, &numerator, &denominator, &mut self.out)?;
        } else {
            let float = vm.call_original(vm.classes.kernel, "Float", &[value])?;
            spec.write_float(vm.to_f64(float)?, letter, &mut self.out);
        }
        Ok(())
    }

    fn object(&mut self, vm: &mut Vm, value: Value, letter: u8, spec: &Spec) -> Result<()> {
        let text = if letter == b'p' { vm.inspect(value) } else { vm.stringify(value) }?;
        self.text(vm, text, spec)
    }

    fn character(&mut self, vm: &mut Vm, value: Value, _letter: u8, spec: &Spec) -> Result<()> {
        let text = match vm.try_convert(value, "to_str")? {
            Some(text) => text,
            None => match vm.to_i64(value)? {
                code @ 0x80..=0xFF if self.encoding == Encoding::US_ASCII => {
                    vm.new_string_in(&[code as u8], Encoding::BINARY)
                }
                code if code < 0 || code > 0x10FFFF && self.encoding.is_unicode() => {
                    return Err(vm.argument_error("invalid character"));
                }
                code => vm.new_string_in(&encode_code_point(vm, code, self.encoding)?, self.encoding),
            },
        };
        self.text(vm, text, &Spec { precision: Some(1), ..*spec })
    }

    fn text(&mut self, vm: &mut Vm, text: RString, spec: &Spec) -> Result<()> {
        vm.reserve(self.out.len() + text.len() + spec.width.unwrap_or(0))?;
        if text.encoding() != self.encoding && !text.is_ascii(vm) {
            let so_far = vm.new_string_joining(&[b"%", &self.out, self.rest], self.encoding);
            self.encoding = vm.common_encoding(so_far, text)?;
        }
        let mut chars = Chars::of(vm, text);
        if let Some(end) = spec.precision.and_then(|most| chars.offset(most as i64)) {
            chars.bytes = &chars.bytes[..end];
        }
        spec.write_text(chars.bytes, spec.width.map_or(0, |_| chars.count()), &mut self.out);
        Ok(())
    }

    fn has_unused_arguments(&self) -> bool {
        let is_one_hash = matches!(self.arguments, [only] if only.is::<RHash>());
        matches!(self.style, Style::InTurn(taken) if taken < self.arguments.len()) && !is_one_hash
    }

    fn complain_of_unused_arguments(&self, vm: &mut Vm) -> Result<()> {
        const MESSAGE: &str = "too many arguments for format string";
        if vm.global("$DEBUG").read(vm)?.is_truthy() {
            Err(vm.argument_error(MESSAGE))
        } else {
            vm.warn_if_verbose(MESSAGE)
        }
    }
}

/// Flags come before the width, and the width before the precision.
#[inline]
fn check_order(vm: &Vm, spec: &Spec, after_precision: &str, after_width: &str) -> Result<()> {
    match (spec.width, spec.precision) {
        (Some(_), _) => Err(vm.argument_error(after_width)),
        (_, Some(_)) => Err(vm.argument_error(after_precision)),
        _ => Ok(()),
    }
}

/// The numerator and denominator of an Integer or a Rational, which `%f` shows exactly.
fn as_fraction(vm: &mut Vm, value: Value) -> Result<Option<(IBig, IBig)>> {
    if !vm.is_a(value, vm.classes.rational) {
        return Ok(value.to_big_integer().map(|integer| (integer, IBig::ONE)));
    }
    let numerator = vm.call(value, "numerator", &[])?.to_big_integer();
    Ok(numerator.zip(vm.call(value, "denominator", &[])?.to_big_integer().filter(|below| *below > IBig::ZERO)))
}
