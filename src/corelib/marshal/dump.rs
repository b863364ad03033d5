//! `Marshal.dump`.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::hidden::variables_to_write;
use super::{VERSION, has_own_fields, is_wrapper, load, member_names, tag};
use crate::corelib::regexp::Regexp;
use crate::corelib::support::decimal::{decimal_digits, without_exponent};
use crate::eval::prelude::*;
use crate::object::{RObject, RStruct};

pub(super) fn dump(vm: &mut Vm, _: Value, value: Value, second: Option<Value>, third: Option<Value>) -> Result<Value> {
    let (port, limit) = match (second, third) {
        (Some(limit), None) if limit.is_fixnum() => (None, Some(limit)),
        (port, limit) => (port, limit.and_then(Value::non_nil)),
    };
    let depth_left = limit.map_or(Ok(-1), |limit| vm.to_i64(limit))?;
    if let Some(port) = port {
        if !vm.responds_to(port, "write", false)? {
            return Err(vm.type_error("instance of IO needed"));
        }
        vm.call_if_responds(port, "binmode", &[])?;
    }
    let [objects, symbols, classes] = [(); 3].map(|()| identity_table(vm));
    let mut writer =
        Writer { out: VERSION.into(), objects, object_count: 0, symbols, classes, encodings: Vec::new(), depth_left };
    writer.value(vm, value)?;
    let bytes = vm.new_string_in(&writer.out, Encoding::BINARY).into();
    port.map_or(Ok(bytes), |port| vm.call(port, "write", &[bytes]).and(Ok(port)))
}

fn identity_table(vm: &Vm) -> RHash {
    let table = vm.new_hash();
    table.set_by_identity(true);
    table
}

/// Names and values in turn.
type Fields = Option<RArray>;

struct Writer {
    out: Vec<u8>,
    /// The number of each object written.
    objects: RHash,
    object_count: i64,
    /// The number of each Symbol written.
    symbols: RHash,
    /// The path of each class that is known to be reachable by it.
    classes: RHash,
    /// The number of each encoding's name.
    encodings: Vec<(Encoding, i64)>,
    /// Negative for no limit.
    depth_left: i64,
}

impl Writer {
    fn number(&mut self, number: i64) {
        match number {
            0 => self.out.push(0),
            1..123 => self.out.push(number as u8 + 5),
            -123..0 => self.out.push((number - 5) as u8),
            _ => {
                let width = 8 - (if number < 0 { !number } else { number }).leading_zeros() as usize / 8;
                self.out.push(if number < 0 { (width as u8).wrapping_neg() } else { width as u8 });
                self.out.extend(&number.to_le_bytes()[..width]);
            }
        }
    }

    fn count(&mut self, vm: &Vm, count: usize) -> Result<()> {
        let count = i32::try_from(count).map_err(|_| vm.argument_error("long too big to dump"))?;
        self.number(count.into());
        Ok(())
    }

    fn tagged_number(&mut self, tag: u8, number: i64) {
        self.out.push(tag);
        self.number(number);
    }

    fn bytes(&mut self, vm: &Vm, bytes: &[u8]) -> Result<()> {
        self.count(vm, bytes.len())?;
        self.out.extend_from_slice(bytes);
        Ok(())
    }

    fn remember(&mut self, vm: &Vm, object: Value) {
        self.objects.set_plain(vm, object, Value::fixnum(self.object_count));
        self.object_count += 1;
    }

    fn symbol(&mut self, vm: &Vm, symbol: Sym) -> Result<()> {
        if let Some(number) = self.symbols.get_plain(vm, symbol.into()).and_then(Value::as_fixnum) {
            self.tagged_number(tag::SYMBOL_LINK, number);
            return Ok(());
        }
        self.symbols.set_plain(vm, symbol, Value::fixnum(self.symbols.len() as i64));
        self.name(vm, tag::SYMBOL, vm.name_of(symbol), vm.symbol_encoding(symbol))
    }

    /// The name of a Symbol or a class, whose encoding is written only if it matters.
    fn name(&mut self, vm: &Vm, tag: u8, name: &[u8], encoding: Encoding) -> Result<()> {
        let is_plain = encoding == Encoding::BINARY || encoding.is_ascii_compatible() && name.is_ascii();
        self.out.extend(&[tag::VARIABLES, tag][usize::from(is_plain)..]);
        self.bytes(vm, name)?;
        if is_plain {
            return Ok(());
        }
        self.number(1);
        self.encoding(vm, encoding)
    }

