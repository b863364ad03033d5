//! Hash functions, and what is built on them: HMAC and the derivation of keys.

use hkdf::{GenericHkdf, HmacImpl};
use hmac::digest::{FixedOutput, KeyInit, Update};
use hmac::{Hmac, SimpleHmac};

use super::{binary, stepwise};
use crate::corelib::support::chars::STRETCH_BYTES;
use crate::eval::prelude::*;
use crate::text::watch::Watch;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "OpenSSL":
        "start_hash" => start_hash,
        "start_hmac" => start_hmac,
        "copy" => |vm: &mut Vm, _: Value, state: Gc<State>| wrap(vm, state.get(vm).0.duplicate()),
        "absorb" => absorb,
        "result" => |vm: &mut Vm, _: Value, state: Gc<State>| binary(vm, &state.get(vm).0.result()),
        "pbkdf2" => pbkdf2,
        "hkdf" => hkdf,
        "scrypt" => scrypt,
    });
}

/// A hash or an HMAC of the bytes so far.
trait Running {
    fn absorb(&mut self, bytes: &[u8]);
    fn result(&self) -> Vec<u8>;
    fn duplicate(&self) -> Box<dyn Running>;
}

impl<T: Update + FixedOutput + Clone + 'static> Running for T {
    fn absorb(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn result(&self) -> Vec<u8> {
        self.clone().finalize_fixed().to_vec()
    }

    fn duplicate(&self) -> Box<dyn Running> {
        Box::new(self.clone())
    }
}

struct State(Box<dyn Running>);

impl Data for State {
    const NAME: &'static str = "digest state";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// A secret, a salt and HKDF's context, in that order.
type Inputs<'bytes> = [&'bytes [u8]; 3];

/// A password and a salt.
type Secrets<'bytes> = [&'bytes [u8]; 2];

/// The uses of one hash function. Those that fill a key answer whether they could.
struct Algorithm {
    hash: fn() -> Box<dyn Running>,
    hmac: fn(&[u8]) -> Box<dyn Running>,
    pbkdf2: fn(&Vm, Secrets, u32, &mut [u8]) -> bool,
    hkdf: fn(Inputs, &mut [u8]) -> bool,
}

impl Algorithm {
    fn of<Hash, Mac>() -> Algorithm
    where
        Hash: Running + Default + 'static,
        Mac: KeyInit + Update + FixedOutput + HmacImpl + Clone + 'static,
    {
        Algorithm {
            hash: || Box::new(Hash::default()),
            hmac: |key| Box::new(<Mac as HmacImpl>::new_from_slice(key)),
            pbkdf2: |vm, [password, salt], rounds, key| {
                if vm.may_stop() {
                    return stepwise::pbkdf2(vm, &<Mac as HmacImpl>::new_from_slice(password), salt, rounds, key)
                        .is_ok();
                }
                pbkdf2::pbkdf2::<Mac>(password, salt, rounds, key).is_ok()
            },
            hkdf: |[secret, salt, info], key| GenericHkdf::<Mac>::new(Some(salt), secret).expand(info, key).is_ok(),
        }
    }

    fn named(vm: &Vm, name: RString) -> Result<Algorithm> {
        use sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
        use sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512};
        Ok(match name.bytes(vm) {
            b"MD5" => Algorithm::of::<md5::Md5, Hmac<md5::Md5>>(),
            b"RIPEMD160" => Algorithm::of::<ripemd::Ripemd160, Hmac<ripemd::Ripemd160>>(),
            b"SHA1" => Algorithm::of::<sha1::Sha1, Hmac<sha1::Sha1>>(),
            b"SHA224" => Algorithm::of::<Sha224, Hmac<Sha224>>(),
            b"SHA256" => Algorithm::of::<Sha256, Hmac<Sha256>>(),
            b"SHA384" => Algorithm::of::<Sha384, Hmac<Sha384>>(),
            b"SHA512" => Algorithm::of::<Sha512, Hmac<Sha512>>(),
            b"SHA512-224" => Algorithm::of::<Sha512_224, Hmac<Sha512_224>>(),
            b"SHA512-256" => Algorithm::of::<Sha512_256, Hmac<Sha512_256>>(),
            b"SHA3-224" => Algorithm::of::<Sha3_224, SimpleHmac<Sha3_224>>(),
            b"SHA3-256" => Algorithm::of::<Sha3_256, SimpleHmac<Sha3_256>>(),
            b"SHA3-384" => Algorithm::of::<Sha3_384, SimpleHmac<Sha3_384>>(),
            b"SHA3-512" => Algorithm::of::<Sha3_512, SimpleHmac<Sha3_512>>(),
            _ => return Err(vm.argument_error(format!("unknown digest {}", name.text(vm)))),
        })
    }
}

