//! Turns a tree into a program for subjects of one encoding.

mod characters;
mod words;

use std::hash::BuildHasherDefault;

pub use characters::encode;
use hashbrown::HashMap;

use super::Alphabet;
use super::program::{Label, Loop, Op, Part, Program, Register, Subroutine};
use super::set::{Ranges, Set};
use super::sieve::Sieve;
use super::starts::Starts;
use super::tree::{Anchor, Class, Node, Reference, Tree, UNBOUNDED};
use crate::text::Encoding;

/// The target of a jump that `land` has yet to fill in.
const LATER: Label = Label::MAX;

/// A loop of exactly this many turns, or fewer, takes them all even if they are empty.
const FEW_TURNS: u32 = 16;

/// If it `memoises`, the program consults a memo before each choice.
pub fn compile(tree: &Tree, encoding: Encoding, memoises: bool) -> Program {
    let program = Program {
        ops: Vec::with_capacity(8),
        next: Vec::new(),
        sets: Vec::new(),
        word: None,
        subroutines: Vec::new(),
        groups: tree.groups,
        registers: 2 * tree.groups,
        has_levels: false,
        encoding,
        alphabet: Alphabet::of(encoding),
        starts: Starts::default(),
        sieve: Sieve::default(),
    };
    let has_references = tree.root.any(&is_reference);
    let mut compiler = Compiler {
        program,
        memoises,
        has_calls: has_references && tree.root.any(&is_about_calls),
        has_references,
        is_behind: false,
        enter: None,
        loops: Vec::new(),
        called: Vec::new(),
        known_sets: HashMap::default(),
    };
    compiler.node(&tree.root);
    compiler.emit(Op::Match);
    compiler.subroutines(tree);
    let mut program = compiler.program;
    program.optimise();
    program.starts = Starts::of(&tree.root, &program, has_references);
    program
}

fn is_reference(node: &Node) -> bool {
    matches!(node, Node::Reference(_) | Node::Call(_) | Node::Condition(..))
}

fn is_about_calls(node: &Node) -> bool {
    match node {
        Node::Reference(reference) => reference.level.is_some(),
        _ => matches!(node, Node::Call(_)),
    }
}

struct Compiler {
    program: Program,
    memoises: bool,
    has_references: bool,
    has_calls: bool,
    /// In a look-behind, each character of the pattern must match exactly one.
    is_behind: bool,
    /// The start of the innermost atomic group or look-around, unless that is a look-behind. The memo never skips
    /// the rest of one of those, which is short and may capture.
    enter: Option<Label>,
    loops: Vec<Loop>,
    called: Vec<u16>,
    known_sets: HashMap<Ranges, u32, BuildHasherDefault<ahash::AHasher>>,
}

impl Compiler {
    fn here(&self) -> Label {
        self.program.ops.len() as Label
    }

    fn emit(&mut self, op: Op) -> Label {
        self.program.ops.push(op);
        self.here() - 1
    }

    /// Emits an op that has more than one way on, and answers its label.
    fn emit_choice(&mut self, op: Op) -> Label {
        if self.memoises {
            self.emit(Op::Visit { enter: self.enter, loops: self.loops[..].into() });
        }
        self.emit(op)
    }

    /// Makes the op at `jump` go to the next one emitted.
    fn land(&mut self, jump: Label) {
        let here = self.here();
        match &mut self.program.ops[jump as usize] {
            Op::Split(target)
            | Op::LazySplit(target)
            | Op::Jump(target)
            | Op::UnlessCaptured(_, target)
            | Op::IfEmpty { exit: target, .. }
            | Op::Count { exit: target, .. }
            | Op::Enter { after: target, .. } => *target = here,
            _ => unreachable!("only a jump is landed"),
        }
    }

    fn new_register(&mut self) -> Register {
        self.program.registers += 1;
        self.program.registers as Register - 1
    }

