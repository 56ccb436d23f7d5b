//! What Q must pass through. Guruswami–Sudan, its subfield form, list recovery and Kötter–Vardy
//! differ only in these.

use crate::algebra::field::{Field, Symbol};

/// Q must vanish to `multiplicity` at the point where z is `value` over `place`.
#[derive(Clone, Copy)]
pub struct Triple<S> {
    pub place: u32,
    pub value: S,
    pub multiplicity: u32,
}

/// A value at each place, all with one multiplicity.
pub struct Layer<S> {
    pub values: Vec<S>,
    pub multiplicity: usize,
}

/// Any number of triples at each place, with distinct values there.
pub struct Triples<S> {
    by_place: Vec<Triple<S>>,
    /// Where those of each place start, and where the last place's end.
    starts: Vec<usize>,
}

impl<S: Symbol> Triples<S> {
    /// `by_place` must rise in its places, which are below `n`.
    pub fn new(n: usize, by_place: Vec<Triple<S>>) -> Self {
        assert!(by_place.is_sorted_by_key(|triple| triple.place));
        let mut starts = vec![0; n + 1];
        by_place.iter().for_each(|triple| starts[triple.place as usize + 1] += 1);
        (0..n).for_each(|place| starts[place + 1] += starts[place]);
        Self { by_place, starts }
    }

    /// There must be a layer.
    pub fn of_layers(layers: &[Layer<S>]) -> Self {
        let n = layers[0].values.len();
        let mut by_place = Vec::with_capacity(n * layers.len());
        for place in 0..n {
            by_place.extend(layers.iter().map(|layer| Triple {
                place: place as u32,
                value: layer.values[place],
                multiplicity: layer.multiplicity as u32,
            }));
        }
        Self::new(n, by_place)
    }

    pub fn at(&self, place: usize) -> &[Triple<S>] {
        &self.by_place[self.starts[place]..self.starts[place + 1]]
    }

    /// The greatest multiplicity at each place, and the value that has it.
    pub fn greatest(&self) -> (Vec<u32>, Vec<S>) {
        let at = |place| {
            let triple = self.at(place).iter().max_by_key(|triple| triple.multiplicity);
            triple.map_or((0, S::ZERO), |triple| (triple.multiplicity, triple.value))
        };
        (0..self.starts.len() - 1).map(at).unzip()
    }

    /// Takes a value for each place from those there.
    pub fn subtract(&mut self, field: &Field<S>, values: &[S]) {
        for triple in &mut self.by_place {
            triple.value = field.sub(triple.value, values[triple.place as usize]);
        }
    }

    /// Gives the greatest multiplicity at each place and the value that has it, and lowers it by 1.
    pub fn peel(&mut self) -> (Vec<usize>, Vec<S>) {
        let highest = |bounds: &[usize]| {
            let triples = self.by_place[bounds[0]..bounds[1]].iter_mut();
            let Some(triple) = triples.max_by_key(|triple| triple.multiplicity) else {
                return (0, S::ZERO);
            };
            let multiplicity = triple.multiplicity;
            triple.multiplicity = multiplicity.saturating_sub(1);
            (multiplicity as usize, triple.value)
        };
        self.starts.windows(2).map(highest).unzip()
    }
}
