//! Soft decisions: the mean time of a word on a Gaussian channel, and word error rates.

use rand::Rng;
use rand_distr::StandardNormal;
use serde_json::{Value, json};

use super::in_libfec_words;
use crate::harness::Unit::Times;
use crate::harness::{
    Bench, Code, Exchange, Figure, Launcher, Result, Target, duration, ensure, random, unpack,
};

const WORDS: usize = 2048;
/// Where published curves of Kötter–Vardy decoding end.
const RATE: f64 = 1e-4;
/// At half that rate, enough for the interval to lie below it.
const TRIALS: u64 = 500_000;

pub fn run(bench: &mut Bench) {
    bench.table("Soft decisions");
    for (algorithm, name, db, libfec_words, share) in [
        ("koetter_vardy", "rs-f256-n255-k239", 6.25, 10, 1.0),
        ("koetter_vardy", "rs-f256-n204-k188", 6.2, 10, 1.0),
        ("koetter_vardy", "hermitian-q4-m37", 4.5, 20, 1.0),
        ("koetter_vardy", "hermitian-q4-m33", 4.7, 20, 1.0),
        ("chase", "rs-f256-n255-k239", 6.25, 1, 0.5),
        ("chase", "rs-f256-n204-k188", 6.2, 1, 0.5),
        ("gmd", "rs-f256-n255-k239", 6.25, 1, 1.0),
        ("gmd", "hermitian-q4-m37", 4.5, 20, 1.0),
    ] {
        let work = format!("`{name}` at {db} dB, `{algorithm}`, mean time a word");
        let target = Target::at_most(share, Times);
        bench.row(&format!("soft/{algorithm}/{name}"), &work, target, |launcher| {
            let (seconds, lost) = word_seconds(launcher, name, db, algorithm)?;
            let measured = format!("{}; {lost} of {WORDS} words lost", duration(seconds));
            in_libfec_words(measured, seconds, libfec_words)
        });
    }
    for (name, db, options) in [
        ("hermitian-q4-m37", 5.88, json!({"algorithm": "koetter_vardy", "list_size": 4})),
        ("rs-f256-n255-k239", 6.68, json!({"algorithm": "chase", "test_positions": 8})),
    ] {
        let work = format!("`{name}` at {db} dB, `{options}`, word error rate");
        bench.row(&format!("soft/rate/{name}"), &work, Target::at_most(1.0, Times), |launcher| {
            error_rate(launcher, name, db, &options)
        });
    }
}

/// With the words that do not come back. They must be fewer than hard decisions lose.
fn word_seconds(launcher: &Launcher, name: &str, db: f64, algorithm: &str) -> Result<(f64, usize)> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, &json!(name))?;
    let (parameters, ([messages, codewords], _)) = (&code.parameters, code.round_trip(WORDS)?);
    let variance = parameters.n as f64 / (2.0 * parameters.k as f64 * 10f64.powf(db / 10.0));
    let (mut request, mut beyond_radius, mut random) = (Vec::new(), 0, random(1));
    for word in unpack(&codewords, parameters.alphabet).chunks(parameters.n) {
        let mut errors = 0;
        for symbol in word {
            let mut is_wrong = false;
            for bit in (0..parameters.alphabet.ilog2()).rev() {
                let sent = 1.0 - 2.0 * f64::from((symbol >> bit) & 1);
                let signal = sent + variance.sqrt() * random.sample::<f64, _>(StandardNormal);
                request.extend(((2.0 * signal / variance) as f32).to_le_bytes());
                is_wrong |= signal * sent < 0.0;
            }
            errors += usize::from(is_wrong);
        }
        beyond_radius += usize::from(errors > parameters.unique_radius);
    }
    let path = format!("/v1/codes/{name}/decode/soft/raw?algorithm={algorithm}&on_failure=mark");
    let (mut reply, len) = (Vec::new(), code.message_bytes());
    server.http.post_raw(&path, &request, &mut reply)?;
    let answers = reply.chunks(size_of::<i32>() + len).zip(messages.chunks(len));
    let lost = WORDS - answers.filter(|(answer, message)| answer.ends_with(message)).count();
    ensure(lost < beyond_radius, "it lost as many words as hard decisions do")?;
    Ok((Exchange { path, request, reply }.seconds(&server.http)? / WORDS as f64, lost))
}

fn error_rate(launcher: &Launcher, name: &str, db: f64, options: &Value) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let request = json!({"ebn0_db": [db], "trials": TRIALS, "seed": 1, "soft_decoder": options});
    let (reply, _) = Code::open(&server, &json!(name))?.post("simulate", &request)?;
    let result = &reply["results"][0];
    ensure(result["trials"] == TRIALS, "the deadline ended the trials")?;
    let rate = result["word_error_rate"]["value"].as_f64().ok_or("the result has no rate")?;
    let comparison = Some((format!("{RATE:.0e}"), rate / RATE));
    Ok(Figure::against(format!("{rate:.1e} in {TRIALS} words"), "a rate of", comparison))
}
