//! The form of a code from those of its shortened and punctured codes at one position.
//!
//! If the position is in the information set, the rest of that set is the shortened code's, and the
//! table gains a row. Otherwise the set is the punctured code's, and the table gains a column.

use std::sync::Arc;

use super::form::{End, Form, ParityMap, complement};
use crate::algebra::Cx;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

struct OneMorePosition<S> {
    /// Its owner counts its bytes.
    shorter: Arc<Form<S>>,
    /// Where the new symbol stands in the message, or among the parities.
    index: usize,
    symbol: NewSymbol<S>,
}

enum NewSymbol<S> {
    /// With the parities of its unit message.
    Information(Vec<S>),
    /// With the weights that give it from the message and from the other parities.
    Parity([Vec<S>; 2]),
}

impl<S: Symbol> Form<S> {
    /// `anchor` is a codeword that is 1 at `position`, or else 0. `shortened` is none if that code
    /// is zero, and `punctured` if it has fewer codewords; with it come the weights, 0 at
    /// `position`, whose sum over a codeword is the symbol there. All forms are from `end`.
    pub fn with_position(
        cx: Cx<S>,
        (position, anchor): (usize, &[S]),
        shortened: Option<Arc<Self>>,
        punctured: Option<(Arc<Self>, &[S])>,
        end: End,
    ) -> Self {
        let n = anchor.len();
        let _room = cx.reserve::<u32>(4 * n, "the code's systematic form");
        let Some(shortened) = shortened else {
            return Self::from_generator(cx, Matrix::new(1, n, anchor.to_vec()), end);
        };
        let below = |form: &Self| form.information().partition_point(|&i| (i as usize) < position);
        // The rank of the positions that come before this one.
        let rank = |form: &Self| match end {
            End::First => below(form),
            End::Last => form.information().len() - below(form),
        };
        let shifted = |form: &Self| -> Vec<u32> {
            form.information().iter().map(|&i| i + u32::from(i as usize >= position)).collect()
        };
        let without = |word: &[S]| [&word[..position], &word[position + 1..]].concat();
        let rank_with = rank(&shortened) + usize::from(!anchor[position].is_zero());
        let (information, map) = match punctured.filter(|(form, _)| rank(form) == rank_with) {
            Some((shorter, weights)) => {
                let weights = without(weights);
                let weights = [shorter.information(), &complement(shorter.information(), n - 1)]
                    .map(|positions| positions.iter().map(|&i| weights[i as usize]).collect());
                let (index, symbol) = (position - below(&shorter), NewSymbol::Parity(weights));
                (shifted(&shorter), OneMorePosition { shorter, index, symbol })
            }
            None => {
                let (mut information, index) = (shifted(&shortened), below(&shortened));
                let message = &mut vec![S::ZERO; information.len()];
                let symbol =
                    NewSymbol::Information(shortened.syndromes(cx, &without(anchor), message));
                information.insert(index, position as u32);
                (information, OneMorePosition { shorter: shortened, index, symbol })
            }
        };
        Self::new(information, n, Box::new(map))
    }
}

impl<S: Symbol> OneMorePosition<S> {
    /// Puts the new parity among those of each message. `from_message` gives the message's share.
    fn with_parity(
        &self,
        cx: Cx<S>,
        (parities, count): (&[S], usize),
        weights: &[S],
        from_message: &dyn Fn(usize) -> S,
    ) -> Vec<S> {
        let mut longer = Vec::with_capacity(parities.len() + count);
        for word in 0..count {
            let parities = &parities[word * weights.len()..][..weights.len()];
            longer.extend_from_slice(&parities[..self.index]);
            longer.push(cx.add(from_message(word), cx.dot(parities, weights)));
            longer.extend_from_slice(&parities[self.index..]);
        }
        longer
    }
}

impl<S: Symbol> ParityMap<S> for OneMorePosition<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let k = self.shorter.information().len();
        let _room = cx.reserve::<S>(messages.len() / k * self.shorter.n(), "a batch of words");
        match &self.symbol {
            NewSymbol::Information(row) => {
                let messages = messages.chunks_exact(k + 1);
                let rest = messages.clone().flat_map(|m| [&m[..self.index], &m[self.index + 1..]]);
                let mut parities = self.shorter.parities(cx, &rest.collect::<Vec<_>>().concat());
                for (word, message) in messages.enumerate() {
                    cx.add_scaled(&mut parities[word * row.len()..], message[self.index], row);
                }
                parities
            }
            NewSymbol::Parity([of_message, of_parities]) => {
                let parities = self.shorter.parities(cx, messages);
                let share = |word: usize| cx.dot(&messages[word * k..], of_message);
                self.with_parity(cx, (&parities, messages.len() / k), of_parities, &share)
            }
        }
    }

    fn table(&self, cx: Cx<S>, [k, redundancy]: [usize; 2]) -> Matrix<S> {
        let _room = cx.reserve::<S>(k * redundancy, "the code's systematic form");
        let table = self.shorter.table(cx).into_entries();
        let entries = match &self.symbol {
            NewSymbol::Information(row) => {
                let (before, after) = table.split_at(self.index * redundancy);
                [before, row, after].concat()
            }
            NewSymbol::Parity([of_message, of_parities]) => {
                self.with_parity(cx, (&table, k), of_parities, &|unit| of_message[unit])
            }
        };
        Matrix::new(k, redundancy, entries)
    }

    fn words_to_repay_table(&self) -> Option<usize> {
        self.shorter.words_to_repay_table()
    }

    fn method(&self) -> EncodingMethod {
        self.shorter.method()
    }

    fn bytes(&self) -> usize {
        match &self.symbol {
            NewSymbol::Information(row) => size_of_val(&row[..]),
            NewSymbol::Parity(_) => self.shorter.n() * size_of::<S>(),
        }
    }
}
