//! `Marshal.load`.

use bstr::ByteSlice;
use dashu_int::{IBig, UBig};

use super::hidden::may_travel;
use super::input::Input;
use super::{VERSION, has_own_fields, is_wrapper, member_names, tag};
use crate::corelib::regexp::Regexp;
use crate::eval::prelude::*;
use crate::object::{RObject, RStruct};

/// An Array or a Hash starts with no more room than this, whatever size the data claims.
const MOST_ROOM: usize = 1024;

pub(super) fn load(vm: &mut Vm, _: Value, source: Value, filter: Nilable<Value>, keywords: Keywords) -> Result<Value> {
    let [freeze] = keywords.only(vm, ["freeze"])?;
    let mut input = Input::open(vm, source)?;
    let (major, minor) = (input.byte(vm)?, input.byte(vm)?);
    if major != VERSION[0] || minor > VERSION[1] {
        let problem = "incompatible marshal file format (can't be read)";
        return Err(vm.type_error(format!("{problem}\n\tformat version 4.8 required; {major}.{minor} given")));
    }
    let mut reader = Reader {
        input,
        objects: vm.new_array().hidden(),
        is_finished: Vec::new(),
        symbols: vm.new_array().hidden(),
        classes: vm.new_hash(),
        filter: filter.0,
        freezes: freeze.is_some_and(Value::is_truthy),
    };
    reader.value(vm)
}

/// The class or module with this full name.
pub(super) fn class_at(vm: &mut Vm, path: Sym) -> Result<Class> {
    let (bytes, mut class, mut end) = (vm.name_of(path).to_vec(), vm.classes.object, 0);
    for name in crate::text::search::split(&bytes, b"::") {
        end = bytes.len().min(end + name.len() + 2);
        let found = vm.own_constant(class, vm.dynamic_symbol(name, vm.symbol_encoding(path)), true)?;
        let (_, constant) =
            found.ok_or_else(|| vm.argument_error([b"undefined class/module ", &bytes[..end]].concat()))?;
        class = constant
            .value
            .cast()
            .ok_or_else(|| vm.type_error([&bytes, &b" does not refer to class/module"[..]].concat()))?;
    }
    Ok(class)
}

/// What the tags before a value say about it.
#[derive(Default)]
struct Prefix {
    /// Until they are read.
    has_variables: bool,
    modules: Option<RArray>,
    subclass: Option<Class>,
    is_by_identity: bool,
}

struct Reader {
    input: Input,
    /// What links refer to. An object that can't be made before its parts is undefined here until then.
    objects: RArray,
    /// For each object, whether a link to it is shown to the filter.
    is_finished: Vec<bool>,
    symbols: RArray,
    /// By path.
    classes: RHash,
    filter: Option<Value>,
    freezes: bool,
}

fn format_error(vm: &Vm, detail: &str) -> Unwind {
    vm.argument_error(format!("dump format error{detail}"))
}

impl Reader {
    fn value(&mut self, vm: &mut Vm) -> Result<Value> {
        vm.poll()?;
        let mut prefix = Prefix::default();
        let kind = loop {
            match self.input.byte(vm)? {
                tag::VARIABLES => prefix.has_variables = true,
                tag::EXTENDED => {
                    let module = self.symbol(vm).and_then(|path| self.class_named(vm, path, Some(true)))?;
                    prefix.modules.get_or_insert_with(|| vm.new_array()).push(vm, module);
                }
                tag::SUBCLASS => match self.class(vm)? {
                    class if class == vm.classes.hash => prefix.is_by_identity = true,
                    class => prefix.subclass = Some(class),
                },
                kind => break kind,
            }
        };
        let immediate = match kind {
            tag::NIL => Value::NIL,
            tag::TRUE => Value::TRUE,
            tag::FALSE => Value::FALSE,
            tag::FIXNUM => Value::fixnum(self.input.number(vm)?),
            tag::SYMBOL => self.new_symbol(vm, std::mem::take(&mut prefix.has_variables))?.into(),
            tag::SYMBOL_LINK => return self.linked_symbol(vm).map(Value::from),
            tag::LINK => return self.linked_object(vm),
            _ => return self.numbered(vm, kind, prefix),
        };
        if prefix.has_variables || prefix.subclass.is_some() {
            return Err(format_error(vm, " (user class)"));
        }
        self.filtered(vm, immediate)
    }

