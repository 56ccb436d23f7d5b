use super::*;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Sample {
    message: Vec<i64>,
    note: Option<String>,
    points: Option<Vec<[u32; 2]>>,
}

fn sample(body: impl AsRef<[u8]>) -> Result<Sample> {
    read(body.as_ref(), &Job::new(&Work::unlimited()))
}

#[test]
fn saved_files_read_as_clean_ones() {
    let text = "{\r\n \"message\": [3, 0],\r\n \"note\": \"y² \\\" 3.0 𝔽\"\r\n}\r\n";
    let clean = sample(text).unwrap();
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let utf32 =
            |bytes: fn(u32) -> [u8; 4]| text.chars().flat_map(|c| bytes(c.into())).collect();
        let bodies: [Vec<u8>; 6] = [
            text.clone().into(),
            text.replacen('3', "3.0", 1).into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ];
        for body in bodies {
            assert_eq!(sample(body).unwrap(), clean);
        }
    }
}

#[test]
fn only_exactly_whole_numbers_count_as_integers() {
    let whole =
        r#"{"message": [3.0, 2.55E2, 3.000000000000000000e+00, -0.0, -0, 1e3, 30e-1, -2.0]}"#;
    assert_eq!(sample(whole).unwrap().message, [3, 255, 3, 0, 0, 1000, 3, -2]);
    for number in ["3.5", "3.0000000000000001", "1e-1", "1e40", "1e999"] {
        let error = sample(format!(r#"{{"message": [1.0, {number}]}}"#)).unwrap_err();
        assert_eq!(error.pointer.as_deref(), Some("/message/1"), "{number}");
    }
}

#[test]
fn a_key_may_be_repeated_with_an_equal_value() {
    let repeated = r#"{"message": [1, 2], "note": "é", "message": [ 1.0,2 ], "points": null,
        "n\u006fte": "\u00e9", "message": [1, 2], "points": null}"#;
    assert_eq!(sample(repeated).unwrap(), sample(r#"{"message": [1, 2], "note": "é"}"#).unwrap());

    let nested = br#"{"a": [{"b": {"c": 1, "d": []}, "b": {"d": [], "c": 1, "c": 1}}, {}]}"#;
    let once = repeats::without_equal_repeats(nested, &Work::unlimited()).unwrap();
    assert_eq!(once, br#"{"a":[{"b":{"c":1,"d":[]}},{}]}"#);
}

#[test]
fn faults_name_their_place_and_the_way_out() {
    let cases: [(&[u8], Option<&str>, &str); 12] = [
        (br#"{"mesage": []}"#, Some("/mesage"), "closest is `message`"),
        (br#"{"message": "x"}"#, Some("/message"), "must be an array"),
        (b"", Some("/message"), "lacks the field `message`"),
        (b"[[1]]", None, "must be an object, not an array"),
        (br#"{"message": [], "message": [1]}"#, Some("/message"), "twice"),
        (br#"{"points": [[1]]}"#, Some("/points/0"), "of length 1"),
        (br#"{"points": [[1, 2, 3]]}"#, Some("/points/0"), "too many"),
        (b"{\n\"message\": [1,]}", None, "line 2, column 15"),
        ("{\"note\": \"²\" x}".as_bytes(), None, "line 1, column 14"),
        (b"{'message': []}", None, "double quotes"),
        (b"{\"message\": [1", None, "ends too soon"),
        (b"{\"note\": \"y\xb2\"}", None, "0xb2 at line 1, column 12"),
    ];
    for (body, pointer, phrase) in cases {
        let error = sample(body).unwrap_err();
        assert!(error.detail.contains(phrase), "{}", error.detail);
        assert_eq!(error.pointer.as_deref(), pointer, "{}", error.detail);
    }
}

#[test]
fn only_a_near_match_or_another_programs_word_is_named() {
    let known = ["family", "modulus", "field", "n", "k", "first_root", "generator"];
    for (given, advice) in [
        ("feild", "the closest is `field`"),
        ("firstRoot", "the closest is `first_root`"),
        ("N", "the closest is `n`"),
        ("fcr", "`fcr` is `first_root`"),
        ("nsym", "`n` − `k`"),
        ("gfpoly", "is `modulus`"),
        ("prim", "`prim` is `modulus`, and libfec's `prim` is the exponent of `generator`"),
        ("m", "use one of family, modulus, field, n, k, first_root, generator"),
        ("name", "use one of"),
        ("erase_pos", "use one of"),
    ] {
        let way_out = choices::way_out(given, &known);
        assert!(way_out.contains(advice), "{given}: {way_out}");
    }
    assert_eq!(choices::way_out("cat", &["cab", "car"]), "use one of cab, car");
}

#[test]
fn deep_nesting_is_refused_without_recursion() {
    let nested = format!(r#"{{"message": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(sample(nested).unwrap_err().pointer.unwrap(), "/message/0");
}