    fn encoding(&mut self, vm: &Vm, encoding: Encoding) -> Result<()> {
        if matches!(encoding, Encoding::UTF_8 | Encoding::US_ASCII) {
            self.symbol(vm, vm.sym("E"))?;
            self.out.push(if encoding == Encoding::UTF_8 { tag::TRUE } else { tag::FALSE });
            return Ok(());
        }
        self.symbol(vm, vm.sym("encoding"))?;
        if let Some(&(_, number)) = self.encodings.iter().find(|known| known.0 == encoding) {
            self.tagged_number(tag::LINK, number);
            return Ok(());
        }
        self.encodings.push((encoding, self.object_count));
        self.object_count += 1;
        self.out.push(tag::STRING);
        self.bytes(vm, encoding.name().as_bytes())
    }

    fn path_of(&mut self, vm: &mut Vm, class: Class, kind: &str) -> Result<Sym> {
        if let Some(path) = self.classes.get_plain(vm, class.into()).and_then(Value::cast) {
            return Ok(path);
        }
        let Some(name) = class.name().filter(|name| !name.bytes(vm).starts_with(b"#")) else {
            return Err(vm.type_error(format!("can't dump anonymous {kind} {}", vm.class_name(class))));
        };
        let path = vm.string_to_symbol(name)?;
        if load::class_at(vm, path)? != class {
            return Err(vm.type_error(format!("{} can't be referred to", vm.text_of(path))));
        }
        self.classes.set_plain(vm, class, path);
        Ok(path)
    }

    fn tagged_class(&mut self, vm: &mut Vm, tag: u8, class: Class) -> Result<()> {
        self.out.push(tag);
        self.path_of(vm, class, "class").and_then(|path| self.symbol(vm, path))
    }

    fn extensions(&mut self, vm: &mut Vm, object: Value) -> Result<()> {
        let singleton = vm.class_of(object);
        if !singleton.is_singleton() {
            return Ok(());
        }
        vm.install_methods(singleton);
        if !singleton.tables().methods.is_empty() || !vm.variables(singleton.into()).is_empty() {
            return Err(vm.type_error("singleton can't be dumped"));
        }
        let modules = vm.collect_array(singleton.segment().filter(|&module| module != singleton));
        modules.iter().filter_map(Value::cast).try_for_each(|module| self.tagged_class(vm, tag::EXTENDED, module))
    }

    fn value(&mut self, vm: &mut Vm, value: Value) -> Result<()> {
        if self.depth_left == 0 {
            return Err(vm.argument_error("exceed depth limit"));
        }
        match (value, value.as_fixnum(), value.cast::<Sym>()) {
            (Value::NIL, ..) => self.out.push(tag::NIL),
            (Value::TRUE, ..) => self.out.push(tag::TRUE),
            (Value::FALSE, ..) => self.out.push(tag::FALSE),
            (_, Some(number), _) if (-1 << 30..1 << 30).contains(&number) => self.tagged_number(tag::FIXNUM, number),
            (_, Some(number), _) => {
                self.object_count += 1;
                self.bignum(vm, &number.into())?;
            }
            (.., Some(symbol)) => self.symbol(vm, symbol)?,
            _ => match self.objects.get_plain(vm, value).and_then(Value::as_fixnum) {
                Some(number) => self.tagged_number(tag::LINK, number),
                None => {
                    vm.poll()?;
                    self.depth_left -= 1;
                    self.object(vm, value)?;
                    self.depth_left += 1;
                }
            },
        }
        Ok(())
    }

    fn bignum(&mut self, vm: &Vm, number: &IBig) -> Result<()> {
        let magnitude = number.unsigned_abs().to_le_bytes();
        self.out.extend([tag::BIGNUM, if *number < IBig::ZERO { b'-' } else { b'+' }]);
        self.count(vm, magnitude.len().div_ceil(2))?;
        self.out.extend(&magnitude);
        self.out.extend(&[0][..magnitude.len() % 2]);
        Ok(())
    }

