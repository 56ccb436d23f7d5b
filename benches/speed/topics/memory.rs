//! Peak resident memory under a load that fills the budget, against what the docs allow.

use std::time::{Duration, Instant};

use rand::Rng;

use crate::harness::Unit::MiB;
use crate::harness::{Bench, Figure, Http, Launcher, Result, Target, ensure, random};

/// RS(255, 223), whose zero word is quick to check.
const ENCODE: &str = "/v1/codes/rs-f256-n255-k223/encode/raw";
const LARGEST_BODY: usize = 57_000_000;
const LOAD: Duration = Duration::from_secs(10);

pub fn run(bench: &mut Bench) {
    bench.table("Memory");
    for (budget, clients) in [(128, 8), (256, 8), (1024, 32), (2048, 64)] {
        let allowed = budget + (budget / 4).max(64);
        bench.row(
            &format!("memory/{budget}"),
            &format!(
                "peak with `--memory-mib {budget}`: {clients} clients send raw encodes of up to \
                 57 MB, and describe Hermitian codes with q up to 256"
            ),
            Target::at_most(f64::from(allowed), MiB),
            |launcher| peak(launcher, budget, clients),
        );
    }
}

fn peak(launcher: &Launcher, budget: u32, clients: u64) -> Result<Figure> {
    let server = launcher.start(Launcher::cores(), &["--memory-mib", &budget.to_string()])?;
    let address = server.http.url.trim_start_matches("http://");
    let (zeros, end) = (&vec![0; LARGEST_BODY], Instant::now() + LOAD);
    let (mut answered, mut refused) = (0, 0);
    std::thread::scope(|scope| {
        let run = |seed| move || client(address, zeros, seed, end).map_err(|e| e.to_string());
        let clients: Vec<_> = (0..clients).map(|seed| scope.spawn(run(seed))).collect();
        for client in clients {
            let counts = client.join().map_err(|_| "a client panicked")??;
            (answered, refused) = (answered + counts.0, refused + counts.1);
        }
        ensure(answered > 0, "no request was answered")
    })?;
    let measured = format!("{answered} requests answered, and {refused} told to retry");
    Ok(Figure::new(measured, server.peak_mib()?))
}

/// Gives the requests that were answered, and those that found the budget full.
fn client(address: &str, zeros: &[u8], seed: u64, end: Instant) -> Result<(u32, u32)> {
    let (http, mut random, mut reply) = (Http::new(address), random(seed), Vec::new());
    let (mut answered, mut refused) = (0, 0);
    while Instant::now() < end {
        let outcome = if random.random() {
            let words = random.random_range(1..=zeros.len() / 223);
            http.post_raw(ENCODE, &zeros[..223 * words], &mut reply).and_then(|_| {
                let is_zero = reply.iter().fold(0, |bits, byte| bits | byte) == 0;
                ensure(is_zero && reply.len() == 255 * words, "a codeword is wrong")
            })
        } else {
            let q = [64u32, 81, 128, 256][random.random_range(0..4)];
            let m = random.random_range(q.pow(3) / 4..q.pow(3) / 2);
            http.get(&format!("/v1/codes/hermitian-q{q}-m{m}")).map(drop)
        };
        match outcome {
            Ok(()) => answered += 1,
            Err(error) if error.to_string().starts_with("overloaded") => {
                refused += 1;
                std::thread::sleep(Duration::from_millis(50));
            }
            Err(error) => return Err(error),
        }
    }
    Ok((answered, refused))
}
