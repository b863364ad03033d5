//! The heap in a dump, as a report sees it.

use std::collections::HashMap;

use super::lines::{Lines, NONE, RootLine, Sort};
use super::scanner::{Fault, Scan};
use crate::inspection::report::objects::{Kind, LARGEST_RECORD, Node, NodeSet, Numbers, Objects, Rank, Role};
use crate::inspection::table::grouped;
use crate::object::WordMap;

/// Threads that run while a dump is written may add a few objects that it lacks. More than one reference in this many
/// means that lines are missing.
const MOST_DANGLING: usize = 50;
const MOST_ANCESTORS: usize = 1000;
const PATH_STEPS: usize = 12;

pub struct DumpedHeap {
    /// Its references and superclasses are nodes, or NONE, and no longer addresses.
    pub(super) lines: Lines,
    roots: Vec<(Node, Rank)>,
    /// Those in brackets are only a category.
    root_names: Vec<String>,
    kinds: Vec<Kind>,
    kind_numbers: Vec<u32>,
    /// By the number of the sort.
    traits: Vec<(Role, Rank)>,
    pub notes: Vec<String>,
}

impl DumpedHeap {
    pub fn of(mut lines: Lines) -> Scan<DumpedHeap> {
        let notes = link(&mut lines)?.into_iter().collect();
        let traits = lines.sorts.iter().map(|sort| (role_of(sort), rank_of(sort))).collect();
        let (roots, root_names, kinds, kind_numbers) = Default::default();
        let mut heap = DumpedHeap { lines, roots, root_names, kinds, kind_numbers, traits, notes };
        heap.find_kinds();
        heap.find_roots();
        Ok(heap)
    }

    pub(super) fn sort(&self, node: Node) -> &Sort {
        self.lines.sorts.get(self.lines.objects[node as usize].sort as usize)
    }

    /// Without its class.
    pub(super) fn references(&self, node: Node) -> &[Node] {
        let all = &self.lines.references[self.lines.reference_range(node)];
        &all[..all.len() - usize::from(self.sort(node).has_class)]
    }

    pub(super) fn class(&self, node: Node) -> Option<Node> {
        self.sort(node).has_class.then(|| self.lines.references[self.lines.reference_range(node).end - 1])
    }

    pub(super) fn class_name(&self, node: Node) -> &str {
        &self.kinds[self.kind_number(node)].name
    }

    /// Of an Array or a Hash.
    pub(super) fn length(&self, node: Node) -> Option<usize> {
        let detail = self.lines.objects[node as usize].detail;
        (matches!(&self.sort(node).type_name[..], b"ARRAY" | b"HASH") && detail != NONE).then_some(detail as usize)
    }

    fn find_kinds(&mut self) {
        let (mut names, mut known) = (Numbers::<String>::default(), WordMap::default());
        for node in 0..self.limit() as Node {
            let key = (self.lines.objects[node as usize].sort, self.class(node));
            let number = *known.entry(key).or_insert_with(|| {
                let kind = Kind { name: self.kind_name(node), role: self.role(node) };
                let number = names.of(&kind.name);
                if number == self.kinds.len() {
                    self.kinds.push(kind);
                }
                number as u32
            });
            self.kind_numbers.push(number);
        }
    }

    fn kind_name(&self, node: Node) -> String {
        let sort = self.sort(node);
        let [type_name, variety] = [&sort.type_name, &sort.variety].map(|text| String::from_utf8_lossy(text));
        if self.role(node) == Role::Internal {
            return match &*type_name {
                _ if !variety.is_empty() => format!("({variety})"),
                "NODE" => "(syntax tree)".into(),
                "ICLASS" => "(included module)".into(),
                _ => "(internal storage)".into(),
            };
        }
        let module = |node: Option<Node>| self.lines.modules.get(&node?);
        let ancestors = std::iter::successors(module(self.class(node)), |class| module(class.superclass));
        let mut classes = ancestors.take(MOST_ANCESTORS).filter(|class| class.is_real).enumerate();
        match classes.find_map(|(height, class)| Some((height, class.name.as_ref()?))) {
            Some((0, name)) => name.clone(),
            Some((_, name)) => format!("anonymous {name}"),
            None => format!("T_{type_name}"),
        }
    }

    fn add_root(&mut self, node: Node, rank: Rank, name: String) {
        self.roots.push((node, rank));
        self.root_names.push(name);
    }

