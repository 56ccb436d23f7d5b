//! Short names such as `hermitian-q4-m37`: a family, then a letter and a number for each field.
//! Some standards have a name of their own.

use super::spec::{bch_size, narrow};
use crate::algebra::code::{
    BchSpec, CodeSpec, Encoding, FieldSpec, GrsSpec, OnePointSpec, ReedSolomonSpec,
};
use crate::service::{Error, ErrorCode, Result, excerpt};

pub fn parse(name: &str) -> Result<CodeSpec> {
    let plain = name.to_ascii_lowercase().replace('_', "-");
    let spec = if let Some(rest) = plain.strip_prefix("hermitian-") {
        let numbers = Numbers::read(name, rest, "qmkn")?;
        CodeSpec::Hermitian { q: numbers.required('q')?, modulus: None, code: numbers.one_point()? }
    } else if let Some(rest) = plain.strip_prefix("norm-trace-") {
        let numbers = Numbers::read(name, rest, "qremkn")?;
        CodeSpec::NormTrace {
            q: numbers.required('q')?,
            r: numbers.required('r')?,
            e: numbers.optional('e')?,
            modulus: None,
            code: numbers.one_point()?,
        }
    } else if let Some(rest) = plain.strip_prefix("grs-") {
        let numbers = Numbers::read(name, rest, "fnk")?;
        let code = GrsSpec {
            field: numbers.field()?,
            n: Some(numbers.required('n')?),
            k: numbers.required('k')?,
            evaluation_points: None,
            column_multipliers: None,
        };
        let encoding = Encoding::Evaluation;
        CodeSpec::Grs { code, encoding }
    } else if let Some(rest) = plain.strip_prefix("rs-").or(plain.strip_prefix("reed-solomon-")) {
        let numbers = Numbers::read(name, rest, "fnkc")?;
        CodeSpec::ReedSolomon(ReedSolomonSpec {
            field: numbers.field()?,
            n: numbers.required('n')?,
            k: numbers.required('k')?,
            first_root: numbers.optional('c')?,
            generator: None,
        })
    } else if let Some(rest) = plain.strip_prefix("bch-") {
        let numbers = Numbers::read(name, rest, "fntdkc")?;
        let order = match numbers.optional('f')? {
            Some(order) => order,
            None => (u64::from(numbers.required::<u32>('n')?) + 1).next_power_of_two().max(2),
        };
        let sizes = [numbers.optional('t')?, numbers.optional('d')?, numbers.optional('k')?];
        CodeSpec::Bch(BchSpec {
            field: FieldSpec { order, modulus: None },
            size: bch_size(sizes).map_err(|_| unknown(name))?,
            n: numbers.optional('n')?,
            first_root: numbers.optional('c')?,
            generator: None,
        })
    } else {
        CodeSpec::ReedSolomon(standard(&plain).ok_or_else(|| unknown(name))?)
    };
    Ok(spec)
}

fn standard(name: &str) -> Option<ReedSolomonSpec> {
    let (order, modulus, n, k, first_root, generator) = match name {
        "dvb" => (256, "0x11d", 204, 188, 0, 2),
        // The generator is z¹¹.
        "ccsds" => (256, "0x187", 255, 223, 112, 173),
        "kp4" => (1024, "0x409", 544, 514, 0, 2),
        "kr4" => (1024, "0x409", 528, 514, 0, 2),
        _ => return None,
    };
    let field = FieldSpec { order, modulus: Some(modulus.into()) };
    Some(ReedSolomonSpec { field, n, k, first_root: Some(first_root), generator: Some(generator) })
}

fn unknown(name: &str) -> Error {
    ErrorCode::NotFound.because(format!(
        "`{}` is neither an id nor a short name; those look like hermitian-q4-m37, \
         norm-trace-q2-r3-m20, grs-f256-n255-k223, rs-f256-n255-k223, bch-n63-k36, dvb, ccsds, \
         kp4 and kr4",
        excerpt(name)
    ))
}

struct Numbers<'a> {
    name: &'a str,
    by_letter: Vec<(char, i64)>,
}

impl<'a> Numbers<'a> {
    fn read(name: &'a str, parts: &str, letters: &str) -> Result<Self> {
        let mut by_letter: Vec<(char, i64)> = Vec::new();
        for part in parts.split('-') {
            let mut characters = part.chars();
            let is_new = |letter: &char| by_letter.iter().all(|(seen, _)| seen != letter);
            let letter = characters.next().filter(|&letter| letters.contains(letter));
            let digits = characters.as_str();
            let number = digits.parse().ok().filter(|_| !digits.starts_with('+'));
            let pair = letter.filter(is_new).zip(number);
            by_letter.push(pair.ok_or_else(|| unknown(name))?);
        }
        Ok(Self { name, by_letter })
    }

    fn optional<T: TryFrom<i64>>(&self, letter: char) -> Result<Option<T>> {
        let found = self.by_letter.iter().find(|(given, _)| *given == letter);
        (found.map(|&(_, number)| narrow(letter, number))).transpose()
    }

    fn required<T: TryFrom<i64>>(&self, letter: char) -> Result<T> {
        self.optional(letter)?.ok_or_else(|| unknown(self.name))
    }

    fn field(&self) -> Result<FieldSpec> {
        Ok(FieldSpec { order: self.required('f')?, modulus: None })
    }

    fn one_point(&self) -> Result<OnePointSpec> {
        let (m, k, n) = (self.optional('m')?, self.optional('k')?, self.optional('n')?);
        if m.is_some() == k.is_some() {
            return Err(unknown(self.name));
        }
        Ok(OnePointSpec { m, k, n, ..OnePointSpec::default() })
    }
}