    fn subroutines(&mut self, tree: &Tree) {
        if self.called.is_empty() {
            return;
        }
        let nodes = tree.group_nodes();
        self.program.subroutines = vec![Subroutine::default(); tree.groups];
        while let Some(group) = self.called.pop() {
            if self.program.subroutines[usize::from(group)].start == 0 {
                let start = self.here();
                let first_register = self.program.registers;
                self.node(nodes[usize::from(group)]);
                self.emit(Op::Return(group));
                let registers = first_register..self.program.registers;
                self.program.subroutines[usize::from(group)] = Subroutine { start, registers };
            }
        }
    }

    fn node(&mut self, node: &Node) {
        match *node {
            Node::Text { ref codes, folds: false } => self.text(codes),
            Node::Text { ref codes, folds: true } => self.folded_text(codes),
            Node::Class { ref class, folds } => self.class(class, folds),
            Node::Sequence(ref nodes) => nodes.iter().for_each(|node| self.node(node)),
            Node::Choice(ref nodes) => self.alternatives(nodes),
            Node::Repeat { ref body, min, max, is_lazy } => self.repeat(body, min, max, is_lazy),
            Node::Capture(group, ref body) => self.capture(group, body),
            Node::Atomic(ref body) => self.part(Part::Atomic, |compiler| compiler.node(body)),
            Node::Look { ref body, is_behind, is_negated } => self.look(body, is_behind, is_negated),
            Node::Anchor(anchor) => self.anchor(anchor),
            Node::Reference(ref reference) => self.reference(reference),
            Node::Call(group) => {
                self.called.push(group);
                self.emit(Op::Call(group));
            }
            Node::Condition(ref groups, ref branches) => {
                let test = self.emit(Op::UnlessCaptured(groups.clone(), LATER));
                self.node(&branches[0]);
                let skip = self.emit(Op::Jump(LATER));
                self.land(test);
                self.node(&branches[1]);
                self.land(skip);
            }
            Node::Absent(ref body) => self.absent(body),
            Node::Keep => drop(self.emit(Op::Mark(0))),
            Node::Grapheme => drop(self.emit(Op::Grapheme)),
        }
    }

    fn reference(&mut self, reference: &Reference) {
        self.program.has_levels |= reference.level.is_some();
        match *reference.groups {
            [group] if !reference.folds && reference.level.is_none() => self.emit(Op::Again(group)),
            _ => self.emit(Op::Reference(Box::new(reference.clone()))),
        };
    }

    fn alternatives(&mut self, nodes: &[Node]) {
        if !self.words(nodes) {
            self.choice(nodes.len(), |compiler, index| compiler.node(&nodes[index]));
        }
    }

