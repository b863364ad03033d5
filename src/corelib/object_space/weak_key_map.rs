//! ObjectSpace::WeakKeyMap: by `hash` and `eql?`, and an entry holds its value until its key goes.

use hashbrown::HashTable;

use crate::eval::prelude::*;
use crate::heap::Heap;

#[derive(Clone, Copy)]
struct Entry {
    hash: u64,
    key: Value,
    value: Value,
}

#[derive(Default)]
struct WeakKeyMapData {
    entries: HashTable<Entry>,
    /// Those added since the last collection.
    young: Vec<Entry>,
}

type WeakKeyMap = Gc<WeakKeyMapData>;

impl Data for WeakKeyMapData {
    const NAME: &'static str = "weakkeymap";
    const HOLDS_WEAK_REFERENCES: bool = true;

    fn trace(&self, tracer: &mut Tracer) {
        tracer.visit_all(self.entries.iter().map(|entry| entry.value));
    }

    fn buffer_bytes(&self) -> usize {
        self.entries.allocation_size()
    }

    fn forget_dead(&mut self, major: bool) {
        let young = std::mem::take(&mut self.young);
        if major {
            self.entries.retain(|entry| Heap::is_marked(entry.key));
            return self.entries.shrink_to(self.entries.len() * 2, |entry| entry.hash);
        }
        young.into_iter().filter(|entry| !Heap::is_marked(entry.key)).for_each(|entry| self.remove(entry));
    }
}

impl WeakKeyMapData {
    fn remove(&mut self, Entry { hash, key, .. }: Entry) {
        if let Ok(entry) = self.entries.find_entry(hash, |entry| entry.key == key) {
            entry.remove();
        }
    }
}

pub fn install(vm: &mut Vm, object_space: Class) {
    let class = vm.define_class(object_space, "WeakKeyMap", vm.classes.object);
    class.allocator.set(Allocator::Native(|space, class| space.new_data(class, WeakKeyMapData::default()).into()));
    vm.define_methods(
        class,
        methods! {
            "[]" => |vm: &mut Vm, map: WeakKeyMap, key: Value| Ok(find(vm, map, key)?.1.map(|entry| entry.value)),
            "getkey" => |vm: &mut Vm, map: WeakKeyMap, key: Value| Ok(find(vm, map, key)?.1.map(|entry| entry.key)),
            "key?" => |vm: &mut Vm, map: WeakKeyMap, key: Value| Ok(find(vm, map, key)?.1.is_some()),
            "[]=" => store,
            "delete" => delete,
            "clear" => clear,
            "inspect" => inspect,
        },
    );
}

/// The hash of `key`, and its entry. `eql?` may change the map, so the candidates are copied out first.
fn find(vm: &mut Vm, map: WeakKeyMap, key: Value) -> Result<(u64, Option<Entry>)> {
    let hash = vm.hash_of(key)?;
    let entry_for = |vm: &Vm, key| map.get(vm).entries.find(hash, |entry| entry.key == key).copied();
    if let Some(entry) = entry_for(vm, key) {
        return Ok((hash, Some(entry)));
    }
    let alike = map.get(vm).entries.iter_hash(hash).filter(|entry| entry.hash == hash);
    for candidate in vm.collect_array(alike.map(|entry| entry.key)).iter() {
        if vm.eql(key, candidate)? {
            return Ok((hash, entry_for(vm, candidate)));
        }
    }
    Ok((hash, None))
}

fn store(vm: &mut Vm, map: WeakKeyMap, key: Value, value: Value) -> Result<Value> {
    if !key.is_heap() || key.is_integer() || key.is_float() || key.is::<Sym>() {
        return Err(vm.argument_error("WeakKeyMap keys must be garbage collectable"));
    }
    let (hash, known) = find(vm, map, key)?;
    let entry = Entry { hash, key: known.map_or(key, |known| known.key), value };
    entry.key.pin();
    let data = map.get_mut(vm);
    data.remove(entry);
    data.entries.insert_unique(hash, entry, |entry| entry.hash);
    data.young.extend(known.is_none().then_some(entry));
    map.recharge(vm);
    Ok(value)
}

fn delete(vm: &mut Vm, map: WeakKeyMap, key: Value, block: Option<Block>) -> Result<Value> {
    match (find(vm, map, key)?.1, block) {
        (Some(entry), _) => {
            map.get_mut(vm).remove(entry);
            Ok(entry.value)
        }
        (None, Some(block)) => vm.call_block(block, &[key]),
        (None, None) => Ok(Value::NIL),
    }
}

fn clear(vm: &mut Vm, map: WeakKeyMap) -> WeakKeyMap {
    *map.get_mut(vm) = WeakKeyMapData::default();
    map.recharge(vm);
    map
}

fn inspect(vm: &mut Vm, map: WeakKeyMap) -> String {
    format!("{} size={}>", vm.describe(map.into()).trim_end_matches('>'), map.get(vm).entries.len())
}
