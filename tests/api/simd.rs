//! Encoders and decoders give the same words at every SIMD level that this CPU has.

use agcodes::algebra::field::Simd;
use serde_json::{Value, json};

use crate::agreement::{Erasures, Trial};
use crate::support::Server;

/// More than the widest register has lanes, and not a multiple of any.
const WORDS: usize = 70;

/// Each kind of kernel, and each plan of evaluation, with the options to decode by.
fn cases() -> Vec<(Value, Value)> {
    let grs = |field: u32, n: u32, k: u32| json!({"family": "grs", "field": field, "n": n, "k": k});
    let hermitian = |q: u32, n: u32, k: u32| json!({"family": "hermitian", "q": q, "n": n, "k": k});
    let goppa = json!({"family": "goppa", "field": 64, "polynomial": "x^3 + x + 1", "n": 60});
    vec![
        (hermitian(4, 64, 32), json!({})),
        (hermitian(5, 75, 40), json!({})),
        (hermitian(3, 27, 4), json!({"algorithm": "guruswami_sudan", "radius": 11})),
        (
            hermitian(4, 64, 10),
            json!({"algorithm": "power", "solver": "alekhnovich", "radius": 26}),
        ),
        (json!({"family": "reed_solomon", "field": 256, "n": 100, "k": 80}), json!({})),
        (grs(256, 256, 200), json!({})),
        (grs(1024, 128, 90), json!({})),
        (grs(251, 40, 12), json!({"algorithm": "wu", "radius": 15})),
        (grs(243, 81, 50), json!({})),
        (grs(343, 49, 30), json!({})),
        (grs(257, 70, 40), json!({})),
        (grs(65537, 70, 40), json!({})),
        (goppa, json!({"algorithm": "patterson"})),
    ]
}

#[test]
fn every_level_encodes_and_decodes_as_the_scalar_one_does() {
    let servers: Vec<(Simd, Server)> = Simd::available()
        .map(|level| (level, Server::start(&["--simd", &level.to_string(), "--workers", "1"])))
        .collect();
    for (seed, (spec, options)) in (0..).zip(cases()) {
        let mut expected = None;
        for (level, server) in &servers {
            println!("{level}: {spec}");
            assert!(server.log().contains(&level.to_string()), "{}", server.log());
            let mut trial = Trial::new(server, server.post("/v1/codes", &spec).ok(), seed);
            let sent = trial.encode(WORDS);
            let has_erasures = seed % 3 == 0 && options == json!({});
            let erased =
                trial.erase(if has_erasures { Erasures::HalfTheDistance } else { Erasures::None });
            let lists = trial.decode(&sent, &options, &erased).expect("the options to be served");
            let found = (sent, lists);
            assert!(*expected.get_or_insert_with(|| found.clone()) == found);
        }
    }
}
