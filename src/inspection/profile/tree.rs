//! A finished profile: a tree of calls that refers to nothing in the heap.

use indexmap::{IndexMap, IndexSet};

use crate::inspection::folder::WorkingFolder;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Ruby,
    /// A core method, or a library's native one.
    Builtin,
    Collector,
    Waiting,
    Thread,
    /// What was allocated.
    Class,
    /// The root, and the middle of a very deep stack.
    Other,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: String,
    pub kind: Kind,
    /// For Ruby code, its file and its first line.
    pub source: Option<(String, i32)>,
}

impl Function {
    pub fn label(name: impl Into<String>, kind: Kind) -> Function {
        Function { name: name.into(), kind, source: None }
    }

    /// Blocks, class bodies and the script itself would only repeat what is around them.
    pub fn is_method_or_file(&self) -> bool {
        let Some((path, _)) = &self.source else { return false };
        match self.name.as_str() {
            "<top (required)>" => !path.starts_with("<internal:"),
            "block" | "singleton class" | "<main>" => false,
            name => !["block in ", "<class:", "<module:"].iter().any(|start| name.starts_with(start)) && name != path,
        }
    }
}

/// An index into the functions, and the line that was running, which is zero unless that is Ruby code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub function: usize,
    pub line: i32,
}

/// What a node has of each of the profile's measures, without its children's.
pub type Weights = [f64; 4];

pub const SECONDS: usize = 0;
pub const BYTES: usize = 0;
pub const OBJECTS: usize = 1;
pub const RETAINED_BYTES: usize = 2;
pub const RETAINED_OBJECTS: usize = 3;

pub fn add(sum: &mut Weights, weights: Weights) {
    sum.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight);
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Subject {
    /// The root's children are threads.
    Time,
    /// The leaves are classes.
    Allocations,
}

pub const ROOT: usize = 0;

pub struct Profile {
    pub subject: Subject,
    /// What was run.
    pub title: String,
    pub folder: WorkingFolder,
    pub seconds: f64,
    /// Whether the weights were estimated from samples.
    pub is_sampled: bool,
    /// Whether it was started by the process that this one was forked from.
    pub is_inherited: bool,
    pub functions: IndexSet<Function>,
    /// By parent and place. A node comes after its parent.
    pub nodes: IndexMap<(usize, Place), Weights>,
}

impl Profile {
    pub fn heading(&self) -> &'static str {
        match self.subject {
            Subject::Time => "Time profile",
            Subject::Allocations => "Allocation profile",
        }
    }

    pub fn function(&self, place: Place) -> &Function {
        &self.functions[place.function]
    }

    /// Such as `app.rb:12`, for Ruby code.
    pub fn path_and_line(&self, place: Place) -> Option<String> {
        self.function(place).source.as_ref().map(|(path, _)| format!("{}:{}", self.folder.shorten(path), place.line))
    }

    /// Each stack that has weights of its own, from the outermost call.
    pub fn stacks(&self) -> impl Iterator<Item = (Vec<Place>, Weights)> {
        let weighty = self.nodes.values().enumerate().filter(|(_, weights)| **weights != Weights::default());
        weighty.map(|(mut node, &weights)| {
            let mut stack = Vec::new();
            while let Some((&(parent, place), _)) = self.nodes.get_index(node).filter(|_| node != ROOT) {
                stack.push(place);
                node = parent;
            }
            stack.reverse();
            (stack, weights)
        })
    }
}
