//! Giving arguments to parameters, in every case that a plain copy doesn't cover.

use smallvec::SmallVec;

use super::signature::*;
use crate::eval::frames::frame::Entry;
use crate::eval::{Call, Frame, Result, Unwind, Vm, nodes};
use crate::object::node::ast::{Parameter, ParameterKind, Scope};
use crate::object::{RArray, RHash};
use crate::value::Value;

/// How arguments that don't match are treated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::eval) enum Matching {
    /// A method's or a lambda's: ArgumentError.
    Strict,
    /// A block's: dropped, filled with nil, or taken apart.
    Lenient,
}

impl Vm {
    /// Runs a scope whose parameters are in order. One whose value is undef, or past the end, takes its default.
    #[inline(never)]
    pub(in crate::eval) fn run_in_order(&mut self, entry: Entry, values: &[Value]) -> Result<Value> {
        self.run_after(entry, |vm, frame| {
            let locals = frame.locals();
            let mut first_absent = values.len();
            for (index, (local, &value)) in locals.iter().zip(values).enumerate() {
                if value == Value::UNDEF {
                    first_absent = first_absent.min(index);
                } else {
                    local.set_while_running(value);
                }
            }
            for (index, parameter) in Signature::bound_parameters(entry.scope).iter().enumerate().skip(first_absent) {
                if values.get(index).is_none_or(|&value| value == Value::UNDEF)
                    && let Some(default) = parameter.cast().and_then(Parameter::default)
                {
                    locals[index].set_while_running(nodes::run_quickly(vm, frame, default)?);
                }
            }
            Ok(())
        })
    }

    /// Fills the parameters of `frame`, which is the innermost and whose locals are nil.
    pub(in crate::eval) fn bind(
        &mut self,
        frame: Frame,
        scope: Scope,
        arguments: &[Value],
        call: Call,
        matching: Matching,
    ) -> Result<()> {
        let signature = Signature::of(scope);
        let (required, optional) = Signature::counts(scope);
        let keywords = if call.has_keywords() { arguments.last().and_then(|last| last.cast::<RHash>()) } else { None };
        let takes_keywords = signature.has(HAS_KEYWORDS | HAS_KEYWORD_REST);
        let (positional, keywords) = match keywords {
            Some(_) if signature.has(REFUSES_KEYWORDS) => return Err(self.argument_error("no keywords accepted")),
            Some(hash) if takes_keywords => (&arguments[..arguments.len() - 1], Some(hash)),
            Some(hash) if signature.has(RUBY2_KEYWORDS) => {
                hash.set_ruby2_keywords(true);
                (arguments, None)
            }
            _ => (arguments, None),
        };
        match (matching, positional) {
            (Matching::Strict, _) => {
                let most = (!signature.has(HAS_REST)).then_some(required + optional);
                if positional.len() < required || most.is_some_and(|most| positional.len() > most) {
                    return Err(self.arity_error_for(scope, positional.len(), most, keywords.is_some()));
                }
            }
            (_, [_, _, ..]) if signature.has(PACKS) => {
                frame.locals()[0].set_while_running(self.new_array_from(positional).into());
                return Ok(());
            }
            (_, &[only]) if signature.has(SPREADS) && keywords.is_none() => {
                if let Some(array) = self.try_convert::<RArray>(only, "to_ary")? {
                    let given = self.bind_positional(frame, scope, array.as_slice(self));
                    return self.bind_others(frame, scope, given, None, call);
                }
            }
            _ => {}
        }
        let given = self.bind_positional(frame, scope, positional);
        self.bind_others(frame, scope, given, keywords, call)
    }

    /// Returns how many optional parameters got an argument.
    fn bind_positional(&self, frame: Frame, scope: Scope, mut arguments: &[Value]) -> usize {
        let (required, optional) = Signature::counts(scope);
        let spare = arguments.len().saturating_sub(required);
        let given = spare.min(optional);
        let locals = frame.locals();
        let mut optional_left = given;
        for parameter in parameters_of(scope) {
            let value = match parameter.kind() {
                ParameterKind::Optional if optional_left == 0 => continue,
                ParameterKind::Required | ParameterKind::Optional => {
                    optional_left -= usize::from(parameter.kind() == ParameterKind::Optional);
                    arguments.split_off_first().copied().unwrap_or(Value::NIL)
                }
                ParameterKind::Rest => {
                    self.new_array_from(arguments.split_off(..spare - given).unwrap_or_default()).into()
                }
                _ => break,
            };
            locals[parameter.slot() as usize].set_while_running(value);
        }
        given
    }

