//! Runs a program over a subject, by backtracking. Its stack is on the heap, so no subject is too long or too deep.

use std::cell::Cell;

use super::memo::{Memo, Visit};
use super::program::{Label, Op, Part, Program, Register};
use super::sieve::Verdict;
use super::subject::{BYTES, OTHER, Subject, UTF8};
use super::tree::{Anchor, Reference, UNBOUNDED};
use super::{Alphabet, Span, Spans, Start, Stopped};

/// How many steps pass between two looks at the limits. A step is a jump, a failure or a byte of a run.
const SLICE: usize = 1 << 15;

/// A search asks the sieve after this many failures, and one more for so many bytes. By then it has taken about as long as
/// the sieve can, so asking at most doubles its time.
const PATIENCE: usize = 12;
const BYTES_PER_FAILURE: usize = 8;

/// There are always this many registers, since a fixed number is quicker to clear.
const FEWEST_REGISTERS: usize = 16;

/// The value of a register that holds no position.
const UNSET: i32 = -1;

/// What a search may spend.
pub struct Budget<'call> {
    pub steps: usize,
    pub bytes: usize,
    pub keep_going: Option<&'call mut dyn FnMut() -> bool>,
}

/// Something to try, or to undo, on the way back.
#[derive(Clone, Copy)]
enum Entry {
    Choice {
        label: Label,
        at: u32,
    },
    /// A run that reached `at`, and may give back characters down to `floor`.
    Retreat {
        label: Label,
        floor: u32,
        at: u32,
    },
    /// The start of a part. A negated one goes on at `otherwise` if its body fails.
    Entered {
        otherwise: Option<Label>,
        at: u32,
    },
    Visited(Visit),
    Register {
        register: Register,
        value: i32,
    },
    /// What a group held before it was opened.
    Opened {
        group: u16,
        start: i32,
        end: i32,
        is_in_look_around: bool,
    },
    /// What a group matched, and how many calls deep.
    Captured {
        group: u16,
        depth: i32,
        start: i32,
        end: i32,
    },
    /// The current frame and the size of all frames, before a call or a return.
    Frames {
        frame: u32,
        size: u32,
    },
}

/// A frame is these three words, and then the registers of the subroutine as they were before the call.
const RETURN_LABEL: usize = 0;
const CALLER: usize = 1;
const DEPTH: usize = 2;
const FRAME_HEADER: usize = 3;

/// Kept from one search to the next, to save its allocations.
#[derive(Default)]
struct Scratch {
    stack: Vec<Entry>,
    registers: Vec<i32>,
    frames: Vec<i32>,
    memo: Option<Box<Memo>>,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// Whether there is a match, whose groups then go in `spans`.
#[inline(always)]
pub fn search(
    program: &Program,
    bytes: &[u8],
    start: Start,
    spans: Option<&mut Spans>,
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    let mut scratch = SCRATCH.take().unwrap_or_default();
    match scratch.registers.first_chunk_mut() {
        Some(first) if program.registers <= FEWEST_REGISTERS => *first = [UNSET; FEWEST_REGISTERS],
        _ => {
            scratch.registers.clear();
            scratch.registers.resize(program.registers.max(FEWEST_REGISTERS), UNSET);
        }
    }
    let outcome = match program.alphabet {
        Alphabet::Bytes => Matcher::<BYTES>::new(program, bytes, &mut scratch, budget).search(start),
        Alphabet::Utf8 => Matcher::<UTF8>::new(program, bytes, &mut scratch, budget).search(start),
        Alphabet::Other => Matcher::<OTHER>::new(program, bytes, &mut scratch, budget).search(start),
    };
    if let (Ok(true), Some(spans)) = (&outcome, spans) {
        let span = |&[start, end]: &[i32; 2]| {
            if start.min(end) == UNSET { Span::NONE } else { Span::new(start as u32, end as u32) }
        };
        spans.0.clear();
        scratch.registers.as_chunks().0[..program.groups].iter().for_each(|pair| spans.0.push(span(pair)));
    }
    if scratch.stack.capacity() <= SLICE && scratch.memo.is_none() {
        scratch.stack.clear();
        scratch.frames.clear();
        SCRATCH.set(Some(scratch));
    }
    if matches!(outcome, Err(Stopped::Hopeless)) { Ok(false) } else { outcome }
}

struct Matcher<'search, 'call, const ALPHABET: u8> {
    program: &'search Program,
    subject: Subject<'search, ALPHABET>,
    scratch: &'search mut Scratch,
    budget: &'search mut Budget<'call>,
    /// Steps left in this slice.
    fuel: isize,
    /// Failures left before the sieve is asked.
    patience: usize,
    start: Start,
    /// Where the current call's frame starts, plus one. Zero outside any call.
    frame: u32,
}

impl<'search, 'call, const ALPHABET: u8> Matcher<'search, 'call, ALPHABET> {
    #[inline(always)]
    fn new(
        program: &'search Program,
        bytes: &'search [u8],
        scratch: &'search mut Scratch,
        budget: &'search mut Budget<'call>,
    ) -> Self {
        let subject = Subject { bytes, encoding: program.encoding };
        let fuel = budget.steps.min(SLICE) as isize;
        Matcher { program, subject, scratch, budget, fuel, patience: 0, start: Start::At(0), frame: 0 }
    }

