//! The queries of the raw routes, and their limits.

use std::io::Write;

use crate::support::{Server, noise, read_to_close};

const QR: &str = "/v1/codes/rs-f256-n26-k16-c0";

#[test]
fn erasures_come_as_ranges_repeats_and_masks() {
    let (server, message) = (Server::start(&[]), noise(16));
    let mut word = server.post_bytes(&format!("{QR}/encode/raw"), &message).bytes();
    [1, 4, 5, 6, 7, 8, 9, 10, 11, 25].iter().for_each(|&at| word[at] ^= 0x55);
    let decode = |query: &str, mask: &[u8]| {
        server.post_bytes(&format!("{QR}/decode/raw?{query}"), &[&word, mask].concat())
    };
    for (query, mask) in [
        ("erasures=1,4-11,25-25", &[][..]),
        ("erasures=25&output=message&erasures=4-11,1&erasures=25", &[]),
        ("erasures=mask", &[0x4f, 0xf0, 0, 0x7f]),
        ("erasures=mask&erasures=1,4-8", &[0x0f, 0xf0, 0, 0x40]),
    ] {
        assert_eq!(decode(query, mask).bytes(), message, "{query}");
    }
    decode("erasures=mask", &[0xff; 4]).problem_saying(422, "undecodable", "too many erasures");
    decode("erasures=mask", &[]).problem_saying(422, "wrong_length", "4 bytes of mask");
    decode("erasures=0-10", &[]).problem(422, "too_many_erasures");
    for list in ["20-26", "0-9000000000000000000", "-1", "1-4,4", "0-25,0-24,0-23"] {
        decode(&format!("erasures={list}"), &[]).problem(422, "invalid_erasures");
    }
    for list in ["5-3", "3-", "1-2-3", "masks"] {
        decode(&format!("erasures={list}"), &[]).problem_saying(400, "malformed_request", list);
    }
}

#[test]
fn queries_that_make_no_sense_are_refused_on_every_route() {
    let server = Server::start(&[]);
    for (code, query, phrase) in [
        ("rs-f929-n9-k5", "packing=bits", "2^b"),
        ("dvb", "basis=ccsds", "0x187"),
        ("dvb", "interleave=0", "1 or more"),
        ("dvb", "interleave=2&tail=shorten", "interleave"),
        ("grs-f256-n5-k1", "tail=shorten", "reed_solomon"),
        ("rs-f16-n15-k9", "packing=bits&tail=shorten", "8 bits"),
    ] {
        for route in ["encode", "unencode", "decode"] {
            let reply = server.post_bytes(&format!("/v1/codes/{code}/{route}/raw?{query}"), b"");
            reply.problem_saying(422, "unsupported_option", phrase);
        }
    }
    let keep = server.post_bytes("/v1/codes/grs-f256-n5-k1/decode/raw?on_failure=keep", b"");
    keep.problem_saying(422, "unsupported_option", "output=codeword");
    let deep = "/v1/codes/kp4/decode/raw?interleave=4294967295&erasures=mask&on_failure=keep";
    assert_eq!(server.post_bytes(deep, b"").bytes(), b"");
    server.post_bytes(deep, b"abc").problem_saying(422, "wrong_length", "a frame");
    let short = server.post_bytes("/v1/codes/dvb/encode/raw", b"abc");
    short.problem_saying(422, "wrong_length", "tail=shorten");
}

#[test]
fn a_symbol_outside_the_alphabet_is_kept_or_erased() {
    let server = Server::start(&[]);
    let decode = |query: &str, body: &[u8]| {
        server.post_bytes(&format!("/v1/codes/rs-f16-n5-k2/decode/raw?{query}"), body)
    };
    assert_eq!(decode("on_failure=keep", &[0, 99, 0, 0, 0]).bytes(), [255, 255, 255, 255, 0, 99]);
    assert_eq!(decode("erasures=mask", &[0, 99, 0, 0, 0, 0x40]).bytes(), [0, 0]);
    decode("erasures=mask", &[0, 99, 0, 0, 0, 0x80]).problem(422, "symbol_out_of_range");
}

#[test]
fn the_codewords_of_any_body_within_the_limit_are_taken_back() {
    let (server, limit) = (Server::start(&["--body-mib", "1"]), 1 << 20);
    let path = |route: &str| format!("/v1/codes/dvb/{route}/raw?tail=shorten");
    let messages = noise(limit);
    let words = server.post_bytes(&path("encode"), &messages).bytes();
    assert!(words.len() > limit);
    for route in ["unencode", "decode"] {
        assert!(server.post_bytes(&path(route), &words).bytes() == messages);
        let longer = [&words[..], &[0; 204]].concat();
        server.post_bytes(&path(route), &longer).problem_saying(
            413,
            "body_too_large",
            "--body-mib",
        );
    }
    server.post_bytes(&path("encode"), &words).problem(413, "body_too_large");

    let head = format!(
        "POST {} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\
         transfer-encoding: chunked\r\n\r\n{:x}\r\n",
        path("unencode"),
        words.len()
    );
    let mut chunked = server.connect(head.as_bytes());
    chunked.write_all(&[&words[..], b"\r\n0\r\n\r\n"].concat()).unwrap();
    assert!(read_to_close(chunked).starts_with("HTTP/1.1 200"));
}