    fn find_roots(&mut self) {
        let lines = std::mem::take(&mut self.lines.roots);
        self.add_named_modules();
        for line in &lines {
            for (index, &node) in line.references.iter().enumerate().filter(|entry| *entry.1 != NONE) {
                let (rank, name) = describe_root(line, index);
                // Every Thread refers to its Ractor, but is no good way to the other threads.
                if self.sort(node).variety == b"ractor" {
                    self.add_root(node, Rank::Named, "(threads)".into());
                }
                self.add_root(node, rank, name);
            }
        }
        if lines.is_empty() {
            self.add_unreferenced();
            self.notes
                .push("The dump has no roots, as with `since:`, so what holds its oldest objects is unknown.".into());
        }
    }

    /// A dump doesn't tell constants from other references. Of several classes of one name, some have been replaced.
    fn add_named_modules(&mut self) {
        let mut by_name = HashMap::<String, Vec<Node>>::new();
        for (&node, module) in self.lines.modules.iter().filter(|entry| entry.1.is_real) {
            module.name.iter().for_each(|name| by_name.entry(name.clone()).or_default().push(node));
        }
        let mut unique: Vec<_> = by_name.into_iter().filter(|entry| entry.1.len() == 1).collect();
        unique.sort();
        unique.into_iter().for_each(|(name, nodes)| self.add_root(nodes[0], Rank::Named, name));
    }

    /// Those that nothing refers to come first, and then whatever is left in cycles.
    fn add_unreferenced(&mut self) {
        let (mut referenced, mut reached) = (NodeSet::new(self.limit()), NodeSet::new(self.limit()));
        self.lines.references.iter().filter(|&&node| node != NONE).for_each(|&node| _ = referenced.insert(node));
        let nodes = 0..self.limit() as Node;
        for node in nodes.clone().filter(|&node| !referenced.contains(node)).chain(nodes) {
            let mut waiting = Vec::from_iter(reached.insert(node).then_some(node));
            if !waiting.is_empty() {
                self.add_root(node, Rank::Temporary, String::new());
            }
            while let Some(node) = waiting.pop() {
                self.each_reference(node, |next| waiting.extend(reached.insert(next).then_some(next)));
            }
        }
    }
}

/// Turns addresses into nodes. Answers a note if a few lead nowhere.
fn link(lines: &mut Lines) -> Scan<Option<String>> {
    let addresses = std::mem::take(&mut lines.addresses);
    let mut nodes = hashbrown::HashMap::with_capacity_and_hasher(addresses.len(), ahash::RandomState::with_seed(0));
    for (node, address) in (0..).zip(addresses) {
        if let Some(first) = nodes.insert(address, node) {
            let [first, line] = [first, node].map(|node: Node| lines.objects[node as usize].line);
            return Err(Fault {
                line,
                message: format!("line {first} has the same address. Is this two dumps in one file?"),
            });
        }
    }
    let resolve = |code: &mut u32| *code = nodes.get(code).copied().unwrap_or(NONE);
    lines.references.iter_mut().for_each(resolve);
    lines.roots.iter_mut().flat_map(|root| &mut root.references).for_each(resolve);
    lines.modules.values_mut().flat_map(|module| &mut module.superclass).for_each(resolve);
    if lines.roots.is_empty() {
        return Ok(None);
    }

    let broken_root = lines.roots.iter().find(|root| root.references.contains(&NONE)).map(|root| root.line);
    let broken_object = lines.references.iter().position(|&node| node == NONE).map(|position| {
        lines.objects[lines.objects.partition_point(|object| object.first_reference as usize <= position) - 1].line
    });
    let Some(broken) = broken_root.or(broken_object) else { return Ok(None) };
    let count = lines.references.iter().filter(|&&node| node == NONE).count();
    if broken_root.is_some() || count > lines.references.len() / MOST_DANGLING {
        let message = format!("the file ends here, but it was cut off: line {broken} refers to objects that it lacks");
        return Err(Fault { line: lines.last_line, message });
    }
    Ok(Some(format!(
        "The dump lacks the objects of {} references, the first on line {broken}. Threads ran while it was written, or \
         it was cut off after line {}.",
        grouped(count),
        lines.last_line
    )))
}

fn describe_root(line: &RootLine, index: usize) -> (Rank, String) {
    match (line.names.get(index), &*line.category) {
        (Some(name), "machine_context") => (Rank::Local, name.clone()),
        (Some(name), _) if name == "(threads)" => (Rank::Threads, name.clone()),
        (Some(name), _) if name.starts_with('(') => (Rank::Interpreter, name.clone()),
        (Some(name), _) => (Rank::Named, name.clone()),
        (None, "global_tbl") => (Rank::Named, "(global)".into()),
        (None, "vm") => (Rank::Threads, "(interpreter)".into()),
        (None, "machine_context") => (Rank::Temporary, "(stack)".into()),
        (None, category) => (Rank::Interpreter, format!("({category})")),
    }
}

