//! Any bytes, as a stored record or as a request's spec, are refused or read. A spec that was
//! read comes back from its own record.
#![no_main]

use agcodes::algebra::Work;
use agcodes::algebra::code::AnyCode;
use agcodes::service::json::Document;
use agcodes::service::{CanonicalText, Job, Record, Resource};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let work = Work::unlimited();
    let job = Job::new(&work);
    let id_of_no_spec = CanonicalText::new(AnyCode::COLLECTION).id();
    assert!(Record::read::<AnyCode>(bytes, id_of_no_spec, &job).is_err());

    let body = Record::parse(bytes).map_or(bytes, |record| record.spec.get().as_bytes());
    if let Ok((spec, _)) =
        Document::new(body, &job).and_then(|body| AnyCode::read_request(&body, &job))
    {
        let text = AnyCode::write_spec(&spec, &job).unwrap();
        let record = [br#"{"format": 1, "spec": "#, &text[..], b"}"].concat();
        Record::read::<AnyCode>(&record, AnyCode::id(&spec), &job).unwrap();
    }
});