    #[inline(always)]
    fn search(&mut self, start: Start) -> Result<bool, Stopped> {
        let at = start.position();
        self.start = start;
        self.patience = self.full_patience();
        match (start, self.program.starts.anchor) {
            _ if at > self.subject.bytes.len() => Ok(false),
            (Start::At(_), _) | (_, Some(Anchor::SearchStart)) | (Start::From(_), Some(Anchor::Start)) => {
                self.start = Start::At(at);
                self.attempt(at)
            }
            (Start::From(_), _) if ALPHABET == OTHER => self.search_each_character(at),
            (Start::From(_), _) => self.search_forward(at),
            (Start::BackFrom(_), _) => self.search_back(at),
        }
    }

    #[inline(always)]
    fn full_patience(&self) -> usize {
        PATIENCE + self.subject.bytes.len().saturating_sub(self.start.position()) / BYTES_PER_FAILURE
    }

    /// Stops the search if the sieve knows that it will find nothing.
    #[cold]
    fn ask_sieve(&mut self) -> Result<(), Stopped> {
        let (program, failures) = (self.program, self.full_patience());
        let verdict = match self.start {
            Start::From(at) => program.sieve.ask(program, self.subject.bytes, at, false, failures),
            Start::At(at) => program.sieve.ask(program, self.subject.bytes, at, true, failures),
            Start::BackFrom(_) => Verdict::MayMatch,
        };
        self.patience = if verdict == Verdict::AskLater { failures } else { usize::MAX };
        if verdict == Verdict::NoMatch { Err(Stopped::Hopeless) } else { Ok(()) }
    }

    fn search_forward(&mut self, mut from: usize) -> Result<bool, Stopped> {
        let program = self.program;
        let mut required_at = None;
        while let Some(at) = program.starts.next(program, self.subject.bytes, from, &mut required_at) {
            from = at + 1;
            if self.subject.is_inside_character(at) {
                continue;
            }
            if self.attempt(at)? {
                return Ok(true);
            }
            if let Some(set) = program.starts.leading_run {
                from = from.max(self.subject.run(&program.sets[set as usize], at, UNBOUNDED));
            }
        }
        Ok(false)
    }

    fn search_each_character(&mut self, mut at: usize) -> Result<bool, Stopped> {
        while !(self.program.next[0].allows(self.subject.bytes, at) && self.attempt(at)?) {
            let Some((_, end)) = self.subject.read(at) else { return Ok(false) };
            at = end;
        }
        Ok(true)
    }

    fn search_back(&mut self, mut at: usize) -> Result<bool, Stopped> {
        while !(self.program.next[0].allows(self.subject.bytes, at) && self.attempt(at)?) {
            let Some(before) = self.subject.back(at, 1) else { return Ok(false) };
            at = before;
        }
        Ok(true)
    }

    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Result<(), Stopped> {
        self.fuel -= steps as isize;
        if self.fuel < 0 { self.refuel() } else { Ok(()) }
    }

    #[cold]
    fn refuel(&mut self) -> Result<(), Stopped> {
        let spent = self.budget.steps.min(SLICE) + self.fuel.unsigned_abs();
        self.budget.steps = self.budget.steps.checked_sub(spent).ok_or(Stopped::Runaway)?;
        self.fuel = self.budget.steps.min(SLICE) as isize;
        let Scratch { stack, frames, memo, .. } = &*self.scratch;
        if size_of_val(&stack[..]) + size_of_val(&frames[..]) + memo.as_ref().map_or(0, |memo| memo.bytes())
            > self.budget.bytes
        {
            return Err(Stopped::OutOfMemory);
        }
        if self.budget.keep_going.as_mut().is_none_or(|keep_going| keep_going()) {
            Ok(())
        } else {
            Err(Stopped::Interrupted)
        }
    }

