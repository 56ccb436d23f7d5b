//! Any bytes, as a parity's header, are refused or keep the format's bounds. A body that ends in
//! them never gets a file larger than itself.
#![no_main]

use agcodes::algebra::Work;
use agcodes::operations::files::{Examination, Header, Layout, Memory, Task};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((file, header)) = bytes.split_last_chunk::<{ Header::BYTES }>() else {
        return;
    };
    // No fuzzer would guess the checksum.
    let header = Header::sealed(*header);
    if let Ok(parsed) = Header::parse(&header) {
        assert_eq!(parsed.to_bytes(), header);
        assert!(parsed.layout.parity_bytes() <= Layout::largest_parity(parsed.layout.length));
    }
    let (body, work) = ([file, &header].concat(), Work::unlimited());
    let body = &body[..];
    if let Ok(mut found) = Examination::of_body(&body, Task { work: &work, progress: &() })
        && let Ok(length) = found.length()
    {
        assert!(length <= body.len() as u64);
        let _ = found.restore(&Memory::new(&mut vec![0; length as usize]));
    }
});
