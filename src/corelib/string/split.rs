//! `String#split`, and `$;`.

use std::ops::Range;

use crate::corelib::regexp::Regexp;
use crate::corelib::regexp::match_data::snapshot;
use crate::corelib::regexp::needle::{Needle, find_text, step};
use crate::eval::prelude::*;
use crate::text::regexp::{Spans, Start};

pub fn install(vm: &mut Vm) {
    vm.define_methods(vm.classes.string, methods! { "split" => split });
    vm.global("$;").with_value(Value::NIL).with_setter(set_separator);
    vm.alias_global("$-F", "$;");
}

fn set_separator(vm: &mut Vm, name: Sym, value: Value) -> Result<Value> {
    if value.is_nil() {
        return Ok(value);
    }
    let name = vm.text_of(name).into_owned();
    let needle = Needle::try_from(vm, value)?
        .ok_or_else(|| vm.type_error(format!("value of {name} must be String or Regexp")))?;
    vm.warn_deprecated(format!("non-nil '{name}' is deprecated"))?;
    Ok(needle.into())
}

/// The fields found so far. No Ruby code sees the subject change while they are cut from it.
struct Fields {
    subject: RString,
    list: RArray,
    /// How many more cuts the limit allows.
    cuts_left: usize,
}

impl Fields {
    #[inline]
    fn push(&mut self, vm: &mut Vm, range: Range<usize>) -> Result<()> {
        let field = self.subject.substring(vm, range);
        self.list.push(vm, field);
        if self.subject.value().is_frozen() { vm.poll() } else { Ok(()) }
    }

    #[inline]
    fn cut(&mut self, vm: &mut Vm, range: Range<usize>) -> Result<()> {
        self.cuts_left -= 1;
        self.push(vm, range)
    }

    // Each of these answers where the last field starts.

    fn at_spaces(&mut self, vm: &mut Vm) -> Result<usize> {
        let subject = self.subject;
        let skip = |vm: &Vm, from: usize, spaces: bool| {
            let is_skipped = |byte: &&u8| matches!(byte, b' ' | b'\t'..=b'\r') == spaces;
            from + subject.bytes(vm)[from..].iter().take_while(is_skipped).count()
        };
        let mut start = skip(vm, 0, true);
        while self.cuts_left > 0
            && let Some(end) = Some(skip(vm, start, false)).filter(|&end| end < subject.len())
        {
            self.cut(vm, start..end)?;
            start = skip(vm, end, true);
        }
        Ok(start)
    }

    fn at_characters(&mut self, vm: &mut Vm) -> Result<usize> {
        let mut start = 0;
        while self.cuts_left > 0 && start < self.subject.len() {
            let end = step(vm, self.subject, start);
            self.cut(vm, start..end)?;
            start = end;
        }
        Ok(start)
    }

    fn at_text(&mut self, vm: &mut Vm, separator: RString) -> Result<usize> {
        let mut start = 0;
        while self.cuts_left > 0
            && let Some(end) = find_text(vm, self.subject, separator, Start::From(start))?
        {
            let next = end + separator.len();
            self.cut(vm, start..end)?;
            start = next;
        }
        Ok(start)
    }

    fn at_matches(&mut self, vm: &mut Vm, regexp: Regexp) -> Result<usize> {
        let (mut start, mut from, mut spans) = (0, 0, Spans::default());
        while self.cuts_left > 0
            && from <= self.subject.len()
            && regexp.search(vm, self.subject, Start::From(from), Some(&mut spans))?
        {
            let whole = spans.whole();
            // An empty match can't end an empty field.
            if whole.end <= start {
                from = step(vm, self.subject, from);
                continue;
            }
            self.cut(vm, start..whole.start.max(start))?;
            (1..spans.count()).filter_map(|group| spans.get(group)).try_for_each(|span| self.push(vm, span))?;
            (start, from) = (whole.end, whole.end);
        }
        Ok(start)
    }
}

/// Splitting more bytes than this has safepoints, and so works on a snapshot.
const LONG: usize = 4096;

fn split(
    vm: &mut Vm,
    this: RString,
    pattern: Nilable<Value>,
    limit: Option<i64>,
    block: Option<Block>,
) -> Result<Value> {
    let limit = limit.unwrap_or(0);
    if i32::try_from(limit).is_err() {
        return Err(vm.range_error(format!(
            "integer {limit} too {} to convert to 'int'",
            if limit < 0 { "small" } else { "big" }
        )));
    }
    let list = if limit == 1 {
        vm.collect_array(Some(this.duplicate(vm)).filter(|whole| !whole.is_empty()))
    } else {
        separator(vm, pattern.0).and_then(|separator| fields(vm, this, separator, limit))?
    };
    let Some(block) = block else { return Ok(list.into()) };
    list.iter().try_for_each(|field| vm.call_block(block, &[field]).map(drop))?;
    Ok(this.into())
}

/// None for whitespace.
fn separator(vm: &mut Vm, pattern: Option<Value>) -> Result<Option<Needle>> {
    let Some(given) = pattern.or_else(|| vm.global("$;").stored().non_nil()) else { return Ok(None) };
    if pattern.is_none() {
        vm.warn_deprecated("$; is set to non-nil value")?;
    }
    let needle = Needle::pattern(vm, given)?;
    Ok(Some(needle).filter(|needle| !matches!(needle, Needle::Text(text) if text.bytes(vm) == b" ")))
}

fn fields(vm: &mut Vm, this: RString, separator: Option<Needle>, limit: i64) -> Result<RArray> {
    let broken = [this.into(), Value::from(separator)]
        .into_iter()
        .filter_map(Value::cast::<RString>)
        .find(|text| !text.is_valid(vm));
    if let Some(broken) = broken {
        return Err(vm.argument_error(format!("invalid byte sequence in {}", broken.encoding().name())));
    }
    let subject = if this.len() > LONG { snapshot(vm, this) } else { this };
    let cuts_left = if limit > 0 { limit as usize - 1 } else { usize::MAX };
    let mut fields = Fields { subject, list: vm.new_array(), cuts_left };
    let rest = match separator {
        _ if subject.is_empty() => return Ok(fields.list),
        None if subject.encoding().is_ascii_compatible() => fields.at_spaces(vm),
        None => Err(vm.not_implemented_error(format!("can't split {} text at spaces", subject.encoding().name()))),
        Some(Needle::Text(text)) if text.is_empty() => fields.at_characters(vm),
        Some(Needle::Text(text)) => fields.at_text(vm, text),
        Some(Needle::Regexp(regexp)) => fields.at_matches(vm, regexp),
    }?;
    if limit != 0 || rest < subject.len() {
        fields.push(vm, rest..subject.len())?;
    }
    while limit == 0 && fields.list.last().and_then(Value::cast).is_some_and(RString::is_empty) {
        fields.list.pop(vm);
    }
    Ok(fields.list)
}
