//! What a report needs to know of a heap, be it this process's or one from a dump.

/// An object, by its number.
pub type Node = u32;

/// How good an answer something is to "who holds this?". A path through an earlier one is preferred, however long.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Globals, constants, and the variables and elements of objects.
    Named,
    Local,
    Captured,
    Threads,
    /// The stacks of the threads and fibers that are not running.
    Stacks,
    /// Code, caches, and the interpreter's own tables.
    Interpreter,
    /// The running machine stack.
    Temporary,
}

impl Rank {
    pub const COUNT: usize = Rank::Temporary as usize + 1;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Ruby code never sees it, so it counts as a part of its holder.
    Internal,
    Module,
    /// An Array, a Hash or a String.
    Collection,
    /// A Thread or a Fiber. Several are a pool, not a pile.
    Worker,
    Plain,
}

/// What objects are counted under: a class, or a sort of internal object.
#[derive(Clone)]
pub struct Kind {
    pub name: String,
    pub role: Role,
}

/// A Hash of up to this many entries may be a record, whose keys are worth telling apart.
pub const LARGEST_RECORD: usize = 64;

/// Whether a step of a path only says where in a collection an object is, as `[3]` does and `[:users]` doesn't.
pub fn is_position(step: &str) -> bool {
    [".keys[", ".to_a[", "Thread.list["].iter().any(|start| step.starts_with(start))
        || step.starts_with('[') && !step.starts_with("[:")
}

pub trait Objects {
    /// Every node is below this.
    fn limit(&self) -> usize;

    fn roots(&self) -> &[(Node, Rank)];

    fn each_reference(&self, node: Node, each: impl FnMut(Node));

    /// The rank of the references out of `node`.
    fn rank(&self, node: Node) -> Rank;

    fn size(&self, node: Node) -> usize;

    /// A small number for its `Kind`.
    fn kind_number(&self, node: Node) -> usize;

    fn kind(&self, number: usize) -> Kind;

    fn role(&self, node: Node) -> Role;

    /// Whether its references may have names, as an object's variables do and an Array's elements don't.
    fn is_record(&self, node: Node) -> bool;

    /// Such as `Array of 2,000`.
    fn describe(&self, node: Node) -> String;

    /// What else is worth knowing, such as `shares a buffer of 1 MB`.
    fn remark(&self, node: Node) -> Option<String>;

    /// The way along `chain`, whose first node is the root at index `root`.
    fn path(&self, root: usize, chain: &[Node]) -> Vec<String>;

    /// The way from the first node of `chain` to its last. Those between are internal.
    fn step(&self, chain: &[Node]) -> String;

    /// A number for the line that made it, if that was traced.
    fn site_number(&self, node: Node) -> Option<usize>;

    /// Such as `app.rb:12`.
    fn site(&self, number: usize) -> String;
}

/// A set of nodes, at one bit each.
pub struct NodeSet(Vec<u64>);

impl NodeSet {
    pub fn new(limit: usize) -> NodeSet {
        NodeSet(vec![0; limit.div_ceil(64)])
    }

    pub fn contains(&self, node: Node) -> bool {
        self.0[node as usize / 64] & 1 << (node % 64) != 0
    }

    /// Whether it is new.
    pub fn insert(&mut self, node: Node) -> bool {
        let is_new = !self.contains(node);
        self.0[node as usize / 64] |= 1 << (node % 64);
        is_new
    }

    pub fn remove(&mut self, node: Node) {
        self.0[node as usize / 64] &= !(1 << (node % 64));
    }
}

/// Gives small numbers to things, in the order in which they come.
pub struct Numbers<T>(indexmap::IndexSet<T, ahash::RandomState>);

impl<T> Default for Numbers<T> {
    fn default() -> Numbers<T> {
        Numbers(indexmap::IndexSet::with_hasher(ahash::RandomState::with_seed(0)))
    }
}

impl<T: std::hash::Hash + Eq> Numbers<T> {
    /// `key` is copied only if it is new.
    pub fn of<Key>(&mut self, key: &Key) -> usize
    where
        Key: ToOwned<Owned = T> + std::hash::Hash + Eq + ?Sized,
        T: std::borrow::Borrow<Key>,
    {
        self.0.get_index_of(key).unwrap_or_else(|| self.0.insert_full(key.to_owned()).0)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }

    pub fn get(&self, number: usize) -> &T {
        &self.0[number]
    }
}