fn role_of(sort: &Sort) -> Role {
    match (&sort.type_name[..], &sort.variety[..]) {
        _ if !sort.has_class => Role::Internal,
        (b"IMEMO" | b"NODE" | b"ICLASS" | b"ZOMBIE", _) | (_, b"singleton class") => Role::Internal,
        (b"CLASS" | b"MODULE", _) => Role::Module,
        (b"ARRAY" | b"HASH" | b"STRING", _) => Role::Collection,
        (_, b"VM/thread" | b"fiber" | b"Thread" | b"Fiber") => Role::Worker,
        _ => Role::Plain,
    }
}

fn rank_of(sort: &Sort) -> Rank {
    match (&sort.type_name[..], &sort.variety[..]) {
        (_, b"env") => Rank::Captured,
        (_, b"ractor") => Rank::Threads,
        (_, b"fiber" | b"stack") => Rank::Stacks,
        (b"NODE", _) | (_, b"iseq" | b"callcache" | b"constcache" | b"VM/cc_table") => Rank::Interpreter,
        _ => Rank::Named,
    }
}

impl Objects for DumpedHeap {
    fn limit(&self) -> usize {
        self.lines.objects.len()
    }

    fn roots(&self) -> &[(Node, Rank)] {
        &self.roots
    }

    fn each_reference(&self, node: Node, each: impl FnMut(Node)) {
        self.lines.references[self.lines.reference_range(node)]
            .iter()
            .copied()
            .filter(|&next| next != NONE)
            .for_each(each);
    }

    fn rank(&self, node: Node) -> Rank {
        self.traits[self.lines.objects[node as usize].sort as usize].1
    }

    fn size(&self, node: Node) -> usize {
        self.lines.objects[node as usize].size as usize
    }

    fn kind_number(&self, node: Node) -> usize {
        self.kind_numbers[node as usize] as usize
    }

    fn kind(&self, number: usize) -> Kind {
        self.kinds[number].clone()
    }

    fn role(&self, node: Node) -> Role {
        self.traits[self.lines.objects[node as usize].sort as usize].0
    }

    fn is_record(&self, node: Node) -> bool {
        self.sort(node).type_name != b"ARRAY" && self.length(node).is_none_or(|length| length <= LARGEST_RECORD)
    }

    fn describe(&self, node: Node) -> String {
        let class = self.class_name(node);
        match (self.length(node), self.lines.modules.get(&node).and_then(|module| module.name.as_ref())) {
            (Some(length), _) => format!("{class} of {}", grouped(length)),
            (_, Some(name)) => format!("{class} {name}"),
            _ => class.into(),
        }
    }

    fn remark(&self, node: Node) -> Option<String> {
        super::names::remark(self, node)
    }

    fn path(&self, root: usize, chain: &[Node]) -> Vec<String> {
        let (root, class) = (&self.root_names[root], self.class_name(chain[0]));
        let mut steps = vec![match root.strip_suffix(')') {
            _ if root.is_empty() => "(an older object)".into(),
            Some(category) if self.role(chain[0]) != Role::Internal => format!("{category}: {class})"),
            _ => root.clone(),
        }];
        let ends: Vec<usize> =
            (0..chain.len()).filter(|&end| end == 0 || self.role(chain[end]) != Role::Internal).collect();
        let step = |pair: &[usize]| self.step(&chain[pair[0]..=pair[1]]);
        if ends.len() <= PATH_STEPS + 2 {
            steps.extend(ends.windows(2).map(step));
        } else {
            steps.extend(ends.windows(2).take(PATH_STEPS / 2).map(step));
            steps.push(format!("({} more steps)", grouped(ends.len() - 1 - PATH_STEPS)));
            steps.extend(ends.windows(2).skip(ends.len() - 1 - PATH_STEPS / 2).map(step));
        }
        steps
    }

    fn step(&self, chain: &[Node]) -> String {
        super::names::step(self, chain)
    }

    fn site_number(&self, node: Node) -> Option<usize> {
        let site = self.lines.objects[node as usize].site;
        (site != NONE && self.role(node) != Role::Internal).then_some(site as usize)
    }

    fn site(&self, number: usize) -> String {
        let (file, line) = self.lines.sites.get(number);
        format!("{}:{line}", String::from_utf8_lossy(file))
    }
}
