//! The Mersenne Twister, MT19937. It is written out here because Marshal must read and restore its state.

pub const WORDS: usize = 624;
/// How far ahead each word looks when the state is renewed.
const REACH: usize = 397;

#[derive(Clone, PartialEq, Eq)]
pub struct Twister {
    pub state: [u32; WORDS],
    /// How many words of the state have been given out.
    pub used: usize,
}

fn fold(word: u32) -> u32 {
    word ^ (word >> 30)
}

impl Twister {
    pub fn from_word(seed: u32) -> Twister {
        let mut state = [seed; WORDS];
        for index in 1..WORDS {
            state[index] = fold(state[index - 1]).wrapping_mul(1_812_433_253).wrapping_add(index as u32);
        }
        Twister { state, used: WORDS }
    }

    pub fn from_key(key: &[u32]) -> Twister {
        let (mut twister, mut index) = (Twister::from_word(19_650_218), 1);
        let mut stir = |multiplier: u32, addend: &dyn Fn(u32) -> u32| {
            let state = &mut twister.state;
            state[index] =
                (state[index] ^ fold(state[index - 1]).wrapping_mul(multiplier)).wrapping_add(addend(index as u32));
            index += 1;
            if index == WORDS {
                (state[0], index) = (state[WORDS - 1], 1);
            }
        };
        for (position, word) in key.iter().enumerate().cycle().take(key.len().max(WORDS)) {
            stir(1_664_525, &|_| word.wrapping_add(position as u32));
        }
        for _ in 1..WORDS {
            stir(1_566_083_941, &u32::wrapping_neg);
        }
        twister.state[0] = 1 << 31;
        twister
    }

    #[inline]
    pub fn word(&mut self) -> u32 {
        if self.used >= WORDS {
            self.renew();
        }
        let mut word = self.state[self.used];
        self.used += 1;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9d2c_5680;
        word ^= (word << 15) & 0xefc6_0000;
        word ^ (word >> 18)
    }

    #[inline(never)]
    fn renew(&mut self) {
        let wrapped = |index: usize| if index < WORDS { index } else { index - WORDS };
        for index in 0..WORDS {
            let joined = (self.state[index] & (1 << 31)) | (self.state[wrapped(index + 1)] & !(1 << 31));
            self.state[index] = self.state[wrapped(index + REACH)] ^ (joined >> 1) ^ ((joined & 1) * 0x9908_b0df);
        }
        self.used = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_published_sequences() {
        let mut twister = Twister::from_word(5489);
        assert_eq!((0..10_000).map(|_| twister.word()).last(), Some(4_123_659_995));
        assert_eq!(Twister::from_key(&[0x123, 0x234, 0x345, 0x456]).word(), 1_067_595_299);
    }
}
