//! The lines of `ObjectSpace.dump_all`, kept in about forty bytes for each object and four for each reference.

use std::io::Read;
use std::ops::Range;

use super::scanner::{Fault, Scan, Scanner};
use crate::inspection::report::objects::Numbers;
use crate::object::WordMap;

/// An address in four bytes: the number of its block, and then its word in that.
pub type Code = u32;

pub const NONE: u32 = u32::MAX;
const BLOCK_BITS: u32 = 16;
const WORD_BITS: u32 = BLOCK_BITS - 3;
/// How much of a frozen String is kept, since it may be a key.
const LONGEST_KEY: usize = 40;
const LONGEST_NAME: usize = 1024;
/// CRuby 2's dumps give no size for an object that is all in its slot.
const SLOT_BYTES: u64 = 40;
/// Below this, no figure of a report overflows.
const MOST_BYTES: usize = 1 << 48;

/// What a line says that an object is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sort {
    /// Such as `STRING` or `IMEMO`.
    pub type_name: Vec<u8>,
    /// Its `imemo_type`, its `struct`, or `singleton class`.
    pub variety: Vec<u8>,
    /// If it has, its class is its last reference.
    pub has_class: bool,
}

pub struct Object {
    pub size: u64,
    /// Its references end where the next object's start.
    pub first_reference: u32,
    pub sort: u32,
    /// An Array's or a Hash's length, or where a String's text is in `keys`.
    pub detail: u32,
    /// Its shape in a dump of CRuby's, or its entry in `name_lists` in one of Balas's.
    pub names: u32,
    pub site: u32,
    pub line: u32,
}

pub struct Module {
    pub name: Option<String>,
    pub superclass: Option<Code>,
    /// False for a singleton class, and for what stands for an included module.
    pub is_real: bool,
}

pub struct RootLine {
    pub category: String,
    pub references: Vec<Code>,
    /// Only Balas gives them.
    pub names: Vec<String>,
    pub line: u32,
}

#[derive(Default)]
pub struct Lines {
    pub objects: Vec<Object>,
    pub addresses: Vec<Code>,
    pub references: Vec<Code>,
    pub roots: Vec<RootLine>,
    /// By the index of the object.
    pub modules: WordMap<u32, Module>,
    /// By its id, each shape's parent and the variable that it adds.
    pub shapes: WordMap<u32, (u32, Option<String>)>,
    pub sorts: Numbers<Sort>,
    pub sites: Numbers<(Vec<u8>, u64)>,
    /// In each, a zero byte ends every name.
    pub name_lists: Numbers<Vec<u8>>,
    /// Each is a length in one byte, and then the text.
    pub keys: Vec<u8>,
    pub last_line: u32,
    pub total_bytes: usize,
}

/// The fields of one line. Its buffers are used again for the next.
#[derive(Default)]
struct Fields {
    sort: Sort,
    site: (Vec<u8>, u64),
    /// A class's name, a root's category or a shape's variable.
    name: Vec<u8>,
    names: Vec<u8>,
    value: Vec<u8>,
    plain: PlainFields,
}

#[derive(Default)]
struct PlainFields {
    address: Option<Code>,
    class: Option<Code>,
    superclass: Option<Code>,
    size: Option<u64>,
    length: Option<u64>,
    shape: Option<u64>,
    parent_shape: Option<u64>,
    is_frozen: bool,
    is_singleton: bool,
}

#[derive(Default)]
struct Reader {
    lines: Lines,
    fields: Fields,
    blocks: WordMap<u64, u32>,
    key: Vec<u8>,
    text: Vec<u8>,
}

impl Lines {
    pub fn read(source: impl Read) -> Scan<Lines> {
        let (mut scanner, mut reader) = (Scanner::new(source), Reader::default());
        check_start(&mut scanner)?;
        while scanner.peek()?.is_some() {
            reader.read_line(&mut scanner)?;
        }
        if reader.lines.objects.is_empty() {
            let message = "the file ends here, and describes no object".into();
            return Err(Fault { line: reader.lines.last_line.max(1), message });
        }
        Ok(reader.lines)
    }

    pub fn reference_range(&self, index: u32) -> Range<usize> {
        let next = self.objects.get(index as usize + 1);
        let end = next.map_or(self.references.len(), |next| next.first_reference as usize);
        self.objects[index as usize].first_reference as usize..end
    }
}

