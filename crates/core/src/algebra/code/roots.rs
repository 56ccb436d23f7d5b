//! The codewords whose functions are roots of a user's polynomial.

use super::context::Code;
use crate::algebra::field::Symbol;
use crate::algebra::roots::{RootFinder, Roots, roots_of_text};
use crate::algebra::{Error, ErrorKind, Result, Work};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root<S> {
    pub message: Vec<S>,
    pub codeword: Vec<S>,
}

impl<S: Symbol> Code<S> {
    /// The roots in L(G) of a polynomial in T, x and y, each once, by message. A subcode
    /// keeps those that give one of its codewords.
    pub fn roots(&self, text: &str, finder: RootFinder, work: &Work) -> Result<Vec<Root<S>>> {
        if self.spec.is_dual() {
            let detail = "a dual code's words are residues of differentials, and not functions in \
                          x and y; ask for the roots on the code without `dual`";
            return Err(Error::new(ErrorKind::UnsupportedOption, detail));
        }
        let (cx, n) = (self.cx(work), self.parameters.n);
        let code = self.as_written();
        let functions = roots_of_text(cx, Roots::new(finder, code.ring(), &code.kept), text)?;
        let _room = cx.reserve::<S>(2 * n * functions.len(), "the roots");
        let mut roots = Vec::new();
        for f in functions {
            let (codeword, mut message) = (self.word_of(cx, &f), vec![S::ZERO; self.parameters.k]);
            if self.is_in_alphabet(&codeword) && self.unencode(&codeword, &mut message, work)?[0] {
                roots.push(Root { message, codeword });
            }
        }
        roots.sort_unstable();
        // Functions that differ may give one codeword when deg G ≥ n.
        roots.dedup();
        Ok(roots)
    }
}