    fn object(&mut self, vm: &mut Vm, object: Value) -> Result<()> {
        let is_number = object.is_float() || object.is_integer();
        let has_marshal_dump = !is_number && vm.responds_to(object, "marshal_dump", true)?;
        if !is_number && !has_marshal_dump && vm.responds_to(object, "_dump", true)? {
            return self.user_bytes(vm, object);
        }
        self.remember(vm, object);
        if has_marshal_dump {
            let contents = vm.call(object, "marshal_dump", &[])?;
            self.tagged_class(vm, tag::USER_VALUE, vm.real_class_of(object))?;
            self.value(vm, contents)
        } else if let Some(float) = object.as_float() {
            self.out.push(tag::FLOAT);
            self.bytes(vm, float_text(float).as_bytes())
        } else if let Some(number) = object.cast::<Bignum>() {
            self.bignum(vm, &number)
        } else if let Some(class) = object.cast() {
            self.class(vm, class)
        } else if object.is::<RObject>()
            && vm.find_method(vm.class_of(object), vm.sym("_dump_data")).is_some()
            && is_wrapper(vm, object)
        {
            self.data(vm, object)
        } else if object.is::<RObject>() || has_own_fields(vm, object) {
            self.plain_object(vm, object)
        } else {
            self.builtin(vm, object)
        }
    }

    fn user_bytes(&mut self, vm: &mut Vm, object: Value) -> Result<()> {
        let bytes = vm.call(object, "_dump", &[Value::fixnum(self.depth_left.max(-1))])?;
        let bytes = bytes.cast::<RString>().ok_or_else(|| vm.type_error("_dump() must return string"))?;
        let fields = as_fields(vm, variables_to_write(vm, bytes.into())?);
        self.with_variables(vm, bytes.encoding(), fields, |writer, vm| {
            writer.tagged_class(vm, tag::USER_BYTES, vm.real_class_of(object))?;
            writer.bytes(vm, bytes.bytes(vm))
        })?;
        self.remember(vm, object);
        Ok(())
    }

    fn class(&mut self, vm: &mut Vm, class: Class) -> Result<()> {
        if class.is_singleton() {
            return Err(vm.type_error("singleton class can't be dumped"));
        }
        let (kind, tag) = if class.is_module() { ("module", tag::MODULE) } else { ("class", tag::CLASS) };
        let path = self.path_of(vm, class, kind)?;
        self.name(vm, tag, vm.name_of(path), vm.symbol_encoding(path))
    }

    fn plain_object(&mut self, vm: &mut Vm, object: Value) -> Result<()> {
        self.extensions(vm, object)?;
        self.tagged_class(vm, tag::OBJECT, vm.real_class_of(object))?;
        let fields = match has_own_fields(vm, object) {
            true => vm.call_primitive(primitive!("Marshal.marshal_fields"), &[object])?.cast(),
            false => as_fields(vm, variables_to_write(vm, object)?),
        };
        self.fields(vm, Encoding::BINARY, fields)
    }

    /// Writes `body` with the variables and the encoding that it has, if it has any.
    fn with_variables(
        &mut self,
        vm: &mut Vm,
        encoding: Encoding,
        fields: Fields,
        body: impl FnOnce(&mut Writer, &mut Vm) -> Result<()>,
    ) -> Result<()> {
        if encoding == Encoding::BINARY && fields.is_none() {
            return body(self, vm);
        }
        self.out.push(tag::VARIABLES);
        body(self, vm)?;
        self.fields(vm, encoding, fields)
    }

    fn fields(&mut self, vm: &mut Vm, encoding: Encoding, fields: Fields) -> Result<()> {
        let count = fields.map_or(0, RArray::len) / 2;
        self.count(vm, count + usize::from(encoding != Encoding::BINARY))?;
        if encoding != Encoding::BINARY {
            self.encoding(vm, encoding)?;
        }
        let Some(fields) = fields else { return Ok(()) };
        (0..count).try_for_each(|index| {
            self.symbol(vm, vm.expect(fields.at(2 * index))?)?;
            self.value(vm, fields.at(2 * index + 1))
        })
    }