    /// Binds keywords and the block, then runs the defaults that are needed, in order.
    fn bind_others(
        &mut self,
        frame: Frame,
        scope: Scope,
        given: usize,
        keywords: Option<RHash>,
        call: Call,
    ) -> Result<()> {
        let mut defaults = SmallVec::<[_; 8]>::new();
        let mut optional_seen = 0;
        let mut keywords_used = 0;
        let mut any_missing = false;
        for parameter in parameters_of(scope) {
            let value = match parameter.kind() {
                ParameterKind::Optional => {
                    optional_seen += 1;
                    if optional_seen > given {
                        defaults.push(parameter);
                    }
                    continue;
                }
                ParameterKind::Keyword => match keywords.and_then(|hash| hash.get_plain(self, parameter.name())) {
                    Some(value) => {
                        keywords_used += 1;
                        value
                    }
                    None => {
                        any_missing |= parameter.default().is_none();
                        defaults.push(parameter);
                        continue;
                    }
                },
                ParameterKind::KeywordRest => {
                    keywords_used = keywords.map_or(0, RHash::len);
                    self.other_keywords(scope, keywords).into()
                }
                ParameterKind::Block if !Signature::of(scope).has(DEFERS_BLOCK) => {
                    call.block().map(|block| block.to_proc(self)).into()
                }
                _ => continue,
            };
            frame.locals()[parameter.slot() as usize].set_while_running(value);
        }
        if any_missing {
            return Err(self.keyword_error("missing", self.missing_keywords(scope, keywords)));
        }
        if keywords_used < keywords.map_or(0, RHash::len) {
            let unknown = self.collect_array(self.other_keywords(scope, keywords).iter().map(|entry| entry.0));
            return Err(self.keyword_error("unknown", unknown));
        }
        for (slot, default) in
            defaults.into_iter().filter_map(|parameter| Some((parameter.slot(), parameter.default()?)))
        {
            let value = nodes::run(self, frame, default)?;
            frame.locals()[slot as usize].set_while_running(value);
        }
        Ok(())
    }

    /// The keywords that no parameter names.
    fn other_keywords(&self, scope: Scope, keywords: Option<RHash>) -> RHash {
        let others = keywords.map_or_else(|| self.new_hash(), |hash| hash.duplicate(self));
        for parameter in parameters_of(scope).filter(|parameter| parameter.kind() == ParameterKind::Keyword) {
            others.remove_plain(self, parameter.name());
        }
        others
    }

    fn missing_keywords(&self, scope: Scope, keywords: Option<RHash>) -> RArray {
        let required = parameters_of(scope)
            .filter(|parameter| parameter.kind() == ParameterKind::Keyword && parameter.default().is_none());
        self.collect_array(
            required
                .map(|parameter| parameter.name())
                .filter(|&name| keywords.and_then(|hash| hash.get_plain(self, name)).is_none()),
        )
    }

    /// "missing keyword: :a", or "unknown keywords: :a, :b".
    #[cold]
    pub fn keyword_error(&mut self, adjective: &str, keys: RArray) -> Unwind {
        let shown: Result<Vec<String>> = keys.iter().map(|key| self.inspect_text(key)).collect();
        match shown {
            Ok(shown) => self.argument_error(format!(
                "{adjective} keyword{}: {}",
                if shown.len() == 1 { "" } else { "s" },
                shown.join(", ")
            )),
            Err(unwind) => unwind,
        }
    }

    #[cold]
    fn arity_error_for(&self, scope: Scope, given: usize, most: Option<usize>, has_keywords: bool) -> Unwind {
        let mut message = crate::eval::errors::arity_message(given, Signature::counts(scope).0, most);
        let missing: Vec<_> =
            self.missing_keywords(scope, None).iter().filter_map(|name| Some(self.text_of(name.cast()?))).collect();
        if !has_keywords && !missing.is_empty() {
            message.pop();
            message +=
                &format!("; required keyword{}: {})", if missing.len() == 1 { "" } else { "s" }, missing.join(", "));
        }
        self.argument_error(message)
    }
}
