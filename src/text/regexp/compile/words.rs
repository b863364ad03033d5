//! Compiles a choice between words as a trie. Words that start differently can't both match, so the order between them
//! doesn't matter. The order around an empty word does.

use super::Compiler;
use crate::text::regexp::fold;
use crate::text::regexp::tree::Node;

/// Enough to tell a dictionary's words apart. It bounds the compiler's recursion.
const TRIE_LEVELS: usize = 6;

impl Compiler {
    /// False, with nothing emitted, unless the alternatives are all plain text, or all ASCII text in any case.
    pub(super) fn words(&mut self, nodes: &[Node]) -> bool {
        let folds = matches!(nodes[0], Node::Text { folds: true, .. });
        let words = nodes.iter().map(|node| match node {
            Node::Text { codes, folds: its_folds } if *its_folds == folds => Some(&codes[..]),
            _ => None,
        });
        let Some(mut words) = words.collect::<Option<Vec<_>>>() else { return false };
        if folds && words.iter().any(|word| word.iter().any(|&code| code >= 0x80)) {
            return false;
        }
        self.trie(&mut words, folds, TRIE_LEVELS);
        true
    }

    fn word(&mut self, codes: &[u32], folds: bool) {
        match codes {
            [] => {}
            _ if folds => self.folded_text(codes),
            _ => self.text(codes),
        }
    }

    fn trie(&mut self, words: &mut [&[u32]], folds: bool, levels: usize) {
        let key = |code: &u32| if folds { u32::from((*code as u8).to_ascii_lowercase()) } else { *code };
        let model = words[0];
        let alike = |word: &&[u32]| word.iter().zip(model).take_while(|(one, other)| key(one) == key(other)).count();
        let mut shared = words.iter().map(alike).min().unwrap_or(0);
        if folds && !self.ligatures().is_empty() {
            // A cut must not part the letters that spell a ligature.
            let may_join = |at: usize| words.iter().any(|word| fold::may_start_ligature(&word[at..]));
            while shared > 0 && may_join(shared - 1) {
                shared -= 1;
            }
        }
        self.word(&model[..shared], folds);
        words.iter_mut().for_each(|word| *word = &word[shared..]);
        words.split_mut(|word| word.is_empty()).for_each(|stretch| stretch.sort_by_key(|word| key(&word[0])));
        let start_alike = |one: &&[u32], other: &&[u32]| {
            levels > 0 && !one.is_empty() && one.first().map(key) == other.first().map(key)
        };
        let mut branches: Vec<_> = words.chunk_by_mut(start_alike).collect();
        self.choice(branches.len(), |compiler, index| match &mut *branches[index] {
            [word] => compiler.word(word, folds),
            several => compiler.trie(several, folds, levels - 1),
        });
    }
}
