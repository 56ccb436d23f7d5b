//! Uses the generated Rust client. Arguments: the server's URL, and a file of raw messages.

use std::path::PathBuf;

use openapi::apis::configuration::Configuration;
use openapi::apis::{Error, codes_api, coding_api, raw_api};
use openapi::models::*;

/// `spec!(Grs, GrsSpec { … })` leaves the other fields out.
macro_rules! spec {
    ($family:ident, $spec:ident { $($field:ident: $value:expr),* }) => {
        CodeSpec::$family(Box::new($spec { $($field: $value.into(),)* ..Default::default() }))
    };
}

async fn tour(url: String, messages: PathBuf) -> Result<(), Box<dyn std::error::Error>> {
    let server = &Configuration { base_path: url, ..Default::default() };

    let divisor = [DivisorTerm::new(10, "inf".into()), DivisorTerm::new(5, "[0,0]".into())];
    for spec in [
        spec!(Ag, AgSpec { field: 16, equation: "y^4 + y = x^5", divisor: divisor }),
        spec!(Alternant, AlternantSpec { field: 16, grs_k: 12, n: 16 }),
        spec!(Bch, BchSpec { field: 16, t: 2 }),
        spec!(Cab, CabSpec { field: 7, equation: "y^2 = x^3 + 3", k: 4 }),
        spec!(Goppa, GoppaSpec { field: 16, polynomial: "x^2 + x + z^3" }),
        spec!(Grs, GrsSpec { field: 256, n: 255, k: 223 }),
        spec!(Hermitian, HermitianSpec { q: 2, m: 4 }),
        spec!(Hermitian, HermitianSpec { q: 4, m: 20, dual: true, subfield: 4 }),
        spec!(NormTrace, NormTraceSpec { q: 2, r: 3, m: 20 }),
        spec!(ReedSolomon, ReedSolomonSpec { field: 256, n: 26, k: 16, first_root: 0 }),
    ] {
        println!("created {}", codes_api::create_code(server, spec, None).await?.id);
    }

    let (code, algorithm) = ("hermitian-q2-m3", Some(AlgorithmChoice::Unique));
    let mut word =
        coding_api::encode(server, code, EncodeRequest::new(vec![1, 2, 3])).await?.codeword;
    println!("encoded {word:?}");
    word[1] ^= 2;
    let request = DecodeRequest { algorithm, ..DecodeRequest::new(word) };
    let found = &coding_api::decode(server, code, request).await?.candidates[0];
    println!("decoded {:?} {:?}", found.message, found.error_positions);

    let path = messages.with_extension("words");
    let method = Some(MethodChoice::Auto);
    let words = raw_api::encode_raw(server, code, messages, method, None, None, None, None).await?;
    let words = words.bytes().await?;
    std::fs::write(&path, &words)?;
    let erasures = Some("0,1");
    let decoded = raw_api::decode_raw(
        server, code, path, erasures, None, None, None, algorithm, None, None, None, None, None,
        None, None, None, None,
    );
    println!("raw {} {:?}", words.len(), decoded.await?.bytes().await?.to_vec());

    let request = SimulateRequest { errors: Some(vec![2]), ..SimulateRequest::new(20) };
    let run = coding_api::simulate(server, code, request).await?;
    println!("simulated {}", run.results[0].successes);

    let refused = coding_api::encode(server, code, EncodeRequest::new(vec![1])).await;
    if let Err(Error::ResponseError(reply)) = refused
        && let Some(coding_api::EncodeError::Status400(problem)) = reply.entity
    {
        let pointer = problem.pointer.unwrap_or_default();
        println!("refused {} {} {pointer}", reply.status.as_u16(), problem.code);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(tour(arguments[1].clone(), arguments[2].clone().into()))
}