    #[inline(always)]
    fn get(&self, register: Register) -> i32 {
        self.scratch.registers[register as usize]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: i32) {
        let value = std::mem::replace(&mut self.scratch.registers[register as usize], value);
        self.scratch.stack.push(Entry::Register { register, value });
    }

    #[inline(always)]
    fn span(&mut self, group: u16) -> &mut [i32] {
        &mut self.scratch.registers[2 * usize::from(group)..][..2]
    }

    /// Where to go on, having kept `second` for later if both ways are open.
    #[inline(always)]
    fn choose(&mut self, first: Label, second: Label, at: usize) -> Label {
        let next = &self.program.next;
        if !next[first as usize].allows(self.subject.bytes, at) {
            return second;
        }
        if next[second as usize].allows(self.subject.bytes, at) {
            self.scratch.stack.push(Entry::Choice { label: second, at: at as u32 });
        }
        first
    }

    /// Whether a match starts at `at`. If none does, the stack and the groups are left empty.
    fn attempt(&mut self, mut at: usize) -> Result<bool, Stopped> {
        let (program, subject) = (self.program, self.subject);
        let bytes = subject.bytes;
        let mut label: Label = 0;
        self.scratch.registers[0] = at as i32;
        loop {
            let op = &program.ops[label as usize];
            label += 1;
            // Where the subject has got to, or None if the op fails.
            let reached = match *op {
                Op::Byte(byte) => (bytes.get(at) == Some(&byte)).then_some(at + 1),
                Op::Either(one, other) => bytes.get(at).filter(|&&byte| byte == one || byte == other).map(|_| at + 1),
                Op::Text(ref text) => subject.text_end(text, at),
                Op::Set(set) => subject.member(&program.sets[set as usize], at),
                Op::Stride { set, over } => subject.member(&program.sets[set as usize], at).map(|end| {
                    let more = program.sets[over as usize].span(&bytes[end..]);
                    self.fuel -= more as isize;
                    end + more
                }),
                Op::Again(group) => self.again(group, at, false),
                Op::Enter { part: Part::Negated, after } if !program.next[label as usize].allows(bytes, at) => {
                    label = after;
                    continue;
                }
                Op::Enter { .. } if !program.next[label as usize].allows(bytes, at) => None,
                Op::Run { set, min, max, gives_back } => self.run(set, min, max, gives_back.then_some(label), at),
                Op::Anchor(anchor) => subject.is_at(anchor, at, self.start.position(), program.word).then_some(at),
                Op::Split(other) => {
                    label = self.choose(label, other, at);
                    self.fuel -= 1;
                    continue;
                }
                Op::LazySplit(other) => {
                    label = self.choose(other, label, at);
                    continue;
                }
                Op::Jump(target) => {
                    self.spend(1)?;
                    label = target;
                    continue;
                }
                Op::Open(group) => {
                    let span = self.span(group);
                    let before = Entry::Opened { group, start: span[0], end: span[1], is_in_look_around: false };
                    span.copy_from_slice(&[at as i32, UNSET]);
                    self.scratch.stack.push(before);
                    continue;
                }
                // Nothing reads the end before the group is closed again, or its opening undone.
                Op::Close(group) => {
                    self.span(group)[1] = at as i32;
                    continue;
                }
                Op::Match => {
                    self.scratch.registers[1] = at as i32;
                    return Ok(true);
                }
                _ => {
                    let reached;
                    (label, reached) = self.step(op, label, at)?;
                    reached
                }
            };
            match reached {
                Some(end) => at = end,
                None => {
                    self.spend(1)?;
                    self.patience -= 1;
                    if self.patience == 0 {
                        self.ask_sieve()?;
                    }
                    let Some(resumed) = self.backtrack() else { return Ok(false) };
                    (label, at) = resumed;
                }
            }
        }
    }

    #[inline(always)]
    fn run(&mut self, set: u32, min: u32, max: u32, retreat: Option<Label>, at: usize) -> Option<usize> {
        let set = &self.program.sets[set as usize];
        let (floor, end);
        if ALPHABET == BYTES {
            floor = at + min as usize;
            end = self.subject.run(set, at, max);
        } else {
            self.fuel -= min as isize;
            floor = (0..min).try_fold(at, |at, _| self.subject.member(set, at))?;
            end = self.subject.run(set, floor, if max == UNBOUNDED { max } else { max - min });
        }
        self.fuel -= (end - at) as isize;
        if let Some(label) = retreat
            && end > floor
        {
            self.scratch.stack.push(Entry::Retreat { label, floor: floor as u32, at: end as u32 });
        }
        (end >= floor).then_some(end)
    }