fn check_start(scanner: &mut Scanner<impl Read>) -> Scan<()> {
    match scanner.ahead()? {
        [0xef, 0xbb, 0xbf, ..] => [0xef, 0xbb, 0xbf].into_iter().try_for_each(|byte| scanner.expect(byte, "a mark")),
        [0x1f, 0x8b, ..] => scanner.fault("this file is compressed. Unpack it, or name it as <(gzip -dc FILE)"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, ..] | [0, b'{', ..] => {
            scanner.fault("this file is in UTF-16. Convert it to UTF-8, as ObjectSpace.dump_all writes it")
        }
        _ => Ok(()),
    }
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// NONE stands for any number that is missing or too large.
fn small(number: Option<u64>) -> u32 {
    number.and_then(|number| number.try_into().ok()).unwrap_or(NONE)
}

impl Reader {
    fn read_line(&mut self, scanner: &mut Scanner<impl Read>) -> Scan<()> {
        let (line, first_reference) = (scanner.line, self.lines.references.len());
        scanner.expect(b'{', "a line of ObjectSpace.dump_all, which starts with `{`")?;
        let Fields { sort, site, name, names, value, plain } = &mut self.fields;
        for text in [&mut sort.type_name, &mut sort.variety, &mut site.0, name, names, value] {
            text.clear();
        }
        (*plain, site.1) = Default::default();
        let read = scanner.until(b'}', |scanner| self.read_field(scanner));
        // A line that was cut short is only found out at the start of the next.
        read.map_err(|fault| Fault { line, ..fault })?;
        self.lines.last_line = line;
        self.keep(line, first_reference).map_err(|message| Fault { line, message: message.into() })
    }

    fn read_field(&mut self, scanner: &mut Scanner<impl Read>) -> Scan<()> {
        let Reader { lines, fields, blocks, key, text } = self;
        scanner.string(key, 32)?;
        scanner.expect(b':', "`:`")?;
        let plain = &mut fields.plain;
        match &key[..] {
            b"address" => plain.address = Some(address(scanner, text, blocks)?),
            b"class" => plain.class = Some(address(scanner, text, blocks)?),
            b"superclass" => plain.superclass = Some(address(scanner, text, blocks)?),
            b"references" => {
                scanner.expect(b'[', "a list of addresses")?;
                scanner
                    .until(b']', |scanner| address(scanner, text, blocks).map(|code| lines.references.push(code)))?;
            }
            b"names" => {
                scanner.expect(b'[', "a list of names")?;
                scanner.until(b']', |scanner| {
                    scanner.string(text, LONGEST_NAME)?;
                    fields.names.extend(text.iter().filter(|&&byte| byte != 0).chain([&0]));
                    Ok(())
                })?;
            }
            b"type" => scanner.string(&mut fields.sort.type_name, 32)?,
            b"imemo_type" | b"struct" => scanner.string(&mut fields.sort.variety, 64)?,
            b"name" | b"root" | b"edge_name" => scanner.string(&mut fields.name, LONGEST_NAME)?,
            b"value" if scanner.peek()? == Some(b'"') => scanner.string(&mut fields.value, LONGEST_KEY)?,
            b"file" => scanner.string(&mut fields.site.0, LONGEST_NAME)?,
            b"line" => {
                // A line of `eval`'s may be negative.
                scanner.accept(b'-')?;
                fields.site.1 = number(scanner, text)?;
            }
            b"memsize" => plain.size = Some(number(scanner, text)?),
            b"length" | b"size" => plain.length = Some(number(scanner, text)?),
            b"shape_id" | b"id" => plain.shape = Some(number(scanner, text)?),
            b"parent_id" => plain.parent_shape = Some(number(scanner, text)?),
            b"frozen" => plain.is_frozen = scanner.word(text).map(|()| text == b"true")?,
            b"singleton" => plain.is_singleton = scanner.word(text).map(|()| text == b"true")?,
            _ => scanner.skip(text)?,
        }
        Ok(())
    }

    fn keep(&mut self, line: u32, first_reference: usize) -> Result<(), &'static str> {
        let (lines, fields) = (&mut self.lines, &self.fields);
        match &fields.sort.type_name[..] {
            b"" => return Err("this has no \"type\", so it is not a line of ObjectSpace.dump_all"),
            b"ROOT" => lines.roots.push(RootLine {
                category: lossy(&fields.name),
                references: lines.references.split_off(first_reference),
                names: fields
                    .names
                    .split_inclusive(|&byte| byte == 0)
                    .map(|name| lossy(&name[..name.len() - 1]))
                    .collect(),
                line,
            }),
            b"SHAPE" => {
                let variable = fields.name.starts_with(b"@").then(|| lossy(&fields.name));
                lines.shapes.insert(small(fields.plain.shape), (small(fields.plain.parent_shape), variable));
            }
            b"NONE" | b"MOVED" => {}
            _ => return self.keep_object(line, first_reference),
        }
        lines.references.truncate(first_reference);
        Ok(())
    }

    fn keep_object(&mut self, line: u32, first_reference: usize) -> Result<(), &'static str> {
        let (lines, Fields { sort, site, name, names, value, plain }) = (&mut self.lines, &mut self.fields);
        lines
            .addresses
            .push(plain.address.ok_or("this has no \"address\", so it is not a line of ObjectSpace.dump_all")?);
        // An IMEMO has no class, but CRuby 3 writes whatever is in that word.
        plain.class.take_if(|_| sort.type_name == b"IMEMO");
        lines.references.extend(plain.class);
        sort.has_class = plain.class.is_some();
        if plain.is_singleton {
            sort.variety.clone_from(&b"singleton class".into());
        }
        if lines.references.len().max(lines.objects.len() + 2) >= NONE as usize {
            return Err("this dump has more than four billion objects or references");
        }

        let size = plain.size.unwrap_or(SLOT_BYTES);
        lines.total_bytes = lines.total_bytes.saturating_add(size as usize);
        if lines.total_bytes > MOST_BYTES {
            return Err("the sizes so far add up to more memory than any machine has");
        }

        let mut detail = small(plain.length);
        match &sort.type_name[..] {
            b"CLASS" | b"MODULE" | b"ICLASS" => {
                let name = (!name.is_empty() && !name.starts_with(b"#<")).then(|| lossy(name));
                let is_real = !plain.is_singleton && sort.type_name != b"ICLASS";
                lines
                    .modules
                    .insert(lines.objects.len() as u32, Module { name, superclass: plain.superclass, is_real });
            }
            b"STRING" | b"SYMBOL" if plain.is_frozen && !value.is_empty() => {
                detail = small(Some(lines.keys.len() as u64));
                lines.keys.push(value.len().min(LONGEST_KEY) as u8);
                lines.keys.extend(value.iter().take(LONGEST_KEY));
            }
            b"STRING" | b"SYMBOL" => detail = NONE,
            _ => {}
        }
        lines.objects.push(Object {
            size,
            first_reference: first_reference as u32,
            sort: lines.sorts.of(sort) as u32,
            detail,
            names: if names.is_empty() { small(plain.shape) } else { lines.name_lists.of(&names[..]) as u32 },
            site: if site.0.is_empty() { NONE } else { lines.sites.of(site) as u32 },
            line,
        });
        Ok(())
    }
}

fn number(scanner: &mut Scanner<impl Read>, text: &mut Vec<u8>) -> Scan<u64> {
    scanner.word(text)?;
    let digits = text.strip_suffix(b".0").unwrap_or(text);
    match str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()) {
        Some(number) => Ok(number),
        None => scanner.fault(format!("expected a size or a count, but found `{}`", lossy(text))),
    }
}

fn address(scanner: &mut Scanner<impl Read>, text: &mut Vec<u8>, blocks: &mut WordMap<u64, u32>) -> Scan<Code> {
    scanner.string(text, 32)?;
    let digits = text.strip_prefix(b"0x").and_then(|digits| str::from_utf8(digits).ok());
    let Some(address) = digits.and_then(|digits| u64::from_str_radix(digits, 16).ok()) else {
        return scanner.fault(format!("expected an address such as \"0x7f5c10\", but found \"{}\"", lossy(text)));
    };
    let next = blocks.len() as u32;
    let block = *blocks.entry(address >> BLOCK_BITS).or_insert(next);
    if block >= NONE >> WORD_BITS {
        return scanner.fault("this dump's addresses are spread over more than 32 GB");
    }
    Ok(block << WORD_BITS | u32::from(address as u16) >> 3)
}
