//! The single, batch, raw and syndrome routes, held against each other on one code.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::support::{Reply, Server};

/// The kinds of received word. The first of each kind also goes through the routes for one word.
const KINDS: usize = 6;

type Word = Vec<u32>;

/// How many positions are erased.
#[derive(Clone, Copy, Debug)]
pub enum Erasures {
    None,
    One,
    HalfTheDistance,
    /// d − 1, which leaves a radius of 0.
    AllThatIsPromised,
    /// n − k, which only some sets of positions survive.
    AllThatIsPossible,
}

/// A code on a server, and the randomness for its words.
pub struct Trial<'a> {
    server: &'a Server,
    path: String,
    about: Value,
    rng: Xoshiro256PlusPlus,
}

fn words_of(list: &Value) -> Vec<Word> {
    serde_json::from_value(list.clone()).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn with(object: &Value, name: &str, value: Value) -> Value {
    let mut object = object.clone();
    object[name] = value;
    object
}

/// The `code` of a refusal, which must be the request's fault and not the server's.
#[track_caller]
fn refusal(reply: Reply) -> Value {
    assert_eq!(reply.status, 422, "{}", reply.text());
    serde_json::from_slice::<Value>(&reply.body).unwrap()["code"].take()
}

impl<'a> Trial<'a> {
    /// `about` is the code's description.
    pub fn new(server: &'a Server, about: Value, seed: u64) -> Self {
        let path = format!("/v1/codes/{}", about["id"].as_str().unwrap());
        Self { server, path, about, rng: Xoshiro256PlusPlus::seed_from_u64(seed) }
    }

    pub fn number(&self, field: &str) -> usize {
        self.about[field].as_u64().unwrap() as usize
    }

    pub fn post(&self, route: &str, body: &Value) -> Reply {
        self.server.post(&format!("{}/{route}", self.path), body)
    }

    fn post_raw(&self, route: &str, words: &[Word]) -> Reply {
        self.server.post_bytes(&format!("{}/{route}", self.path), &self.packed(words))
    }

    fn packed(&self, words: &[Word]) -> Vec<u8> {
        let width = match self.number("alphabet") {
            ..=256 => 1,
            257..=65536 => 2,
            _ => 4,
        };
        words.concat().iter().flat_map(|symbol| symbol.to_le_bytes()[..width].to_vec()).collect()
    }

    fn random_word(&mut self, len: usize) -> Word {
        let alphabet = self.number("alphabet") as u32;
        (0..len).map(|_| self.rng.random_range(0..alphabet)).collect()
    }

    /// a − b in the field, digit by digit.
    fn difference(&self, a: u32, b: u32) -> u64 {
        let p = self.about["field"]["characteristic"].as_u64().unwrap();
        let (mut a, mut b, mut weight, mut difference) = (u64::from(a), u64::from(b), 1, 0);
        while a + b > 0 {
            difference += (a % p + p - b % p) % p * weight;
            (a, b, weight) = (a / p, b / p, weight * p);
        }
        difference
    }

    /// Rising positions.
    pub fn erase(&mut self, erasures: Erasures) -> Vec<usize> {
        let [n, k, distance] = ["n", "k", "distance_bound"].map(|field| self.number(field));
        let mut positions: Vec<usize> = (0..n).collect();
        positions.shuffle(&mut self.rng);
        positions.truncate(match erasures {
            Erasures::None => 0,
            Erasures::One => 1,
            Erasures::HalfTheDistance => distance / 2,
            Erasures::AllThatIsPromised => distance - 1,
            Erasures::AllThatIsPossible => n - k,
        });
        positions.sort_unstable();
        positions
    }

    /// The codewords of the zero message and of random ones, on which all the routes that encode and
    /// unencode must agree.
    pub fn encode(&mut self, count: usize) -> Vec<Word> {
        let k = self.number("k");
        let mut messages = vec![vec![0; k]];
        messages.resize_with(count, || self.random_word(k));
        let batch = self.post("encode/batch", &json!({"messages": messages})).ok();
        let codewords = words_of(&batch["codewords"]);
        assert_eq!(codewords[0], vec![0; self.number("n")]);
        assert_eq!(self.post_raw("encode/raw", &messages).bytes(), self.packed(&codewords));
        assert_eq!(self.post_raw("unencode/raw", &codewords).bytes(), self.packed(&messages));
        let batch = self.post("unencode/batch", &json!({"codewords": codewords})).ok();
        assert_eq!(batch["messages"], json!(messages));
        for i in [0, count - 1] {
            let single = self.post("encode", &json!({"message": messages[i]})).ok();
            assert_eq!(single["codeword"], json!(codewords[i]));
            let single = self.post("unencode", &json!({"codeword": codewords[i]})).ok();
            assert_eq!(single["message"], json!(messages[i]));
        }
        codewords
    }

    /// In turn: the codeword itself, so that the first word is zero; errors at random, one, `radius`
    /// and one more; `radius` errors that lean towards the next codeword; and noise.
    fn corrupt(&mut self, sent: &[Word], radius: usize, erased: &[usize]) -> Vec<Word> {
        let alphabet = self.number("alphabet") as u64;
        let mut received = sent.to_vec();
        for (i, word) in received.iter_mut().enumerate() {
            let mut kept: Vec<usize> = (0..word.len()).filter(|i| !erased.contains(i)).collect();
            kept.shuffle(&mut self.rng);
            match i % KINDS {
                0 => {}
                kind @ 1..=3 => {
                    for &position in kept.iter().take([1, radius, radius + 1][kind - 1]) {
                        let error = self.rng.random_range(1..alphabet);
                        word[position] = ((u64::from(word[position]) + error) % alphabet) as u32;
                    }
                }
                4 => {
                    let other = &sent[(i + 1) % sent.len()];
                    kept.retain(|&position| word[position] != other[position]);
                    kept.iter().take(radius).for_each(|&position| word[position] = other[position]);
                }
                _ => *word = self.random_word(word.len()),
            }
        }
        received
    }

    /// Corrupts the codewords and decodes them by every route. Gives the batch's candidates, or
    /// none if all the routes refuse.
    pub fn decode(
        &mut self,
        sent: &[Word],
        options: &Value,
        erased: &[usize],
    ) -> Option<Vec<Value>> {
        let mut query = "decode/raw?on_failure=mark&output=codeword".to_owned();
        for (name, value) in options.as_object().unwrap() {
            query += &format!("&{name}={}", value.to_string().trim_matches('"'));
        }
        if !erased.is_empty() {
            query += &format!("&erasures={}", json!(erased).to_string().trim_matches(['[', ']']));
        }
        let single =
            |word: &Word| with(&with(options, "received", json!(word)), "erasures", json!(erased));
        let batch = |words: &[Word]| {
            let words = words.iter().map(|word| json!({"received": word, "erasures": erased}));
            with(options, "words", words.collect())
        };

        let first = self.post("decode", &single(&sent[0]));
        if first.status != 200 {
            let code = refusal(first);
            assert_eq!(refusal(self.post_raw(&query, sent)), code);
            // A batch is refused as a whole, for its own reason, if the options fail without erasures.
            match self.post("decode/batch", &batch(sent)) {
                reply if reply.status == 200 => {
                    assert_eq!(reply.ok()["results"][0]["error"]["code"], code)
                }
                reply => assert!(refusal(reply) == code || !erased.is_empty()),
            }
            return None;
        }
        let first = first.ok();
        let radius = first["radius"].as_u64().unwrap() as usize;
        let received = self.corrupt(sent, radius, erased);
        let results = self.post("decode/batch", &batch(&received)).ok();
        let results = items(&results["results"]);
        assert_eq!(results.len(), sent.len());
        for ((result, word), sent) in results.iter().zip(&received).zip(sent) {
            assert_eq!(
                [&result["radius"], &result["guarantee"]],
                [&first["radius"], &first["guarantee"]]
            );
            check_promise(result, word, sent, erased);
        }
        let lists: Vec<Value> = results.iter().map(|result| result["candidates"].clone()).collect();
        self.check_codewords(&lists);
        assert_eq!(self.post_raw(&query, &received).bytes(), self.marked(&lists));
        for (word, list) in received.iter().zip(&lists).take(KINDS) {
            assert_eq!(self.post("decode", &single(word)).ok()["candidates"], *list, "{word:?}");
            // A partial decoder may do better on one word of a coset than on another.
            if erased.is_empty() && first["guarantee"] != "partial" {
                self.check_syndrome(word, options, items(list));
            }
        }
        Some(lists)
    }

    fn check_codewords(&self, lists: &[Value]) {
        let [messages, codewords] = ["message", "codeword"].map(|field| {
            Value::from_iter(lists.iter().flat_map(items).map(|candidate| candidate[field].clone()))
        });
        let encoded = self.post("encode/batch", &json!({"messages": messages})).ok();
        assert_eq!(encoded["codewords"], codewords);
    }

    /// What the raw route must make of these lists: each sole closest codeword, after its distance.
    fn marked(&self, lists: &[Value]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for list in lists {
            let (mark, word) = match list[0]["distance"].as_i64() {
                Some(distance) if list[1]["distance"] != distance => {
                    (distance as i32, words_of(&json!([list[0]["codeword"]])))
                }
                _ => (-1, vec![vec![0; self.number("n")]]),
            };
            bytes.extend(mark.to_le_bytes());
            bytes.extend(self.packed(&word));
        }
        bytes
    }

    /// The word's syndrome must give the differences between the word and its candidates.
    fn check_syndrome(&self, word: &Word, options: &Value, candidates: &[Value]) {
        let syndrome = self.post("syndrome", &json!({"word": word})).ok()["syndrome"].take();
        let reply = self.post("decode/syndrome", &with(options, "syndrome", syndrome)).ok();
        let pattern = |candidate: &Value| {
            let value = |position: &Value| {
                let i = position.as_u64().unwrap() as usize;
                self.difference(word[i], candidate["codeword"][i].as_u64().unwrap() as u32)
            };
            let positions = &candidate["error_positions"];
            let values = Value::from_iter(items(positions).iter().map(value));
            json!({"error_positions": positions, "error_values": values})
        };
        let found = items(&reply["candidates"]);
        assert_eq!(found.len(), candidates.len(), "{word:?}");
        for pattern in candidates.iter().map(pattern) {
            assert!(found.contains(&pattern), "{pattern} is not in {reply}");
        }
    }
}

/// The candidates are where they say, in order and within the radius, and keep the guarantee.
fn check_promise(result: &Value, word: &Word, sent: &Word, erased: &[usize]) {
    let errors = |codeword: &Word| -> Vec<usize> {
        (0..word.len()).filter(|i| word[*i] != codeword[*i] && !erased.contains(i)).collect()
    };
    let radius = result["radius"].as_u64().unwrap() as usize;
    let (mut least, mut previous, mut is_listed) = (usize::MAX, 0, false);
    for candidate in items(&result["candidates"]) {
        let codeword: Word = serde_json::from_value(candidate["codeword"].clone()).unwrap();
        let positions = errors(&codeword);
        assert_eq!(candidate["error_positions"], json!(positions));
        assert_eq!(candidate["distance"], positions.len());
        assert!((previous..=radius).contains(&positions.len()), "{result}");
        (least, previous) = (least.min(positions.len()), positions.len());
        is_listed |= codeword == *sent;
    }
    let distance = errors(sent).len();
    let is_promised = match result["guarantee"].as_str().unwrap() {
        "complete" => distance <= radius,
        "closest" => distance <= radius.min(least),
        _ => false,
    };
    assert!(is_listed || !is_promised, "{sent:?} is missing for {word:?}: {result}");
}
