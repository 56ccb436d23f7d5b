//! Ids: the hash of a spec's canonical text.
//!
//! The text is a line `agcodes COLLECTION`, then a line `name=value` for each field that is not
//! at its default. Every release must write the same text for the same spec.

use std::fmt;
use std::io::{BufWriter, Write};

/// The first 128 bits of a BLAKE3 hash, written as 32 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u128);

impl Id {
    pub fn parse(text: &str) -> Option<Self> {
        let spelt_as_id = text.len() == 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        spelt_as_id.then(|| u128::from_str_radix(text, 16).ok().map(Self))?
    }
}

impl fmt::Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:032x}", self.0)
    }
}

/// A canonical text, hashed as it is written.
pub struct CanonicalText(BufWriter<blake3::Hasher>);

impl CanonicalText {
    pub fn new(collection: &str) -> Self {
        let mut text = Self(BufWriter::with_capacity(1024, blake3::Hasher::new()));
        text.push("agcodes ");
        text.push(collection);
        text.push("\n");
        text
    }

    /// Adds a line, unless the value is `None`.
    pub fn field(&mut self, name: &str, value: &impl CanonicalValue) -> &mut Self {
        if value.is_given() {
            self.push(name);
            self.push("=");
            value.write(self);
            self.push("\n");
        }
        self
    }

    pub fn id(self) -> Id {
        let (mut hasher, rest) = self.0.into_parts();
        let mut head = [0; 16];
        hasher.update(&rest.unwrap_or_default());
        hasher.finalize_xof().fill(&mut head);
        Id(u128::from_be_bytes(head))
    }

    fn push(&mut self, text: &str) {
        self.0.write_all(text.as_bytes()).expect("a hasher accepts every write");
    }
}

/// Numbers are decimal, text is `LENGTH:TEXT` and lists are `[a,b]`.
pub trait CanonicalValue {
    fn write(&self, text: &mut CanonicalText);

    fn is_given(&self) -> bool {
        true
    }
}

macro_rules! decimal_values {
    ($($number:ty),*) => {$(
        impl CanonicalValue for $number {
            fn write(&self, text: &mut CanonicalText) {
                write!(text.0, "{self}").expect("a hasher accepts every write");
            }
        }
    )*};
}
decimal_values!(u32, u64, usize, i32, i64);

impl CanonicalValue for &str {
    fn write(&self, text: &mut CanonicalText) {
        self.len().write(text);
        text.push(":");
        text.push(self);
    }
}

impl CanonicalValue for String {
    fn write(&self, text: &mut CanonicalText) {
        self.as_str().write(text);
    }
}

impl<T: CanonicalValue> CanonicalValue for Option<T> {
    fn write(&self, text: &mut CanonicalText) {
        if let Some(value) = self {
            value.write(text);
        }
    }

    fn is_given(&self) -> bool {
        self.is_some()
    }
}

impl<T: CanonicalValue> CanonicalValue for [T] {
    fn write(&self, text: &mut CanonicalText) {
        text.push("[");
        for (index, item) in self.iter().enumerate() {
            if index > 0 {
                text.push(",");
            }
            item.write(text);
        }
        text.push("]");
    }
}

impl<T: CanonicalValue> CanonicalValue for Vec<T> {
    fn write(&self, text: &mut CanonicalText) {
        self.as_slice().write(text);
    }
}

impl<T: CanonicalValue> CanonicalValue for [T; 2] {
    fn write(&self, text: &mut CanonicalText) {
        self.as_slice().write(text);
    }
}

impl<A: CanonicalValue, B: CanonicalValue> CanonicalValue for (A, B) {
    fn write(&self, text: &mut CanonicalText) {
        text.push("[");
        self.0.write(text);
        text.push(",");
        self.1.write(text);
        text.push("]");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_the_hash_of_the_documented_text() {
        let mut text = CanonicalText::new("codes");
        text.field("family", &"cab")
            .field("n", &None::<u64>)
            .field("m", &Some(7u64))
            .field("points", &vec![[0u32, 1], [2, 3]]);
        let hash = blake3::hash(b"agcodes codes\nfamily=3:cab\nm=7\npoints=[[0,1],[2,3]]\n");
        let id = text.id();
        assert_eq!(id.to_string(), hash.to_hex()[..32]);
        assert_eq!(Id::parse(&id.to_string()), Some(id));
        assert_eq!(Id::parse(&format!("+{}", &id.to_string()[1..])), None);
    }
}