    #[inline]
    fn filtered(&self, vm: &mut Vm, value: Value) -> Result<Value> {
        self.filter.map_or(Ok(value), |filter| vm.call(filter, "call", &[value]))
    }

    fn linked_object(&mut self, vm: &mut Vm) -> Result<Value> {
        let number = self.input.number(vm)? as usize;
        match self.objects.get(number).filter(|&object| object != Value::UNDEF) {
            Some(object) if self.is_finished[number] => self.filtered(vm, object),
            Some(object) => Ok(object),
            None => Err(format_error(vm, " (unlinked)")),
        }
    }

    fn linked_symbol(&mut self, vm: &mut Vm) -> Result<Sym> {
        let number = self.input.number(vm)? as usize;
        self.symbols.get(number).and_then(Value::cast).ok_or_else(|| vm.argument_error("bad symbol"))
    }

    fn new_symbol(&mut self, vm: &mut Vm, has_variables: bool) -> Result<Sym> {
        vm.check_stack()?;
        let (name, number) = (self.input.string(vm)?, self.symbols.len());
        self.symbols.push(vm, Value::NIL);
        if has_variables {
            self.variables(vm, name.into(), Some(name))?;
        }
        let symbol = vm.string_to_symbol(name)?;
        self.symbols.set(vm, number, symbol);
        Ok(symbol)
    }

    /// A Symbol where nothing else may be.
    fn symbol(&mut self, vm: &mut Vm) -> Result<Sym> {
        match self.input.byte(vm)? {
            tag::SYMBOL_LINK => self.linked_symbol(vm),
            tag::SYMBOL => self.new_symbol(vm, false),
            tag::VARIABLES if self.input.byte(vm)? == tag::SYMBOL => self.new_symbol(vm, true),
            other => Err(format_error(vm, &format!(" for symbol({other:#x})"))),
        }
    }

    fn class(&mut self, vm: &mut Vm) -> Result<Class> {
        self.symbol(vm).and_then(|path| self.class_named(vm, path, Some(false)))
    }

    fn class_named(&mut self, vm: &mut Vm, path: Sym, is_module: Option<bool>) -> Result<Class> {
        let class = match vm.hash_get(self.classes, path.into())?.and_then(Value::cast) {
            Some(class) => class,
            None => class_at(vm, path)
                .and_then(|class| vm.hash_set(self.classes, path.into(), class.into()).and(Ok(class)))?,
        };
        match is_module.filter(|&is_module| is_module != class.is_module()) {
            Some(true) => Err(vm.argument_error(format!("{} does not refer to module", vm.text_of(path)))),
            Some(false) => Err(vm.argument_error(format!("{} does not refer to class", vm.text_of(path)))),
            None => Ok(class),
        }
    }

    fn next_number(&mut self, vm: &mut Vm) -> usize {
        self.objects.push(vm, Value::UNDEF);
        self.is_finished.push(false);
        self.objects.len() - 1
    }

