//! AES in its modes. Nothing is kept between calls: `lib/std/openssl/cipher.rb` has a message's state.

use aes::cipher::consts::{U12, U16};
use aes::cipher::{
    Array, BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, BlockSizeUser, KeyInit,
    KeyIvInit, StreamCipher, StreamCipherSeek,
};
use aes::{Aes128, Aes192, Aes256};
use aes_gcm::{AeadInOut, AesGcm};

use super::binary;
use crate::eval::prelude::*;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(
        primitives! { "OpenSSL": "aes_blocks" => blocks, "aes_ctr" => ctr, "aes_gcm" => gcm, "xor" => xor },
    );
}

/// Calls a function with the AES that has keys of this length.
macro_rules! with_aes {
    ($function:ident($key:expr $(, $argument:expr)*)) => {
        match $key.len() {
            16 => $function::<Aes128>($key $(, $argument)*),
            24 => $function::<Aes192>($key $(, $argument)*),
            _ => $function::<Aes256>($key $(, $argument)*),
        }
    };
}

trait Aes: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + KeyInit {}

impl<T: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + KeyInit> Aes for T {}

/// A copy of `data`, as `change` leaves it. That answers None for a key or an IV of the wrong length.
fn changed(vm: &mut Vm, data: RString, change: impl FnOnce(&Vm, &mut Vec<u8>) -> Option<()>) -> Result<Value> {
    vm.reserve(2 * data.len())?;
    let mut bytes = data.bytes(vm).to_vec();
    change(vm, &mut bytes).ok_or_else(|| vm.argument_error("wrong length of key, IV or data"))?;
    Ok(binary(vm, &bytes))
}

/// Whole blocks in CBC, or in ECB if the IV is empty.
fn blocks(vm: &mut Vm, _: Value, key: RString, iv: RString, encrypts: bool, data: RString) -> Result<Value> {
    fn apply<A: Aes>(key: &[u8], iv: &[u8], encrypts: bool, bytes: &mut [u8]) -> Option<()> {
        let (blocks, []) = Array::<u8, U16>::slice_as_chunks_mut(bytes) else { return None };
        match (iv.is_empty(), encrypts) {
            (true, true) => A::new_from_slice(key).ok()?.encrypt_blocks(blocks),
            (true, false) => A::new_from_slice(key).ok()?.decrypt_blocks(blocks),
            (false, true) => cbc::Encryptor::<A>::new_from_slices(key, iv).ok()?.encrypt_blocks(blocks),
            (false, false) => cbc::Decryptor::<A>::new_from_slices(key, iv).ok()?.decrypt_blocks(blocks),
        }
        Some(())
    }
    changed(vm, data, |vm, bytes| with_aes!(apply(key.bytes(vm), iv.bytes(vm), encrypts, bytes)))
}

/// The part of a message that starts `offset` bytes in.
fn ctr(vm: &mut Vm, _: Value, key: RString, iv: RString, offset: i64, data: RString) -> Result<Value> {
    fn apply<A: Aes>(key: &[u8], iv: &[u8], offset: i64, bytes: &mut [u8]) -> Option<()> {
        let mut cipher = ctr::Ctr128BE::<A>::new_from_slices(key, iv).ok()?;
        cipher.try_seek(u64::try_from(offset).ok()?).ok()?;
        cipher.try_apply_keystream(bytes).ok()
    }
    changed(vm, data, |vm, bytes| with_aes!(apply(key.bytes(vm), iv.bytes(vm), offset, bytes)))
}

/// A whole message encrypted, and then its tag of 16 bytes.
fn gcm(vm: &mut Vm, _: Value, key: RString, iv: RString, associated: RString, data: RString) -> Result<Value> {
    fn seal<C: AeadInOut + KeyInit>(key: &[u8], iv: &[u8], associated: &[u8], bytes: &mut Vec<u8>) -> Option<()> {
        let cipher = C::new_from_slice(key).ok()?;
        let tag = cipher.encrypt_inout_detached(iv.try_into().ok()?, associated, bytes.as_mut_slice().into()).ok()?;
        bytes.extend_from_slice(&tag);
        Some(())
    }
    fn apply<A: Aes>(key: &[u8], iv: &[u8], associated: &[u8], bytes: &mut Vec<u8>) -> Option<()> {
        let seal = if iv.len() == 12 { seal::<AesGcm<A, U12>> } else { seal::<AesGcm<A, U16>> };
        seal(key, iv, associated, bytes)
    }
    changed(vm, data, |vm, bytes| with_aes!(apply(key.bytes(vm), iv.bytes(vm), associated.bytes(vm), bytes)))
}

/// `data` combined with the part of `keystream` that starts at `offset`.
fn xor(vm: &mut Vm, _: Value, keystream: RString, offset: i64, data: RString) -> Result<Value> {
    changed(vm, data, |vm, bytes| {
        let keystream = keystream.bytes(vm).get(usize::try_from(offset).ok()?..)?.get(..bytes.len())?;
        bytes.iter_mut().zip(keystream).for_each(|(byte, mask)| *byte ^= mask);
        Some(())
    })
}