    fn builtin(&mut self, vm: &mut Vm, object: Value) -> Result<()> {
        let regexp = object.cast::<Regexp>();
        let text = regexp.map(|regexp| regexp.source(vm)).transpose()?.or(object.cast());
        let mut variables = vm.variables(object);
        if object.cast().is_some_and(RHash::is_ruby2_keywords) {
            variables.insert(0, (vm.sym("K"), Value::TRUE));
        }
        self.with_variables(
            vm,
            text.map_or(Encoding::BINARY, RString::encoding),
            as_fields(vm, variables),
            |writer, vm| {
                writer.extensions(vm, object)?;
                if let Some(text) = text {
                    let (base, tag) =
                        regexp.map_or((vm.classes.string, tag::STRING), |_| (vm.classes.regexp, tag::REGEXP));
                    writer.subclass(vm, object, base)?;
                    vm.reserve(writer.out.len() + text.len())?;
                    writer.out.push(tag);
                    writer.bytes(vm, text.bytes(vm))?;
                    regexp.map_or(Ok(()), |regexp| {
                        regexp.pattern(vm).map(|pattern| writer.out.push(pattern.options() as u8))
                    })
                } else if let Some(array) = object.cast() {
                    writer.array(vm, array)
                } else if let Some(hash) = object.cast() {
                    writer.hash(vm, hash)
                } else if let Some(record) = object.cast() {
                    writer.record(vm, record)
                } else {
                    writer.data(vm, object)
                }
            },
        )
    }

    fn subclass(&mut self, vm: &mut Vm, object: Value, base: Class) -> Result<()> {
        let class = vm.real_class_of(object);
        if class == base { Ok(()) } else { self.tagged_class(vm, tag::SUBCLASS, class) }
    }

    fn array(&mut self, vm: &mut Vm, array: RArray) -> Result<()> {
        self.subclass(vm, array.into(), vm.classes.array)?;
        let len = array.len();
        self.out.push(tag::ARRAY);
        self.count(vm, len)?;
        (0..len).try_for_each(|index| {
            self.value(vm, array.at(index))?;
            if array.len() == len { Ok(()) } else { Err(vm.runtime_error("array modified during dump")) }
        })
    }

    fn hash(&mut self, vm: &mut Vm, hash: RHash) -> Result<()> {
        self.subclass(vm, hash.into(), vm.classes.hash)?;
        if hash.is_by_identity() {
            self.tagged_class(vm, tag::SUBCLASS, vm.classes.hash)?;
        }
        if hash.default_is_proc() {
            return Err(vm.type_error("can't dump hash with default proc"));
        }
        let default = hash.default().non_nil();
        self.out.push(if default.is_some() { tag::HASH_WITH_DEFAULT } else { tag::HASH });
        self.count(vm, hash.len())?;
        vm.hash_each(hash, |vm, key, value| self.value(vm, key).and_then(|()| self.value(vm, value)))?;
        default.map_or(Ok(()), |default| self.value(vm, default))
    }

    fn record(&mut self, vm: &mut Vm, record: RStruct) -> Result<()> {
        let class = vm.real_class_of(record);
        self.tagged_class(vm, tag::STRUCT, class)?;
        let names = member_names(vm, class)?;
        let fields = names.iter().zip(record.as_slice(vm)).flat_map(|(name, &value)| [name, value]);
        self.fields(vm, Encoding::BINARY, Some(vm.collect_array(fields)))
    }

    fn data(&mut self, vm: &mut Vm, object: Value) -> Result<()> {
        let class = vm.real_class_of(object);
        if !vm.responds_to(object, "_dump_data", true)? {
            return Err(vm.type_error(match class {
                _ if class == vm.classes.match_data => "can't dump MatchData".into(),
                _ if class.inherits(vm.classes.io) => "instance of IO needed".into(),
                _ => format!("no _dump_data is defined for class {}", vm.class_name(class)),
            }));
        }
        let contents = vm.call(object, "_dump_data", &[])?;
        self.tagged_class(vm, tag::DATA, class)?;
        self.value(vm, contents)
    }
}

#[inline]
fn as_fields(vm: &Vm, mut variables: Vec<(Sym, Value)>) -> Fields {
    variables.retain(|variable| !variable.1.is_internal());
    (!variables.is_empty())
        .then(|| vm.collect_array(variables.into_iter().flat_map(|(name, value)| [name.into(), value])))
}

fn float_text(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let ((digits, power), sign) = (decimal_digits(number), if number.is_sign_negative() { "-" } else { "" });
    if (-4..digits.len() as i32).contains(&power) {
        format!("{sign}{}", without_exponent(&digits, power))
    } else {
        format!("{sign}{}e{power}", without_exponent(&digits, 0))
    }
}