    /// Undoes things as far as the last choice, and answers its other way.
    #[inline(always)]
    fn backtrack(&mut self) -> Option<(Label, usize)> {
        loop {
            match self.scratch.stack.pop()? {
                Entry::Choice { label, at } | Entry::Entered { otherwise: Some(label), at } => {
                    return Some((label, at as usize));
                }
                Entry::Retreat { label, floor, at } => {
                    let next = &self.program.next[label as usize];
                    let mut run = self.subject.bytes[floor as usize..at as usize].iter().zip(floor..at);
                    let is_open =
                        |&(&byte, at): &(&u8, u32)| next.has(byte) && !self.subject.is_inside_character(at as usize);
                    if let Some((_, at)) = run.rfind(is_open) {
                        self.scratch.stack.push(Entry::Retreat { label, floor, at });
                        return Some((label, at as usize));
                    }
                }
                Entry::Register { register, value } => self.scratch.registers[register as usize] = value,
                Entry::Opened { group, start, end, .. } => self.span(group).copy_from_slice(&[start, end]),
                Entry::Visited(visit) => self.scratch.memo.get_or_insert_default().record_failure(visit),
                Entry::Frames { frame, size } => {
                    self.frame = frame;
                    self.scratch.frames.truncate(size as usize);
                }
                Entry::Entered { otherwise: None, .. } | Entry::Captured { .. } => {}
            }
        }
    }

    /// Runs one of the less common ops. Answers the next label, and the position unless it fails.
    #[inline(never)]
    fn step(&mut self, op: &Op, mut label: Label, at: usize) -> Result<(Label, Option<usize>), Stopped> {
        let mut reached = Some(at);
        match *op {
            Op::Grapheme => {
                reached = self.subject.grapheme_end(at);
                self.fuel -= reached.map_or(0, |end| end - at) as isize;
            }
            Op::Reference(ref reference) => reached = self.reference(reference, at),
            Op::Back(count) => {
                reached = self.subject.back(at, count);
                self.fuel -= at.min(count as usize) as isize;
            }
            Op::UnlessCaptured(ref groups, target) if groups.iter().all(|&group| self.span(group)[1] == UNSET) => {
                label = target
            }
            Op::CloseFrom(group, start) => self.close_from(group, self.get(start), at as i32),
            Op::Mark(register) => self.set(register, at as i32),
            Op::IfEmpty { mark, exit } if self.get(mark) == at as i32 => match self.has_turn_changed_groups(mark, at) {
                Some(true) => {}
                Some(false) => label = exit,
                None => reached = None,
            },
            Op::Zero(counter) => self.set(counter, 0),
            Op::Count { counter, min, max, is_lazy, exit } => match self.get(counter) as u32 {
                count if count < min => {}
                count if count >= max => label = exit,
                _ if is_lazy => label = self.choose(exit, label, at),
                _ => label = self.choose(label, exit, at),
            },
            Op::Increment { counter, most } => self.set(counter, (self.get(counter) + 1).min(most as i32)),
            Op::Enter { part, after } => {
                let otherwise = (part == Part::Negated).then_some(after);
                self.scratch.stack.push(Entry::Entered { otherwise, at: at as u32 });
            }
            Op::Leave(part) => {
                let entered_at = self.commit(part, at);
                reached = match part {
                    Part::Atomic => Some(at),
                    Part::Ahead | Part::Behind => Some(entered_at),
                    Part::Negated => None,
                };
            }
            Op::Call(group) => label = self.call(group, label),
            Op::Return(group) => label = self.return_from(group),
            Op::Unlimit(limit) => self.set(limit, i32::MAX),
            Op::Limit(limit) => {
                self.scratch.registers[limit as usize] = self.get(limit).min(at as i32 - 1);
                reached = None;
            }
            Op::Within(limit) if at as i32 > self.get(limit) => reached = None,
            Op::Visit { enter, ref loops } => {
                let memo = self.scratch.memo.get_or_insert_default();
                let visit = memo.visit(label, loops, &self.scratch.registers, at);
                if memo.has_failed(visit) {
                    reached = None;
                } else if let Some(enter) = enter
                    && let Some(end) = memo.end_of(visit)
                    && let Op::Enter { after, .. } = self.program.ops[enter as usize]
                {
                    return Ok((after - 1, Some(end)));
                } else {
                    self.scratch.stack.push(Entry::Visited(visit));
                }
            }
            _ => {}
        }
        self.spend(1)?;
        Ok((label, reached))
    }

