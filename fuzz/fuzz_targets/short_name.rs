//! Any name is refused, or stands for a spec that keeps its id when written out and read again.
#![no_main]

use agcodes::algebra::Work;
use agcodes::algebra::code::AnyCode;
use agcodes::service::json::Document;
use agcodes::service::{Id, Job, Resource};

libfuzzer_sys::fuzz_target!(|name: &str| {
    if let Some(id) = Id::parse(name) {
        assert_eq!(id.to_string(), name.to_lowercase());
    } else if let Ok(spec) = AnyCode::short_name(name) {
        let work = Work::unlimited();
        let job = Job::new(&work);
        let text = AnyCode::write_spec(&spec, &job).unwrap();
        let document = Document::new(&text, &job).unwrap();
        let again = AnyCode::read_spec(&document).unwrap();
        assert!(AnyCode::id(&again) == AnyCode::id(&spec));
    }
});
