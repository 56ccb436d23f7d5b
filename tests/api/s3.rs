//! The store on S3, played by a mock. Every server here has fixed keys and a loopback endpoint.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::support::{BINARY, Server, isolated, wait_for};

const KEY_ID: &str = "AKIDOFTHETEST";
const SECRET: &str = "secret-of-the-test";
const TOKEN: &str = "token-of-the-test";
const BUCKET_PATH: &str = "/bucket";

#[derive(Default)]
struct Bucket {
    objects: BTreeMap<String, String>,
    /// The status and body that every request gets.
    fault: Option<(u16, String)>,
}

impl Bucket {
    fn answer(&mut self, method: &str, target: &str, body: String) -> (u16, String) {
        if let Some(fault) = &self.fault {
            return fault.clone();
        }
        let key = target.strip_prefix(BUCKET_PATH).unwrap().trim_start_matches('/');
        match (method, key.strip_prefix('?')) {
            ("GET", Some(query)) => {
                let mut fields = form_urlencoded::parse(query.as_bytes());
                let (_, prefix) = fields.find(|(name, _)| name == "prefix").unwrap();
                let entries: String = (self.objects.iter())
                    .filter(|(key, _)| key.starts_with(&*prefix))
                    .map(|(key, record)| {
                        format!(
                            "<Contents><Key>{key}</Key><Size>{}</Size>\
                             <LastModified>2020-01-01T00:00:00Z</LastModified></Contents>",
                            record.len()
                        )
                    })
                    .collect();
                (200, format!("<ListBucketResult>{entries}</ListBucketResult>"))
            }
            ("PUT", _) => {
                self.objects.insert(key.to_owned(), body);
                (200, String::new())
            }
            ("DELETE", _) => {
                self.objects.remove(key);
                (204, String::new())
            }
            _ => match self.objects.get(key) {
                Some(record) => (200, record.clone()),
                None => (404, refusal("NoSuchKey")),
            },
        }
    }
}

/// As S3 does when a signature is wrong, it echoes what it was sent.
fn refusal(code: &str) -> String {
    format!(
        "<Error><Code>{code}</Code><AWSAccessKeyId>{KEY_ID}</AWSAccessKeyId>\
         <CanonicalRequest>x-amz-security-token:{TOKEN}</CanonicalRequest></Error>"
    )
}

fn serve(mut stream: TcpStream, bucket: &Mutex<Bucket>) -> Option<()> {
    let mut reader = BufReader::new(&stream);
    let lines = reader.by_ref().lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    let mut body = String::new();
    reader.take(length.unwrap_or(0)).read_to_string(&mut body).ok()?;
    let mut words = head.first()?.split(' ');
    let (method, target) = (words.next()?, words.next()?);
    let (status, body) = bucket.lock().unwrap().answer(method, target, body);
    let reply = format!(
        "HTTP/1.1 {status} \r\nconnection: close\r\netag: \"0\"\r\ncontent-length: {}\r\n\
         last-modified: Wed, 01 Jan 2020 00:00:00 GMT\r\n\r\n{}",
        body.len(),
        if method == "HEAD" { "" } else { &body }
    );
    stream.write_all(reply.as_bytes()).ok()
}

struct Mock {
    address: String,
    bucket: Arc<Mutex<Bucket>>,
}

impl Mock {
    fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock =
            Self { address: listener.local_addr().unwrap().to_string(), bucket: Arc::default() };
        let bucket = mock.bucket.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                serve(stream, &bucket);
            }
        });
        mock
    }

    fn server(&self) -> Server {
        Server::spawn(&mut command(&self.address))
    }

    fn set_fault(&self, fault: Option<(u16, String)>) {
        self.bucket.lock().unwrap().fault = fault;
    }
}

fn command(address: &str) -> Command {
    let mut command = isolated(BINARY);
    command.envs([
        ("AGCODES_STORE", "s3://bucket/prefix"),
        ("AGCODES_LOG", "debug"),
        ("AWS_ENDPOINT", &format!("http://{address}")),
        ("AWS_ACCESS_KEY_ID", KEY_ID),
        ("AWS_SECRET_ACCESS_KEY", SECRET),
        ("AWS_SESSION_TOKEN", TOKEN),
    ]);
    command
}

fn spec(m: u32) -> Value {
    json!({"family": "hermitian", "q": 2, "m": m})
}

#[track_caller]
fn assert_no_secret(text: &str) {
    assert!(![KEY_ID, SECRET, TOKEN].iter().any(|secret| text.contains(secret)), "{text}");
}