    /// Drops the choices of the innermost part, which has matched up to `end`. Answers where it was entered.
    fn commit(&mut self, part: Part, end: usize) -> usize {
        let Scratch { stack, memo, .. } = &mut *self.scratch;
        let base = stack.iter().rposition(|entry| matches!(entry, Entry::Entered { .. })).unwrap_or(0);
        self.fuel -= (stack.len() - base) as isize;
        let mut entered_at = end;
        let mut kept = base;
        for index in base..stack.len() {
            match stack[index] {
                Entry::Entered { at, .. } => entered_at = at as usize,
                Entry::Choice { .. } | Entry::Retreat { .. } => {}
                Entry::Visited(visit) => memo.get_or_insert_default().record_end(visit, end),
                mut undoing => {
                    if let Entry::Opened { is_in_look_around, .. } = &mut undoing {
                        *is_in_look_around |= part != Part::Atomic;
                    }
                    stack[kept] = undoing;
                    kept += 1;
                }
            }
        }
        stack.truncate(kept);
        entered_at
    }

    /// After an empty turn, a loop goes on if the turn emptied a group or set it for the first time.
    /// None if it only moved an empty group, which fails.
    fn has_turn_changed_groups(&self, mark: Register, at: usize) -> Option<bool> {
        let mut has_moved = false;
        for entry in self.scratch.stack.iter().rev() {
            match *entry {
                Entry::Register { register, .. } if register == mark => break,
                Entry::Opened { is_in_look_around: true, .. } => {}
                Entry::Opened { start, end, .. } if start == UNSET || end != UNSET && start != end => {
                    return Some(true);
                }
                Entry::Opened { start, .. } => has_moved |= start != at as i32,
                _ => {}
            }
        }
        (!has_moved).then_some(false)
    }

    fn close_from(&mut self, group: u16, start: i32, end: i32) {
        self.set(2 * Register::from(group), start);
        self.set(2 * Register::from(group) + 1, end);
        if self.program.has_levels {
            let depth = self.depth();
            self.scratch.stack.push(Entry::Captured { group, depth, start, end });
        }
    }

    #[inline(always)]
    fn repeated(&mut self, start: i32, end: i32, at: usize, folds: bool) -> Option<usize> {
        let (start, end) = (usize::try_from(start).ok()?, usize::try_from(end).ok()?);
        // Comparing is a good deal quicker than a step.
        self.fuel -= end.saturating_sub(start) as isize / 16;
        if folds { self.subject.repeated_in_any_case(start, end, at) } else { self.subject.repeated(start, end, at) }
    }

    #[inline(always)]
    fn again(&mut self, group: u16, at: usize, folds: bool) -> Option<usize> {
        let (start, end) = (self.span(group)[0], self.span(group)[1]);
        self.repeated(start, end, at, folds)
    }

    fn reference(&mut self, reference: &Reference, at: usize) -> Option<usize> {
        let Some(level) = reference.level else {
            return reference.groups.iter().rev().find_map(|&group| self.again(group, at, reference.folds));
        };
        let wanted = self.depth() + level;
        let (start, end) = self.scratch.stack.iter().rev().find_map(|entry| match *entry {
            Entry::Captured { group, depth, start, end } if depth == wanted && reference.groups.contains(&group) => {
                Some((start, end))
            }
            _ => None,
        })?;
        self.repeated(start, end, at, reference.folds)
    }

    fn depth(&self) -> i32 {
        self.frame.checked_sub(1).map_or(0, |frame| self.scratch.frames[frame as usize + DEPTH])
    }

    fn call(&mut self, group: u16, return_label: Label) -> Label {
        let subroutine = &self.program.subroutines[usize::from(group)];
        let header: [i32; FRAME_HEADER] = [return_label as i32, self.frame as i32, self.depth() + 1];
        let Scratch { stack, frames, registers, .. } = &mut *self.scratch;
        stack.push(Entry::Frames { frame: self.frame, size: frames.len() as u32 });
        self.frame = frames.len() as u32 + 1;
        frames.extend(header);
        frames.extend(&registers[subroutine.registers.clone()]);
        subroutine.start
    }

    /// The frame stays, since backtracking may come back into the call.
    fn return_from(&mut self, group: u16) -> Label {
        let frame = self.frame as usize - 1;
        let registers = self.program.subroutines[usize::from(group)].registers.clone();
        for (saved, register) in (frame + FRAME_HEADER..).zip(registers) {
            if self.scratch.frames[saved] != self.scratch.registers[register] {
                self.set(register as Register, self.scratch.frames[saved]);
            }
        }
        self.scratch.stack.push(Entry::Frames { frame: self.frame, size: self.scratch.frames.len() as u32 });
        self.frame = self.scratch.frames[frame + CALLER] as u32;
        self.scratch.frames[frame + RETURN_LABEL] as Label
    }
}
