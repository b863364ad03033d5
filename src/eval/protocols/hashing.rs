//! Hash lookup that calls the keys' own `hash` and `eql?` when it must. Nothing here checks the frozen flag.

use crate::eval::{Method, Result, Vm};
use crate::object::{Bignum, RHash, RObject, RString, Space, Sym, address_hash, mix};
use crate::value::Value;

/// Where a key is, or would go.
pub struct Probe {
    hash: u64,
    may_embed: bool,
    /// The entry's position and value.
    pub found: Option<(usize, Value)>,
}

impl RHash {
    /// Probes for a key that needs no call. None for any other.
    #[inline(always)]
    pub fn probe_plain(self, space: &Space, key: Value) -> Option<Probe> {
        if !key.is_heap() {
            return Some(Probe { hash: mix(key.bits()) >> 2, may_embed: true, found: self.find_immediate(key) });
        }
        if self.is_by_identity() {
            key.pin();
            let hash = address_hash(key);
            return Some(Probe { hash, may_embed: true, found: self.find(hash, |candidate| candidate == key) });
        }
        let hash = space.plain_hash(key)?;
        Some(Probe { hash, may_embed: true, found: self.find(hash, |candidate| space.plain_eql(key, candidate)) })
    }

    /// The value for a plain key, such as a Symbol.
    #[inline]
    pub fn get_plain(self, space: &Space, key: Value) -> Option<Value> {
        Some(self.probe_plain(space, key)?.found?.1)
    }

    /// Stores under a plain key, in a Hash that is not being iterated.
    #[inline]
    pub fn set_plain(self, space: &Space, key: impl Into<Value>, value: impl Into<Value>) {
        let key = key.into();
        self.store(space, self.probe_plain(space, key).expect("the key is plain"), key, value.into());
    }

    pub fn remove_plain(self, space: &Space, key: Value) -> Option<Value> {
        Some(self.remove(self.probe_plain(space, key)?.found?.0)?.1)
    }

    /// Stores where `probe` says. A new String key that could change is copied and frozen.
    #[inline(always)]
    pub fn store(self, space: &Space, probe: Probe, key: Value, value: Value) {
        match (probe.found, key.cast::<RString>()) {
            (Some((position, _)), _) => self.set_value(position, value),
            (_, Some(string))
                if !key.is_frozen()
                    && !self.is_by_identity()
                    && (probe.may_embed || space.real_class_of(key) == space.classes.string) =>
            {
                self.insert_new(space, probe.hash, probe.may_embed, string.duplicate(space).value().frozen(), value)
            }
            _ => self.insert_new(space, probe.hash, probe.may_embed, key, value),
        }
    }
}

impl Vm {
    /// `value.hash`, as 62 bits.
    #[inline]
    pub fn hash_of(&mut self, value: Value) -> Result<u64> {
        if let Some(hash) = self.public_hash(value) {
            return Ok(hash);
        }
        let result = self.call(value, Sym::HASH, &[])?;
        let integer = self.to_integer(result)?;
        Ok(match integer.as_fixnum() {
            Some(number) => number as u64 & (u64::MAX >> 2),
            None => integer.cast::<Bignum>().and_then(|big| self.plain_hash(big.into())).unwrap_or(0),
        })
    }

    #[inline]
    pub fn probe(&mut self, hash: RHash, key: Value) -> Result<Probe> {
        match hash.probe_plain(self, key) {
            Some(probe) => Ok(probe),
            None => self.probe_by_calls(hash, key),
        }
    }

    #[inline(never)]
    fn probe_by_calls(&mut self, table: RHash, key: Value) -> Result<Probe> {
        let may_embed = self.keeps_default_hash(key);
        let mut answer = None;
        let hash = if may_embed {
            key.pin();
            let hash = address_hash(key);
            let mut has_rivals = false;
            let found = table.find(hash, |candidate| {
                has_rivals |= candidate != key;
                candidate == key
            });
            if !has_rivals {
                return Ok(Probe { hash, may_embed, found });
            }
            hash
        } else {
            // A String subclass's instance must find a plain String. Other hashes may be poorly spread.
            let own = *answer.insert(self.hash_of(key)?);
            if key.is::<RString>() { own } else { mix(own) >> 2 }
        };
        let mut candidates = if key.is::<RString>() {
            table.find(hash, |other| self.plain_eql(key, other)).map(|found| found.0).into_iter().collect()
        } else {
            table.candidates(self, hash)
        };
        // An object that stands in for a plain key, as a Delegator does, must find that key.
        if let Some(answer) = answer.filter(|_| key.is::<RObject>()) {
            let filed_under = self.symbol_with_hash(answer).and_then(|symbol| self.plain_hash(symbol.into()));
            candidates.extend(table.candidates(self, filed_under.unwrap_or(answer)));
        }
        for position in candidates {
            // `eql?` may change the Hash, so the entry is read before and after.
            let Some((candidate, _)) = table.entry(position) else { continue };
            if (candidate == key || self.call(key, Sym::EQL, &[candidate])?.is_truthy())
                && let Some((_, value)) = table.entry(position).filter(|entry| entry.0 == candidate)
            {
                return Ok(Probe { hash, may_embed, found: Some((position, value)) });
            }
        }
        Ok(Probe { hash, may_embed, found: None })
    }

    /// Whether the `hash` of a key that is not plain is Kernel's, which depends only on its address.
    #[inline]
    fn keeps_default_hash(&self, key: Value) -> bool {
        let is_default = |method: Method| {
            method.origin == self.classes.kernel && method.is_builtin() && method.original_name == Sym::HASH
        };
        !key.is::<RString>() && self.find_method(self.class_of(key), Sym::HASH).is_some_and(is_default)
    }

    /// The value for `key`, without the default.
    #[inline]
    pub fn hash_get(&mut self, hash: RHash, key: Value) -> Result<Option<Value>> {
        Ok(self.probe(hash, key)?.found.map(|found| found.1))
    }

    #[inline]
    pub fn hash_set(&mut self, hash: RHash, key: Value, value: Value) -> Result<()> {
        let probe = self.probe(hash, key)?;
        if probe.found.is_none() && hash.is_iterating() {
            return Err(self.runtime_error("can't add a new key into hash during iteration"));
        }
        hash.store(self, probe, key, value);
        Ok(())
    }

    /// Stores all the entries of `other`.
    pub fn hash_update(&mut self, hash: RHash, other: RHash) -> Result<()> {
        if hash.is_empty() && !hash.is_iterating() && hash.is_by_identity() == other.is_by_identity() {
            hash.replace(self, other);
            return Ok(());
        }
        hash.reserve(self, other.len());
        self.hash_each(other, |vm, key, value| vm.hash_set(hash, key, value))
    }

    pub fn hash_delete(&mut self, hash: RHash, key: Value) -> Result<Option<Value>> {
        Ok(self.probe(hash, key)?.found.and_then(|found| hash.remove(found.0)).map(|entry| entry.1))
    }

    /// Calls `each` with every key and value. Until it is done, adding a key is an error.
    #[inline]
    pub fn hash_each(&mut self, hash: RHash, mut each: impl FnMut(&mut Vm, Value, Value) -> Result<()>) -> Result<()> {
        hash.count_iteration(true);
        let result = hash.iter().try_for_each(|(key, value)| each(self, key, value));
        hash.count_iteration(false);
        result
    }
}