    /// A value that links can refer to.
    fn numbered(&mut self, vm: &mut Vm, kind: u8, mut prefix: Prefix) -> Result<Value> {
        let may_be_subclass =
            matches!(kind, tag::STRING | tag::REGEXP | tag::ARRAY | tag::HASH | tag::HASH_WITH_DEFAULT);
        if prefix.subclass.is_some() && !may_be_subclass {
            return Err(format_error(vm, " (user class)"));
        }
        let (number, mut object) = if kind == tag::USER_BYTES {
            let object = self.user_bytes(vm, &mut prefix)?;
            let number = self.next_number(vm);
            (number, self.enter(vm, number, object, &prefix)?)
        } else {
            let number = self.next_number(vm);
            (number, self.object(vm, kind, number, &mut prefix)?)
        };
        if prefix.has_variables {
            self.variables(vm, object, object.cast().filter(|_| kind == tag::STRING))?;
        }
        if self.freezes && !object.is::<Class>() {
            object = match object.cast::<RString>() {
                Some(text) if vm.class_of(object) == vm.classes.string && vm.variable_holder(object).is_none() => {
                    vm.interned_string(text.bytes(vm), text.encoding()).into()
                }
                _ => vm.freeze(object),
            };
            self.objects.set(vm, number, object);
        }
        self.is_finished[number] = !matches!(kind, tag::USER_BYTES | tag::USER_VALUE);
        self.filtered(vm, object)
    }

    /// Lets links find an object, perhaps before its parts are read.
    #[inline]
    fn enter<T: Cast>(&mut self, vm: &mut Vm, number: usize, object: T, prefix: &Prefix) -> Result<T> {
        self.objects.set(vm, number, object);
        while let Some(module) = prefix.modules.and_then(|modules| modules.pop(vm)) {
            vm.check_frozen(object)?;
            vm.mix_in(vm.singleton_class(object.into())?, vm.expect(module)?, false)?;
        }
        Ok(object)
    }

    /// An empty String, Regexp, Array or Hash, of the class that the prefix names.
    fn allocate<T: Cast>(&mut self, vm: &mut Vm, number: usize, prefix: &Prefix, plain: T) -> Result<T> {
        let object = match prefix.subclass {
            Some(class) => vm.allocate(class)?.cast().ok_or_else(|| format_error(vm, " (user class)"))?,
            None => plain,
        };
        self.enter(vm, number, object, prefix)
    }

    fn object(&mut self, vm: &mut Vm, kind: u8, number: usize, prefix: &mut Prefix) -> Result<Value> {
        let whole = match kind {
            tag::FLOAT => self.input.string(vm).map(|text| vm.float(parse_float(text.bytes(vm)))),
            tag::BIGNUM => self.bignum(vm),
            tag::CLASS | tag::MODULE | tag::CLASS_OR_MODULE => {
                let path = self.text(vm, prefix).and_then(|path| self.class_path(vm, path))?;
                self.class_named(vm, path, (kind != tag::CLASS_OR_MODULE).then_some(kind == tag::MODULE))
                    .map(Value::from)
            }
            tag::STRING => {
                let text = self.input.string(vm)?;
                let string = self.allocate(vm, number, prefix, text)?;
                string.replace(vm, text);
                return Ok(string.into());
            }
            tag::REGEXP => return self.regexp(vm, number, prefix),
            tag::ARRAY => return self.array(vm, number, prefix),
            tag::HASH | tag::HASH_WITH_DEFAULT => return self.hash(vm, number, prefix, kind == tag::HASH_WITH_DEFAULT),
            tag::STRUCT => return self.record(vm, number, prefix),
            tag::OBJECT => return self.plain_object(vm, number, prefix),
            tag::USER_VALUE | tag::DATA => return self.user_value(vm, kind, number, prefix),
            _ => Err(format_error(vm, &format!("({kind:#x})"))),
        }?;
        self.objects.set(vm, number, whole);
        Ok(whole)
    }

    /// Bytes, with the variables that follow them.
    fn text(&mut self, vm: &mut Vm, prefix: &mut Prefix) -> Result<RString> {
        let text = self.input.string(vm)?;
        if std::mem::take(&mut prefix.has_variables) {
            self.variables(vm, text.into(), Some(text))?;
        }
        Ok(text)
    }

    fn class_path(&self, vm: &mut Vm, path: RString) -> Result<Sym> {
        if vm.variable_holder(path.into()).is_some() {
            return Err(vm.argument_error(format!("instance variable to class \"{}\"", path.text(vm))));
        }
        if path.encoding() == Encoding::BINARY && Encoding::UTF_8.is_valid(path.bytes(vm)) {
            path.set_encoding(Encoding::UTF_8);
        }
        vm.string_to_symbol(path)
    }

