//! The calls into Ferroni, a port of Oniguruma.

use std::cell::Cell;
use std::ffi::c_void;
use std::sync::{LazyLock, Once};

use corosensei::stack::DefaultStack;
use ferroni::encodings::{ONIG_ENCODING_ASCII, ONIG_ENCODING_UTF8};
use ferroni::error::RegexError;
use ferroni::oniguruma::*;
use ferroni::regexec::{self, OnigCalloutArgs, OnigMatchParam};
use ferroni::{regcomp, regenc, regerror, regparse, regsyntax};

use super::translate::Translation;
use super::{Alphabet, EXTENDED, IGNORE_CASE, MULTILINE, NamedGroups, Spans, Start, Stopped};

/// Matches nothing, and calls back.
pub const CALLOUT: &[u8] = b"(?-:(?{-}))";

/// An unwatched search may backtrack this often, which takes some tens of milliseconds, and
/// `RETRIES_PER_BYTE` more for each byte, so that length alone doesn't make it a runaway.
const RETRIES: u64 = 1 << 21;
const RETRIES_PER_BYTE: u64 = 8;

/// One retry can cost the whole subject, so on a long one the clock is read too. That makes the engine slower, so
/// unless there is a back-reference, it starts only once the retries could have read `UNTIMED_BYTES`.
const LONG_SUBJECT: usize = 256;
const UNTIMED_BYTES: u64 = 1 << 33;
const MILLISECONDS: u64 = 50;
const BYTES_PER_MILLISECOND: u64 = 20_000;

/// What the engine keeps for each point that it may backtrack to.
const STACK_ENTRY_BYTES: usize = 56;
/// How many such points it may keep. A limit makes it slower, so only a subject long enough to need one has it.
static MOST_STACK_ENTRIES: LazyLock<usize> =
    LazyLock::new(|| (crate::platform::memory::available_bytes() / 16 / STACK_ENTRY_BYTES).min(u32::MAX as usize));

#[inline]
fn stack_limit(subject: &[u8]) -> u32 {
    if subject.len() > 1 << 16 && subject.len() > *MOST_STACK_ENTRIES / 8 { *MOST_STACK_ENTRIES as u32 } else { 0 }
}

/// The engine's default is too small for a union of a few thousand words.
const MOST_NODES: u32 = 1 << 20;

/// How many callouts pass between two questions to the watcher.
const CALLOUTS_PER_CHECK: u32 = 256;

pub struct Program {
    compiled: Box<RegexType>,
    /// Kept from one search to the next, to save its allocations.
    region: Cell<Option<OnigRegion>>,
}

struct Watcher<'call> {
    keep_going: &'call mut dyn FnMut() -> bool,
    callouts: u32,
}

#[allow(unsafe_code)]
fn on_callout(_: &OnigCalloutArgs, watcher: *mut c_void) -> i32 {
    // SAFETY: `search_watched` passes its Watcher, and leaves that alone until the search returns.
    let watcher = unsafe { &mut *watcher.cast::<Watcher>() };
    watcher.callouts = (watcher.callouts + 1) % CALLOUTS_PER_CHECK;
    if watcher.callouts != 0 || (watcher.keep_going)() { ONIG_NORMAL } else { ONIG_ABORT }
}

/// Zero is no limit.
#[inline]
fn limited_to(subject: &[u8], retries: u64) -> OnigMatchParam {
    OnigMatchParam {
        match_stack_limit: stack_limit(subject),
        retry_limit_in_match: 0,
        retry_limit_in_search: retries,
        time_limit: 0,
        progress_callout: None,
        retraction_callout: None,
        callout_user_data: std::ptr::null_mut(),
    }
}

/// The engine's compiler recurses over a pattern without looking at the stack, so all but a short one get their own.
fn with_stack_for<R>(length: usize, compile: impl FnOnce() -> R) -> Result<R, String> {
    if length <= 96 {
        return Ok(compile());
    }
    let stack = DefaultStack::new((8 << 20) + 1024 * length.min(MOST_NODES as usize));
    stack.map(|stack| corosensei::on_stack(stack, compile)).map_err(|_| "failed to allocate memory".into())
}

impl Program {
    pub fn compile(text: &[u8], alphabet: Alphabet, options: u32) -> Result<Program, String> {
        static RAISE_LIMITS: Once = Once::new();
        RAISE_LIMITS.call_once(|| {
            regparse::onig_set_ast_node_limit(MOST_NODES);
        });
        let ruby = &regsyntax::OnigSyntaxRuby;
        let syntax = OnigSyntaxType {
            op: ruby.op & !ONIG_SYN_OP_ESC_O_BRACE_OCTAL,
            op2: ruby.op2 | ONIG_SYN_OP2_OPTION_ONIGURUMA | ONIG_SYN_OP2_QMARK_BRACE_CALLOUT_CONTENTS,
            behavior: ruby.behavior | ONIG_SYN_ALLOW_CHAR_TYPE_FOLLOWED_BY_MINUS_IN_CC,
            ..ruby.clone()
        };
        let flags =
            [(IGNORE_CASE, ONIG_OPTION_IGNORECASE), (EXTENDED, ONIG_OPTION_EXTEND), (MULTILINE, ONIG_OPTION_MULTILINE)];
        let flags =
            flags.into_iter().filter(|flag| options & flag.0 != 0).fold(ONIG_OPTION_NONE, |all, flag| all | flag.1);
        let encoding: regenc::OnigEncoding = match alphabet {
            Alphabet::Bytes => &ONIG_ENCODING_ASCII,
            Alphabet::Utf8 => &ONIG_ENCODING_UTF8,
        };
        match with_stack_for(text.len(), || regcomp::onig_new(text, flags, encoding, &syntax))? {
            Ok(compiled) => Ok(Program { compiled: Box::new(compiled), region: Cell::new(None) }),
            Err(RegexError::Syntax { message, .. }) => Err(message),
            Err(error) => Err(regerror::onig_error_code_to_str(error.code(), None)),
        }
    }