    fn choice(&mut self, count: usize, mut alternative: impl FnMut(&mut Compiler, usize)) {
        let mut exits = Vec::with_capacity(count - 1);
        for index in 0..count - 1 {
            // Only the first split can be reached in more than one way.
            let split = if index == 0 { self.emit_choice(Op::Split(LATER)) } else { self.emit(Op::Split(LATER)) };
            alternative(self, index);
            exits.push(self.emit(Op::Jump(LATER)));
            self.land(split);
        }
        alternative(self, count - 1);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn capture(&mut self, group: u16, body: &Node) {
        self.emit(Op::Open(group));
        let may_be_read_while_open = self.has_calls || self.has_references && body.any(&is_reference);
        if !may_be_read_while_open {
            self.node(body);
            self.emit(Op::Close(group));
            return;
        }
        let start = self.new_register();
        self.emit(Op::Mark(start));
        self.node(body);
        self.emit(Op::CloseFrom(group, start));
    }

    fn anchor(&mut self, anchor: Anchor) {
        if matches!(anchor, Anchor::Boundary { .. }) {
            self.program.word = Some(Set::of_words(self.program.encoding));
        }
        self.emit(Op::Anchor(anchor));
    }

    fn part(&mut self, part: Part, body: impl FnOnce(&mut Compiler)) {
        let enter = self.emit(Op::Enter { part, after: LATER });
        let outer = std::mem::replace(&mut self.enter, (part != Part::Behind).then_some(enter));
        body(self);
        self.enter = outer;
        self.emit(Op::Leave(part));
        self.land(enter);
    }

    fn look(&mut self, body: &Node, is_behind: bool, is_negated: bool) {
        let part = match (is_negated, is_behind) {
            (true, _) => Part::Negated,
            (false, true) => Part::Behind,
            (false, false) => Part::Ahead,
        };
        let outer_loops = std::mem::take(&mut self.loops);
        let was_behind = std::mem::replace(&mut self.is_behind, is_behind);
        self.part(part, |compiler| {
            if !is_behind {
                return compiler.node(body);
            }
            let alternatives = body.alternatives();
            compiler.choice(alternatives.len(), |compiler, index| {
                compiler.emit(Op::Back(alternatives[index].fixed_length().unwrap_or(0)));
                compiler.node(&alternatives[index]);
            });
        });
        self.is_behind = was_behind;
        self.loops = outer_loops;
    }

    /// At each character, every match of the body lowers the limit on how far the group may reach.
    fn absent(&mut self, body: &Node) {
        let limit = self.new_register();
        self.emit(Op::Unlimit(limit));
        let top = self.emit(Op::Split(LATER));
        self.node(body);
        self.emit(Op::Limit(limit));
        self.land(top);
        self.emit(Op::Within(limit));
        let exit = self.emit(Op::Split(LATER));
        self.class(&Class::ANYTHING, false);
        self.emit(Op::Jump(top));
        self.land(exit);
    }

    fn repeat(&mut self, body: &Node, min: u32, max: u32, is_lazy: bool) {
        if max == 0 {
            return;
        }
        // Stepping back is slow in the older multibyte encodings, and a memo must see each step of an open run.
        let may_run =
            min == max || !is_lazy && self.program.alphabet != Alphabet::Other && !(self.memoises && max == UNBOUNDED);
        if may_run && let Some(members) = self.single_character(body) {
            let set = self.set(members);
            self.emit_choice(Op::Run { set, min, max, gives_back: min < max });
            return;
        }
        let split = if is_lazy { Op::LazySplit(LATER) } else { Op::Split(LATER) };
        match (min, max) {
            (1, 1) => self.node(body),
            (0, 1) => {
                let skip = self.emit_choice(split);
                self.node(body);
                self.land(skip);
            }
            (0 | 1, UNBOUNDED) => {
                let first_turn = (min == 1).then(|| self.emit(Op::Jump(LATER)));
                let top = self.here();
                let exit = self.emit_choice(split);
                first_turn.into_iter().for_each(|jump| self.land(jump));
                self.turn(body, top, body.may_be_empty());
                self.land(exit);
            }
            _ => {
                let counter = self.new_register();
                self.emit(Op::Zero(counter));
                self.loops.push(Loop::Counter(counter));
                let top = self.here();
                let exit = self.emit_choice(Op::Count { counter, min, max, is_lazy, exit: LATER });
                self.emit(Op::Increment { counter, most: if max == UNBOUNDED { min } else { max } });
                self.turn(body, top, (min != max || min > FEW_TURNS) && body.may_be_empty());
                self.loops.pop();
                self.land(exit);
            }
        }
    }

    /// The body of a loop, and the jump back to its top.
    fn turn(&mut self, body: &Node, top: Label, stops_when_empty: bool) {
        if !stops_when_empty {
            self.node(body);
            self.emit(Op::Jump(top));
            return;
        }
        let mark = self.new_register();
        self.emit(Op::Mark(mark));
        self.loops.push(Loop::Mark(mark));
        self.node(body);
        self.loops.pop();
        let exit = self.emit(Op::IfEmpty { mark, exit: LATER });
        self.emit(Op::Jump(top));
        self.land(exit);
    }
}