#[test]
fn a_refusal_is_told_by_its_status_and_code_alone() {
    let mock = Mock::start();
    let server = mock.server();
    let unreadable =
        format!("<ListBucketResult><Contents><Size>{KEY_ID}</Size></Contents></ListBucketResult>");
    for (status, body, cause) in [
        (403, refusal("SignatureDoesNotMatch"), "403 Forbidden (SignatureDoesNotMatch)."),
        (400, refusal(KEY_ID), "400 Bad Request."),
        (401, format!("<html>denied: {TOKEN}</html>"), "401 Unauthorized."),
        (500, refusal("InternalError"), "500 Internal Server Error (InternalError)."),
        (301, refusal("PermanentRedirect"), "AWS_REGION"),
        (200, unreadable, "check the endpoint"),
    ] {
        mock.set_fault(Some((status, body)));
        for reply in [server.get("/readyz"), server.get("/v1/codes")] {
            reply.problem_saying(503, "store_unavailable", cause);
            assert_no_secret(&reply.text());
        }
        assert_no_secret(&server.post("/v1/codes", &spec(3)).text());
    }
    wait_for("the log", || server.log().contains("check the endpoint").then_some(()));
    assert_no_secret(&server.log());
}

#[test]
fn a_bucket_that_vanishes_is_not_taken_for_an_empty_one() {
    let mock = Mock::start();
    let server = mock.server();
    let (cached, uncached) = (server.create(&spec(3)), mock.server().create(&spec(4)));
    assert_eq!(server.get("/v1/codes").ok()["items"].as_array().unwrap().len(), 2);
    mock.set_fault(Some((404, refusal("NoSuchBucket"))));
    wait_for("a check on the cached code", || {
        server.get(&cached).ok();
        (server.metric("store_failures_total") > 0.0).then_some(())
    });
    for reply in [
        server.get(&uncached),
        server.get("/v1/codes"),
        server.delete(&uncached),
        server.post("/v1/codes", &spec(5)),
        mock.server().get("/readyz"),
    ] {
        reply.problem_saying(503, "store_unavailable", "NoSuchBucket");
    }
    assert_eq!(server.get("/readyz").status, 200);

    mock.set_fault(None);
    server.get(&uncached).ok();
    assert_eq!(server.delete(&uncached).status, 204);
    server.get(&uncached).problem(404, "not_found");
}

#[test]
fn settings_that_cannot_work_stop_the_start_with_their_cause() {
    let Mock { address, .. } = Mock::start();
    for (variable, value, cause) in [
        ("AWS_ENDPOINT", address.clone(), "AWS_ENDPOINT is not an address"),
        ("AWS_ENDPOINT", address.replace("127.0.0.1", "localhost"), "`http://host:port`"),
        ("AWS_ENDPOINT", format!("http://{address} "), "AWS_ENDPOINT is not an address"),
        ("AWS_ENDPOINT", format!("http://{address}000"), "AWS_ENDPOINT is not an address"),
        ("AWS_ENDPOINT", format!("http://{address}/?"), "the endpoint holds `?`"),
        ("AWS_ENDPOINT_URL_S3", format!("s3://{address}"), "AWS_ENDPOINT_URL_S3 is not"),
        ("AWS_ACCESS_KEY_ID", format!("{KEY_ID}\n"), "AWS_ACCESS_KEY_ID holds a line break"),
        ("AWS_SECRET_ACCESS_KEY", format!("{SECRET} "), "AWS_SECRET_ACCESS_KEY begins or ends"),
        ("AWS_SESSION_TOKEN", format!("{TOKEN}\r"), "AWS_SESSION_TOKEN holds a line break"),
        ("AWS_REGION", "us-east-1\n".to_owned(), "AWS_REGION holds a line break"),
        ("AGCODES_STORE", "s3://my bucket".to_owned(), "`my bucket` cannot be a bucket's name"),
    ] {
        let mut process =
            command(&address).env(variable, &value).stderr(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let said: String = lines.take_while(|line| !line.contains("listening on")).collect();
        if !said.contains(cause) {
            process.kill().unwrap();
        }
        assert_eq!(process.wait().unwrap().code(), Some(1), "{variable}={value:?}: {said}");
        assert!(said.contains(cause), "{said}");
        assert_no_secret(&said);
    }
}

#[test]
fn a_bucket_that_never_answers_is_unavailable() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut command = command(&silent.local_addr().unwrap().to_string());
    let server = Server::spawn(command.args(["--deadline", "2"]));
    let reply = server.post("/v1/codes", &spec(3));
    reply.problem_saying(503, "store_unavailable", "no answer");
    server.get("/readyz").problem(503, "store_unavailable");
    assert_eq!(server.get("/healthz").status, 200);
}

#[test]
fn a_connection_that_breaks_is_named_as_the_cause() {
    let rude = TcpListener::bind("127.0.0.1:0").unwrap();
    let server = Server::spawn(&mut command(&rude.local_addr().unwrap().to_string()));
    std::thread::spawn(move || rude.incoming().for_each(drop));
    server.get("/readyz").problem_saying(503, "store_unavailable", "onnection");
}