    /// Some of them stand for the encoding of `text`.
    fn variables(&mut self, vm: &mut Vm, object: Value, text: Option<RString>) -> Result<()> {
        for _ in 0..self.input.count(vm)? {
            let (name, value) = (self.symbol(vm)?, self.value(vm)?);
            match (vm.name_of(name), text, object.cast::<RHash>()) {
                (b"E", Some(text), _) => {
                    text.set_encoding(if value.is_truthy() { Encoding::UTF_8 } else { Encoding::US_ASCII })
                }
                (b"encoding", Some(text), _) => {
                    let name = vm.to_string(value)?;
                    let unknown = || vm.argument_error(format!("encoding \"{}\" is not registered", name.text(vm)));
                    text.set_encoding(Encoding::find(name.bytes(vm)).ok_or_else(unknown)?);
                }
                (b"K", _, Some(hash)) => hash.set_ruby2_keywords(true),
                _ if object.is::<Class>() || object.is_float() || object.is_integer() => {
                    return Err(format_error(vm, ""));
                }
                (b"path" | b"version" | b"requirements", ..) if once_hid_variables(vm, object) => {
                    vm.set_variable(object, vm.intern(&[b"@", vm.name_of(name)].concat()), value)
                }
                _ if may_travel(vm, object, name, value) => vm.set_variable(object, vm.keep_symbol(name), value),
                _ => {}
            }
        }
        Ok(())
    }

    fn bignum(&mut self, vm: &mut Vm) -> Result<Value> {
        let (sign, count) = (self.input.byte(vm)?, self.input.count(vm)?);
        let magnitude = IBig::from(UBig::from_le_bytes(self.input.bytes(vm, 2 * count)?.bytes(vm)));
        Ok(vm.big_integer(if sign == b'-' { -magnitude } else { magnitude }))
    }

    fn regexp(&mut self, vm: &mut Vm, number: usize, prefix: &mut Prefix) -> Result<Value> {
        let plain = vm.allocate(vm.classes.regexp).and_then(|regexp| vm.expect::<Regexp>(regexp))?;
        let regexp = self.allocate(vm, number, prefix, plain)?;
        let (source, options) = (self.input.string(vm)?, self.input.byte(vm)?);
        if std::mem::take(&mut prefix.has_variables) {
            self.variables(vm, regexp.into(), Some(source))?;
        }
        regexp.initialize(vm, source, options.into()).and(Ok(regexp.into()))
    }

    fn array(&mut self, vm: &mut Vm, number: usize, prefix: &Prefix) -> Result<Value> {
        let count = self.input.count(vm)?;
        let array = self.allocate(vm, number, prefix, vm.new_array_with_capacity(count.min(MOST_ROOM)))?;
        for _ in 0..count {
            let element = self.value(vm)?;
            array.push(vm, element);
        }
        Ok(array.into())
    }

    fn hash(&mut self, vm: &mut Vm, number: usize, prefix: &Prefix, has_default: bool) -> Result<Value> {
        let count = self.input.count(vm)?;
        let hash = self.allocate(vm, number, prefix, vm.new_hash_with_capacity(count.min(MOST_ROOM)))?;
        hash.set_by_identity(prefix.is_by_identity);
        for _ in 0..count {
            let (key, value) = (self.value(vm)?, self.value(vm)?);
            vm.hash_set(hash, key, value)?;
        }
        if has_default {
            hash.set_default(self.value(vm)?, false);
        }
        Ok(hash.into())
    }

