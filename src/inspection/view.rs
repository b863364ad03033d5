//! The heap as the program sees it: without the REPL's objects, or the answers to earlier questions.

use super::graph::{self, Root, Search};
use crate::eval::prelude::*;
use crate::eval::{Binding, Cref, Env, Frame, Method, Standing};
use crate::heap::Kind;
use crate::object::WordMap;

/// The modules whose instances, constants and frames are not the program's.
const TOOL_MODULES: [&str; 4] = ["Balas", "ObjectSpace::Snapshot", "ObjectSpace::Growth", "ObjectSpace::Profile"];
const TOOL_TABLES: [&str; 2] = ["allocation records", "profiles"];
const TOOL_FILES: [&str; 2] = ["<internal:std/balas/", "<internal:std/objspace"];

type Set<T> = WordMap<T, ()>;

pub struct View<'vm> {
    vm: &'vm Vm,
    /// Globals and constants, local variables, and the rest.
    pub ranks: [Vec<(Root, Value)>; 3],
    /// The frames whose variables are in `ranks`.
    pub frames: Vec<Frame>,
    /// The modules that are not looked into, and whose instances aren't either.
    tools: Set<Value>,
    /// The frames of the script and of the prompt, which never return.
    lasting_frames: Set<usize>,
}

/// Tells a frame from all others.
pub fn identity(frame: Frame) -> usize {
    frame.locals().as_ptr() as usize
}

pub fn is_tool_frame(frame: Frame) -> bool {
    let path = frame.scope().map(|scope| scope.source().path_text());
    path.is_some_and(|path| TOOL_FILES.iter().any(|start| path.starts_with(start)))
}

impl View<'_> {
    /// `prompt` is the REPL's Binding, if that asks.
    pub fn new(vm: &Vm, prompt: Option<Binding>) -> View<'_> {
        let running = || vm.context.frames().skip(1).filter(|&frame| !is_tool_frame(frame));
        let [named, _, mut rest] = graph::roots_within(vm, running());
        let lasting: Vec<Frame> = prompt.into_iter().chain(graph::top_level_binding(vm)).map(Binding::frame).collect();
        let mut frames: Vec<Frame> = running().filter(|frame| frame.scope().is_some() && !frame.is_core()).collect();
        frames.extend(&lasting);
        let locals = frames.iter().flat_map(|&frame| graph::variables_of(frame)).filter(|root| root.1.is_heap());

        let is_tool = |class: &Class| {
            let name = vm.class_name(*class);
            let is_within =
                |tool: &&str| name.strip_prefix(tool).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"));
            TOOL_MODULES.iter().any(is_within)
        };
        let modules = named.iter().filter_map(|root| root.1.cast::<Class>());
        let tools: Set<Value> = modules.filter(is_tool).map(|module| (module.value(), ())).collect();
        let is_in_tool = |root: &Root| matches!(root, Root::Constant(module, _) if tools.contains_key(&module.value()));
        let (top, named): (Vec<_>, _) = (named.into_iter().filter(|root| !is_in_tool(&root.0)))
            .partition(|root| Some(root.1) == graph::top_level_binding(vm).map(Binding::value));
        rest.retain(|root| !root.1.data_name().is_some_and(|name| TOOL_TABLES.contains(&name)));
        rest.extend(top);
        let lasting_frames =
            lasting.into_iter().flat_map(Frame::enclosing).map(|frame| (identity(frame), ())).collect();
        View { vm, ranks: [named, locals.collect(), rest], frames, tools, lasting_frames }
    }

    /// Lets a path go through a closure to a variable of the script, rather than start at that variable.
    pub fn through_closures(self) -> Self {
        View { lasting_frames: Set::default(), ..self }
    }

    /// Only what the program's own globals, constants, variables and threads hold, without the core's and its libraries'.
    pub fn without_library(mut self) -> Self {
        let vm = self.vm;
        let [named, _, rest] = &mut self.ranks;
        for (_, value) in named.extract_if(.., |root| !is_users(vm, root.0)) {
            self.tools.extend(value.cast::<Class>().map(|_| (value, ())));
        }
        rest.retain(|root| root.1.data_name() == Some("threads"));
        self
    }

    /// Finds all that is in view. It looks no further into `barrier`.
    pub fn search(&self, barrier: Option<Value>) -> Search {
        self.search_where(&|object| {
            Some(object) != barrier && (object.is_internal() || !self.is_tool(self.vm.class_of(object).value()))
        })
    }

    /// For a view `without_library`, where the instances of its modules count, but code doesn't.
    pub fn search_data(&self) -> Search {
        let whole = View::new(self.vm, None);
        self.search_where(&|object| match object.is_internal() {
            true if let Some(method) = object.cast::<Method>() => method.standing == Standing::Program,
            true => !object.is_kind(Kind::Node) && !object.is::<Cref>(),
            false if object.cast().is_some_and(|class: Class| class.is_singleton()) => false,
            false => !whole.is_tool(self.vm.class_of(object).value()),
        })
    }

    fn is_tool(&self, module: Value) -> bool {
        self.tools.contains_key(&module)
    }

    fn search_where(&self, is_wanted: &dyn Fn(Value) -> bool) -> Search {
        let admits = |object: Value| is_wanted(object) && !(object.is::<Class>() && self.is_tool(object));
        // A variable that lasts is better told as a local than as what a closure or TOPLEVEL_BINDING captures.
        let top = graph::top_level_binding(self.vm).map(Binding::value);
        let is_lasting = |env: Env| self.lasting_frames.contains_key(&identity(env.frame()));
        let admits_early =
            |object: Value| admits(object) && Some(object) != top && !object.cast().is_some_and(is_lasting);
        let ([named, locals, rest], mut search) = (self.ranks.clone(), Search::default());
        search.spread(self.vm, named, &admits_early);
        search.spread(self.vm, locals, &admits_early);
        search.spread(self.vm, rest, &admits);
        search.open_stacks(self.vm, &admits);
        search
    }
}

/// Whether the program defined this global or constant.
pub fn is_users(vm: &Vm, root: Root) -> bool {
    match root {
        Root::Global(name) => match vm.name_of(name) {
            b"$stdin" | b"$stdout" | b"$stderr" | b"$LOAD_PATH" | b"$LOADED_FEATURES" | b"$PROGRAM_NAME" => false,
            name => name.get(1).is_some_and(|&first| first.is_ascii_alphabetic() || first >= 0x80),
        },
        Root::Constant(module, name) => {
            let location = module.tables().constants.get(&name).and_then(|constant| constant.location);
            location.is_some_and(|(path, _)| !path.bytes(vm).starts_with(b"<internal:"))
        }
        Root::Local(..) | Root::Interpreter => false,
    }
}
