//! Backtraces. Capturing one copies a few words for each frame; the text is made when it is asked for.

use crate::eval::Standing;
use crate::eval::{Context, Cref, CrefKind, Frame, Method, Vm};
use crate::object::node::ast::{Scope, ScopeKind};
use crate::object::node::{Node, Source};
use crate::object::{Class, Data, Hidden, RArray, Space, Sym, Tracer};
use crate::value::Value;

/// What `capture_backtrace` gave when an exception was raised.
pub const FRAMES: Hidden<RArray> = Hidden::new("<frames>");

/// One line of a backtrace.
#[derive(Clone, Copy)]
pub struct Location {
    /// A Method, or the Cref of a file or a class body.
    subject: Value,
    pub source: Source,
    /// The node that was running.
    pub node: Node,
    /// How many blocks deep in its subject.
    depth: usize,
}

const WORDS: usize = 4;

impl Data for Location {
    const NAME: &'static str = "Thread::Backtrace::Location";
    const SHARED: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all([self.subject, self.source.into(), self.node.into()]);
    }
}

impl Location {
    /// Where a frame that runs Ruby code is.
    pub fn of(frame: Frame) -> Option<Location> {
        let is_block = |frame: &Frame| frame.scope().is_some_and(|scope: Scope| scope.kind() == ScopeKind::Block);
        let depth = frame.enclosing().filter(is_block).count();
        Some(Location {
            subject: frame.home().context(),
            source: frame.scope()?.source(),
            node: frame.position()?,
            depth,
        })
    }

    /// As `of`, for a frame of which only the context is known. It counts at most one level of blocks.
    pub fn within(subject: Value, scope: Scope) -> Location {
        let depth = usize::from(scope.kind() == ScopeKind::Block);
        Location { subject, source: scope.source(), node: scope.node(), depth }
    }

    /// The lines of a backtrace from `capture_backtrace`, innermost first.
    pub fn all_in(frames: RArray) -> impl Iterator<Item = Location> {
        (0..frames.len() / WORDS).filter_map(move |index| {
            let word = |offset| frames.at(index * WORDS + offset);
            Some(Location {
                subject: word(0),
                source: word(1).cast()?,
                node: Node::of(word(2))?,
                depth: word(3).as_fixnum()? as usize,
            })
        })
    }

    pub fn line(&self) -> i32 {
        self.source.line_of(self.node.span().start)
    }

    pub fn path_and_line(&self, space: &Space) -> String {
        format!("{}:{}", self.source.path().text(space), self.line())
    }

    /// Such as `each` or `<class:Foo>`.
    pub fn base_label(&self, space: &Space) -> String {
        if let Some(method) = self.subject.cast::<Method>() {
            return space.text_of(method.original_name).into_owned();
        }
        match self.subject.cast::<Cref>().map(|cref| (cref.kind, cref.class())) {
            Some((CrefKind::File, _)) => "<top (required)>".into(),
            Some((CrefKind::Body, class)) if class.is_singleton() => "singleton class".into(),
            Some((CrefKind::Body, class)) => {
                let noun = if class.is_module() { "module" } else { "class" };
                let path = space.class_name(class);
                format!("<{noun}:{}>", path.rsplit("::").next().unwrap_or(&path))
            }
            _ => "<main>".into(),
        }
    }

    /// Such as `block in Foo#bar`.
    pub fn label(&self, space: &Space) -> String {
        let blocks = match self.depth {
            0 => String::new(),
            1 => "block in ".into(),
            depth => format!("block ({depth} levels) in "),
        };
        let method = self.subject.cast().map(|method| Location::method_label(space, method));
        blocks + &method.unwrap_or_else(|| self.base_label(space))
    }

    /// Such as `Foo#bar`, or only `bar` if its class has no lasting name.
    pub fn method_label(space: &Space, method: Method) -> String {
        let (owner, name) = (method.origin, space.text_of(method.original_name));
        let (class, separator) = if owner.is_singleton() { (owner.attached().cast(), '.') } else { (Some(owner), '#') };
        match class.filter(|class: &Class| class.name_is_permanent.get()) {
            Some(class) => format!("{}{separator}{name}", space.class_name(class)),
            None => name.into_owned(),
        }
    }

    /// Such as `a.rb:1:in 'Foo#bar'`.
    pub fn to_text(self, space: &Space) -> String {
        format!("{}:in '{}'", self.path_and_line(space), self.label(space))
    }
}

impl Vm {
    /// Where the innermost code from outside the core library is.
    pub fn program_location(&self) -> Option<Location> {
        Location::of(self.program_frame()?)
    }

    /// A hidden Array for `Location::all_in`. A core method stands at its caller's line, and what it does
    /// inside is left out, as is `raise` itself.
    pub fn capture_backtrace(&self, context: &Context) -> RArray {
        self.capture_innermost(context, usize::MAX)
    }

    /// As `capture_backtrace`, but it may stop once it has `wanted` lines.
    pub fn capture_innermost(&self, context: &Context, wanted: usize) -> RArray {
        let mut words = Vec::new();
        // The builtin methods since the last frame of the program, and whether the core library called each.
        let mut builtins: Vec<(Method, bool)> = Vec::new();
        for frame in context.frames() {
            if words.len() / WORDS >= wanted {
                break;
            }
            if frame.scope().is_none() || frame.is_core() {
                if let Some((_, called_by_core)) = builtins.last_mut() {
                    *called_by_core |= frame.is_core();
                }
                let shown = |method: &Method| method.standing != Standing::Helper && !is_transparent(self, *method);
                if frame.outer().is_none()
                    && let Some(method) = frame.context().cast::<Method>().filter(shown)
                {
                    builtins.push((method, false));
                }
            } else if let Some(here) = Location::of(frame) {
                let shown =
                    builtins.drain(..).filter(|&(method, called_by_core)| !called_by_core || method.name == Sym::EACH);
                let shown = shown.flat_map(|(method, _)| self.frames_shown_for(method)).flatten();
                for (subject, depth) in shown.map(|method| (method.value(), 0)).chain([(here.subject, here.depth)]) {
                    words.extend([subject, here.source.into(), here.node.into(), Value::fixnum(depth as i64)]);
                }
            }
        }
        self.new_array_from(&words).hidden()
    }

    /// A shortcut shows as what it stands in for: `each`, called by Enumerable's method.
    fn frames_shown_for(&self, method: Method) -> [Option<Method>; 2] {
        if method.standing != Standing::Shortcut {
            return [Some(method), None];
        }
        [
            self.find_original(method.origin, Sym::EACH),
            self.find_original(self.classes.enumerable, method.original_name),
        ]
    }
}

/// Whether CRuby gives the method no frame.
fn is_transparent(vm: &Vm, method: Method) -> bool {
    let classes = &vm.classes;
    match vm.name_of(method.original_name) {
        b"raise" | b"fail" | b"send" => {
            method.origin == classes.kernel || method.origin.attached() == classes.kernel.value()
        }
        b"__send__" | b"method_missing" => method.origin == classes.basic_object,
        b"call" | b"()" | b"[]" | b"===" | b"yield" => method.origin == classes.proc,
        b"new" => method.origin == classes.class,
        _ => false,
    }
}