    fn record(&mut self, vm: &mut Vm, number: usize, prefix: &Prefix) -> Result<Value> {
        let (class, count) = (self.class(vm)?, self.input.count(vm)?);
        let mismatch =
            |vm: &Vm, why: &str| vm.type_error(format!("struct {} not compatible ({why})", vm.class_name(class)));
        let record = vm.allocate(class)?.cast::<RStruct>();
        let record = record.ok_or_else(|| vm.type_error(format!("class {} not a struct", vm.class_name(class))))?;
        if count != record.member_count() {
            return Err(mismatch(vm, "struct size differs"));
        }
        self.enter(vm, number, record, prefix)?;
        let names = member_names(vm, class)?;
        for index in 0..count {
            let (name, expected) = (self.symbol(vm)?, vm.expect::<Sym>(names.at(index))?);
            if name != expected {
                return Err(mismatch(vm, &format!(":{} for :{}", vm.text_of(name), vm.text_of(expected))));
            }
            let value = self.value(vm)?;
            record.set(vm, index, value);
        }
        Ok(if class.inherits(vm.classes.data) { vm.freeze(record) } else { record.into() })
    }

    fn plain_object(&mut self, vm: &mut Vm, number: usize, prefix: &Prefix) -> Result<Value> {
        let object = self.class(vm).and_then(|class| vm.allocate(class))?;
        self.enter(vm, number, object, prefix)?;
        if has_own_fields(vm, object) {
            let fields = vm.new_hash();
            for _ in 0..self.input.count(vm)? {
                let (name, value) = (self.symbol(vm)?, self.value(vm)?);
                vm.hash_set(fields, name.into(), value)?;
            }
            vm.call_primitive(primitive!("Marshal.restore_marshal_fields"), &[object, fields.into()])?;
        } else if object.is::<RObject>() {
            self.variables(vm, object, None)?;
        } else {
            return Err(format_error(vm, ""));
        }
        Ok(object)
    }

    fn user_bytes(&mut self, vm: &mut Vm, prefix: &mut Prefix) -> Result<Value> {
        let class = self.class(vm)?;
        if !vm.responds_to(class.into(), "_load", true)? {
            return Err(vm.type_error(format!("class {} needs to have method '_load'", vm.class_name(class))));
        }
        self.text(vm, prefix).and_then(|bytes| vm.call(class, "_load", &[bytes.into()]))
    }

    fn user_value(&mut self, vm: &mut Vm, kind: u8, number: usize, prefix: &Prefix) -> Result<Value> {
        let class = self.class(vm)?;
        if [vm.classes.rational, vm.classes.complex].contains(&class) {
            let parts = self.value(vm)?;
            let object = vm.call_primitive(primitive!("Marshal.number_from_parts"), &[class.into(), parts])?;
            return self.enter(vm, number, object, prefix);
        }
        let (object, name) = (vm.allocate(class)?, vm.class_name(class));
        self.enter(vm, number, object, prefix)?;
        if kind == tag::DATA && !is_wrapper(vm, object) {
            return Err(format_error(vm, ""));
        }
        let method = if kind == tag::DATA { "_load_data" } else { "marshal_load" };
        if !vm.responds_to(object, method, true)? {
            return Err(vm.type_error(match kind {
                tag::DATA => format!("class {name} needs to have instance method '{method}'"),
                _ => format!("instance of {name} needs to have method '{method}'"),
            }));
        }
        self.value(vm).and_then(|contents| vm.call(object, method, &[contents])).and(Ok(object))
    }
}

/// Ruby 1.8 wrote more bits after a null byte, which the digits don't need.
fn parse_float(text: &[u8]) -> f64 {
    let digits = text.split(|&byte| byte == 0).next().and_then(|digits| digits.to_str().ok());
    digits.and_then(|digits| digits.parse().ok()).unwrap_or(0.0)
}

/// The first release wrote the variables of these classes without their `@`.
fn once_hid_variables(vm: &Vm, object: Value) -> bool {
    let mut names = vm.class_of(object).superclasses().filter_map(|class| class.name());
    names.any(|name| matches!(name.bytes(vm), b"Pathname" | b"Gem::Version" | b"Gem::Requirement"))
}
