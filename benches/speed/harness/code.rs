//! A code on a server, and checked, timed operations on it.

use rand::seq::SliceRandom;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Http, Result, Server, Timing, corrupt, duration, ensure, median, pack, random, random_symbols,
    symbol_bytes, unpack,
};

/// The message bytes of the usual batch.
const BATCH_BYTES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub enum Operation {
    Encode,
    Unencode,
    /// With this many errors in each word, to the default radius.
    Decode(usize),
    /// One word, with this many erasures beside its errors.
    DecodeErased {
        errors: usize,
        erasures: usize,
    },
}

#[derive(Deserialize)]
pub struct Parameters {
    pub n: usize,
    pub k: usize,
    pub alphabet: u32,
    pub distance_bound: usize,
    pub unique_radius: usize,
}

pub struct Code<'s> {
    pub http: &'s Http,
    pub path: String,
    /// Its description.
    pub about: Value,
    pub parameters: Parameters,
    /// Of the request that opened it, which builds a code that is new to the server.
    pub opening: Timing,
}

/// A raw request, and the reply it must get.
pub struct Exchange {
    pub path: String,
    pub request: Vec<u8>,
    pub reply: Vec<u8>,
}

impl Exchange {
    pub fn run(&self, http: &Http, buffer: &mut Vec<u8>) -> Result<Timing> {
        let timing = http.post_raw(&self.path, &self.request, buffer)?;
        ensure(*buffer == self.reply, "a wrong answer")?;
        Ok(timing)
    }

    /// Gives the seconds of one more request each time that it is called.
    pub fn timer(&self, http: &Http) -> impl FnMut() -> Result<f64> {
        let mut buffer = Vec::new();
        move || self.run(http, &mut buffer)?.compute()
    }

    pub fn seconds(&self, http: &Http) -> Result<f64> {
        median(self.timer(http))
    }

    pub fn wall_seconds(&self, http: &Http) -> Result<f64> {
        let mut buffer = Vec::new();
        median(|| Ok(self.run(http, &mut buffer)?.wall))
    }
}

/// Seconds for one word, in a batch and as a request of its own.
pub struct Cost {
    pub batched: f64,
    alone: f64,
    words: usize,
}

impl std::fmt::Display for Cost {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (batched, alone) = (duration(self.batched), duration(self.alone));
        write!(out, "{batched} a word in a batch of {}; {alone} alone", self.words)
    }
}

impl<'s> Code<'s> {
    /// `code` is a short name, as a JSON string, or a spec.
    pub fn open(server: &'s Server, code: &Value) -> Result<Self> {
        let http = &server.http;
        let (about, opening) = match code.as_str() {
            Some(name) => http.get_json(&format!("/v1/codes/{name}"))?,
            None => http.post_json("/v1/codes", code)?,
        };
        let name = code.as_str().or(about["id"].as_str());
        Ok(Self {
            http,
            path: format!("/v1/codes/{}", name.ok_or("the description has no id")?),
            parameters: Parameters::deserialize(&about)?,
            opening,
            about,
        })
    }

    pub fn get(&self, route: &str) -> Result<(Value, Timing)> {
        self.http.get_json(&format!("{}/{route}", self.path))
    }

    pub fn post(&self, route: &str, request: &Value) -> Result<(Value, Timing)> {
        self.http.post_json(&format!("{}/{route}", self.path), request)
    }

    pub fn message_bytes(&self) -> usize {
        self.parameters.k * symbol_bytes(self.parameters.alphabet)
    }

    /// The words in the usual batch.
    pub fn batch(&self) -> usize {
        BATCH_BYTES.div_ceil(self.message_bytes())
    }

    /// Random messages, their codewords, and the seconds to encode and to unencode them. The
    /// codewords are the server's own, so they must pass `unencode`, which refuses a word outside
    /// the code.
    pub fn round_trip(&self, words: usize) -> Result<([Vec<u8>; 2], [f64; 2])> {
        let Parameters { k, alphabet, .. } = self.parameters;
        let messages = pack(&random_symbols(words * k, alphabet, &mut random(0)), alphabet);
        let (mut codewords, mut again) = (Vec::new(), Vec::new());
        let there = self.http.post_raw(&self.raw_path("encode"), &messages, &mut codewords)?;
        let back = self.http.post_raw(&self.raw_path("unencode"), &codewords, &mut again)?;
        ensure(again == messages, "unencoding gave other messages")?;
        Ok(([messages, codewords], [there.compute()?, back.compute()?]))
    }