    pub fn names(&self) -> Vec<NamedGroups> {
        let mut names = Vec::new();
        regexec::onig_foreach_name(&self.compiled, |name, groups| {
            names.push(NamedGroups { name: name.into(), groups: groups.iter().map(|&group| group as usize).collect() });
            ONIG_NORMAL
        });
        names.sort_by_key(|named| named.groups.first().copied());
        names
    }

    #[inline]
    pub fn search(
        &self,
        subject: &[u8],
        start: Start,
        mut spans: Option<&mut Spans>,
        translation: &Translation,
    ) -> Result<bool, Stopped> {
        let length = subject.len() as u64;
        let (retries, untimed_retries) = (RETRIES + RETRIES_PER_BYTE * length, UNTIMED_BYTES / length.max(1));
        if !translation.has_reference || subject.len() <= LONG_SUBJECT {
            let outcome = self.run(spans.as_deref_mut(), |region| match start {
                // This call reuses the engine's stack, and has a limit of its own.
                Start::At(at)
                    if untimed_retries > RETRIES || translation.repetitions < 2 && stack_limit(subject) == 0 =>
                {
                    regexec::onig_match(&self.compiled, subject, subject.len(), at, region, ONIG_OPTION_NONE)
                }
                _ => self.call(subject, start, region, &limited_to(subject, retries.min(untimed_retries))),
            });
            if !matches!(outcome, Err(Stopped::Runaway)) || untimed_retries > retries {
                return outcome;
            }
        }
        let time_limit = MILLISECONDS + length / BYTES_PER_MILLISECOND;
        self.run(spans, |region| {
            self.call(subject, start, region, &OnigMatchParam { time_limit, ..limited_to(subject, retries) })
        })
    }

    /// The program must have a `CALLOUT` on every path that repeats.
    pub fn search_watched(
        &self,
        subject: &[u8],
        start: Start,
        spans: Option<&mut Spans>,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<bool, Stopped> {
        let mut watcher = Watcher { keep_going, callouts: 0 };
        let parameters = OnigMatchParam {
            progress_callout: Some(on_callout),
            callout_user_data: (&raw mut watcher).cast(),
            ..limited_to(subject, 0)
        };
        self.run(spans, |region| self.call(subject, start, region, &parameters))
    }

    #[inline(always)]
    fn call(
        &self,
        subject: &[u8],
        start: Start,
        region: Option<OnigRegion>,
        parameters: &OnigMatchParam,
    ) -> (i32, Option<OnigRegion>) {
        let (program, end, options) = (&*self.compiled, subject.len(), ONIG_OPTION_NONE);
        let (first, last) = match start {
            Start::From(first) => (first, end),
            Start::BackFrom(first) => (first, 0),
            Start::At(at) => {
                return regexec::onig_match_with_param(program, subject, end, at, region, options, parameters);
            }
        };
        regexec::onig_search_with_param(program, subject, end, first, last, region, options, parameters)
    }

    #[inline(always)]
    fn run(
        &self,
        spans: Option<&mut Spans>,
        call: impl FnOnce(Option<OnigRegion>) -> (i32, Option<OnigRegion>),
    ) -> Result<bool, Stopped> {
        let (status, region) = call(spans.is_some().then(|| self.region.take().unwrap_or_default()));
        if let (Some(spans), Some(region)) = (spans, region) {
            if status >= 0 {
                let count = region.num_regs as usize;
                spans.0.clear();
                spans.0.extend(region.beg[..count].iter().copied().zip(region.end[..count].iter().copied()));
            }
            self.region.set(Some(region));
        }
        match status {
            ONIG_MISMATCH.. => Ok(status >= 0),
            ONIGERR_MATCH_STACK_LIMIT_OVER => Err(Stopped::OutOfMemory),
            ONIG_ABORT => Err(Stopped::Interrupted),
            ONIGERR_RETRY_LIMIT_IN_MATCH_OVER | ONIGERR_RETRY_LIMIT_IN_SEARCH_OVER | ONIGERR_TIME_LIMIT_OVER => {
                Err(Stopped::Runaway)
            }
            _ => Err(Stopped::Failed(regerror::onig_error_code_to_str(status, None))),
        }
    }
}