fn wrap(vm: &Vm, running: Box<dyn Running>) -> Gc<State> {
    vm.new_data(vm.classes.object, State(running))
}

fn start_hash(vm: &mut Vm, _: Value, name: RString) -> Result<Gc<State>> {
    Ok(wrap(vm, (Algorithm::named(vm, name)?.hash)()))
}

fn start_hmac(vm: &mut Vm, _: Value, name: RString, key: RString) -> Result<Gc<State>> {
    Ok(wrap(vm, (Algorithm::named(vm, name)?.hmac)(key.bytes(vm))))
}

fn absorb(vm: &mut Vm, _: Value, state: Gc<State>, data: RString) -> Result<()> {
    // The state and the bytes can't be borrowed at once, and the state is the smaller to copy.
    let mut running = state.get(vm).0.duplicate();
    for stretch in data.bytes(vm).chunks(STRETCH_BYTES) {
        running.absorb(stretch);
        vm.check_stop()?;
    }
    state.get_mut(vm).0 = running;
    Ok(())
}

/// A key of `length` bytes, or nil if `fill` refuses.
fn derive(vm: &mut Vm, length: i64, fill: impl FnOnce(&Vm, &mut [u8]) -> bool) -> Result<Option<Value>> {
    let length = usize::try_from(length).map_err(|_| vm.argument_error("negative string size (or size too big)"))?;
    vm.reserve(length.saturating_mul(2))?;
    let mut key = vec![0; length];
    let is_filled = key.is_empty() || fill(vm, &mut key);
    vm.check_stop()?;
    Ok(is_filled.then(|| binary(vm, &key)))
}

fn pbkdf2(
    vm: &mut Vm,
    _: Value,
    name: RString,
    password: RString,
    salt: RString,
    rounds: i64,
    length: i64,
) -> Result<Option<Value>> {
    let algorithm = Algorithm::named(vm, name)?;
    let Ok(rounds @ 1..) = u32::try_from(rounds) else { return Ok(None) };
    derive(vm, length, |vm, key| (algorithm.pbkdf2)(vm, [password.bytes(vm), salt.bytes(vm)], rounds, key))
}

fn hkdf(
    vm: &mut Vm,
    _: Value,
    name: RString,
    secret: RString,
    salt: RString,
    info: RString,
    length: i64,
) -> Result<Option<Value>> {
    let algorithm = Algorithm::named(vm, name)?;
    derive(vm, length, |vm, key| (algorithm.hkdf)([secret, salt, info].map(|input| input.bytes(vm)), key))
}

/// `costs` are N, r and p.
fn scrypt(
    vm: &mut Vm,
    _: Value,
    password: RString,
    salt: RString,
    costs: RArray,
    length: i64,
) -> Result<Option<Value>> {
    let mut cost = |index| vm.to_i64(costs.at(index)).map(|number| u32::try_from(number).unwrap_or(0));
    let (rounds, block, lanes) = (cost(0)?, cost(1)?, cost(2)?);
    if rounds < 2 || !rounds.is_power_of_two() {
        return Ok(None);
    }
    let Ok(parameters) = scrypt::Params::new(rounds.ilog2() as u8, block, lanes) else { return Ok(None) };
    vm.reserve((128 * block as usize).saturating_mul(rounds as usize + lanes as usize + 2))?;
    derive(vm, length, |vm, key| {
        if vm.may_stop() {
            let keyed = HmacImpl::new_from_slice(password.bytes(vm));
            let costs = [rounds, block, lanes].map(|cost| cost as usize);
            return stepwise::scrypt(vm, &keyed, salt.bytes(vm), costs, key).is_ok();
        }
        scrypt::scrypt(password.bytes(vm), salt.bytes(vm), &parameters, key).is_ok()
    })
}