    fn raw_path(&self, route: &str) -> String {
        format!("{}/{route}/raw", self.path)
    }

    /// Random words for `operation`.
    pub fn exchange(&self, operation: Operation, words: usize) -> Result<Exchange> {
        let Parameters { n, alphabet, .. } = self.parameters;
        let ([messages, codewords], _) = self.round_trip(words)?;
        let corrupted = |errors| {
            let mut received = unpack(&codewords, alphabet);
            corrupt(&mut received, n, errors, alphabet);
            received
        };
        let (path, request, reply) = match operation {
            Operation::Encode => (self.raw_path("encode"), messages, codewords),
            Operation::Unencode => (self.raw_path("unencode"), codewords, messages),
            Operation::Decode(errors) => {
                (self.raw_path("decode"), pack(&corrupted(errors), alphabet), messages)
            }
            Operation::DecodeErased { errors, erasures } => {
                let (sent, received) = (corrupted(0), corrupted(errors + erasures));
                let mut wrong: Vec<_> = (0..n).filter(|&i| sent[i] != received[i]).collect();
                wrong.shuffle(&mut random(0));
                let erased: Vec<_> = wrong[..erasures].iter().map(usize::to_string).collect();
                let path = format!("{}?erasures={}", self.raw_path("decode"), erased.join(","));
                (path, pack(&received, alphabet), messages)
            }
        };
        Ok(Exchange { path, request, reply })
    }

    /// The seconds for one request of `words` words.
    pub fn seconds(&self, operation: Operation, words: usize) -> Result<f64> {
        self.exchange(operation, words)?.seconds(self.http)
    }

    pub fn cost(&self, operation: Operation, words: usize) -> Result<Cost> {
        Ok(Cost {
            batched: self.seconds(operation, words)? / words as f64,
            alone: self.seconds(operation, 1)?,
            words,
        })
    }

    /// The seconds for one simulation of `trials` words, which must all be decoded.
    pub fn simulate(&self, errors: usize, trials: usize) -> Result<f64> {
        let request = json!({"errors": [errors], "trials": trials, "seed": 1});
        let (reply, timing) = self.post("simulate", &request)?;
        ensure(reply["results"][0]["successes"] == trials, "a trial failed")?;
        timing.compute()
    }

    /// The seconds for one simulation over Gaussian noise, and those that it spent in the decoder.
    pub fn simulate_softly(
        &self,
        decibels: f64,
        algorithm: &str,
        trials: usize,
    ) -> Result<[f64; 2]> {
        let decoder = json!({"algorithm": algorithm});
        let request =
            json!({"ebn0_db": [decibels], "soft_decoder": decoder, "trials": trials, "seed": 1});
        let (reply, timing) = self.post("simulate", &request)?;
        let result = &reply["results"][0];
        ensure(result["trials"] == trials, "the deadline cut the trials short")?;
        let decoding = result["seconds_per_word"].as_f64().ok_or("no time for the decoder")?;
        Ok([timing.compute()?, decoding * trials as f64])
    }

    pub fn plan(&self, options: &Value) -> Result<Value> {
        Ok(self.post("plan", options)?.0)
    }

    /// Each time that it is called, decodes one word with these decoder options, and gives the
    /// seconds and the reply, which names what ran.
    pub fn list_decoder(
        &self,
        errors: usize,
        options: &Value,
    ) -> Result<impl Fn() -> Result<(f64, Value)>> {
        let exchange = self.exchange(Operation::Decode(errors), 1)?;
        let symbols = |bytes| json!(unpack(bytes, self.parameters.alphabet));
        let (sent, mut request) = (symbols(&exchange.reply), options.clone());
        request["received"] = symbols(&exchange.request);
        Ok(move || {
            let (reply, timing) = self.post("decode", &request)?;
            let mut candidates = reply["candidates"].as_array().into_iter().flatten();
            let listed = candidates.any(|found| found["message"] == sent);
            ensure(listed, "the message sent is not listed")?;
            Ok((timing.compute()?, reply))
        })
    }

    /// The median seconds of [`Code::list_decoder`], and its reply.
    pub fn list_decode(&self, errors: usize, options: &Value) -> Result<(f64, Value)> {
        let (decode, mut reply) = (self.list_decoder(errors, options)?, Value::Null);
        let seconds = median(|| {
            let seconds;
            (seconds, reply) = decode()?;
            Ok(seconds)
        })?;
        Ok((seconds, reply))
    }
}
