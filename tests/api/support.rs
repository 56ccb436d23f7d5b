//! A server for one test, and a client for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use rand::{RngCore, SeedableRng};
use serde_json::Value;
use ureq::http::{HeaderMap, Request};

pub const BINARY: &str = env!("CARGO_BIN_EXE_agcodes");
/// Bounds only how long a broken test hangs.
const PATIENCE: Duration = Duration::from_secs(90);

pub struct Server {
    pub address: String,
    pub process: Child,
    log: Arc<Mutex<String>>,
    agent: ureq::Agent,
}

/// A command that none of the caller's settings or credentials reach.
pub fn isolated(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let upper = name.to_string_lossy().to_uppercase();
        if upper.starts_with("AGCODES_") || upper.starts_with("AWS_") || upper.ends_with("_PROXY") {
            command.env_remove(name);
        }
    }
    command.env("AGCODES_LISTEN", "127.0.0.1:0");
    command.env("AGCODES_STORE", "memory");
    command
}

pub fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(length as u64).fill_bytes(&mut bytes);
    bytes
}

impl Server {
    pub fn start(flags: &[&str]) -> Self {
        Self::spawn(isolated(BINARY).args(flags))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let log = Arc::new(Mutex::new(String::new()));
        let (lines, sink) = (BufReader::new(process.stderr.take().unwrap()), log.clone());
        std::thread::spawn(move || {
            for line in lines.lines().map_while(Result::ok) {
                *sink.lock().unwrap() += &(line + "\n");
            }
        });
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .timeout_global(Some(PATIENCE));
        let mut server =
            Self { address: String::new(), process, log, agent: config.build().into() };
        server.address = wait_for("the server to listen", || {
            let log = server.log();
            assert!(server.process.try_wait().unwrap().is_none(), "{log}");
            let (_, rest) = log.split_once("listening on http://")?;
            rest.split([' ', '"']).next().map(str::to_owned)
        });
        server
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// Nothing reads the log until the result is dropped.
    pub fn stall_log(&self) -> MutexGuard<'_, String> {
        self.log.lock().unwrap()
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let mut request =
            Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let response = match method {
            "POST" => self.agent.run(request.body(body).unwrap()),
            _ => self.agent.run(request.body(()).unwrap()),
        };
        let (head, content) = response.unwrap().into_parts();
        let mut body = Vec::new();
        content.into_reader().read_to_end(&mut body).unwrap();
        Reply { status: head.status.as_u16(), headers: head.headers, body }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], b"")
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, &[], b"")
    }

    pub fn post(&self, path: &str, body: &Value) -> Reply {
        self.post_bytes(path, body.to_string().as_bytes())
    }

    pub fn post_bytes(&self, path: &str, body: &[u8]) -> Reply {
        self.send("POST", path, &[], body)
    }

    /// Creates a code, and gives its path.
    pub fn create(&self, spec: &Value) -> String {
        let description = self.post("/v1/codes", spec).ok();
        format!("/v1/codes/{}", description["id"].as_str().unwrap())
    }

    /// A connection that has sent `bytes`.
    pub fn connect(&self, bytes: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(bytes).unwrap();
        stream
    }

    /// A connection that has sent a POST, whose reply is yet to be read.
    pub fn begin_post(&self, path: &str, announced: usize, body: &[u8]) -> TcpStream {
        let head = format!(
            "POST {path} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\
             content-length: {announced}\r\n\r\n"
        );
        self.connect(&[head.as_bytes(), body].concat())
    }

    pub fn metric(&self, name: &str) -> f64 {
        let (text, prefix) = (self.get("/metrics").text(), format!("agcodes_{name} "));
        let value = text.lines().find_map(|line| line.strip_prefix(&prefix));
        value.map_or(f64::NAN, |value| value.parse().unwrap())
    }

    pub fn wait_for_metric(&self, name: &str, value: f64) {
        wait_for(name, || (self.metric(name) == value).then_some(()));
    }
}

/// As `kill -9` does.
impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub fn read_to_close(mut stream: TcpStream) -> String {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn header(&self, name: &str) -> &str {
        (self.headers.get(name)).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert!((200..300).contains(&self.status), "{}", self.text());
        self.body
    }

    /// The JSON of a success.
    #[track_caller]
    pub fn ok(self) -> Value {
        serde_json::from_slice(&self.bytes()).unwrap()
    }

    /// The name and the data of each event of a stream.
    pub fn events(&self) -> Vec<(String, Value)> {
        assert_eq!(self.header("content-type"), "text/event-stream");
        let event = |text: &str| {
            let (name, data) = text.strip_prefix("event: ")?.split_once("\ndata: ")?;
            Some((name.to_owned(), serde_json::from_str(data).unwrap()))
        };
        self.text().split("\n\n").filter_map(event).collect()
    }

    /// Checks that this is a whole problem document with that status and code.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> Value {
        assert_eq!(self.status, status, "{}", self.text());
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(status == 503, !self.header("retry-after").is_empty());
        let problem: Value = serde_json::from_slice(&self.body).unwrap();
        assert_eq!(problem["code"], code, "{problem}");
        assert_eq!(problem["status"], status);
        assert_eq!(problem["request_id"], self.header("x-request-id"));
        assert!(problem["title"].is_string() && problem["detail"].is_string());
        problem
    }

    /// As [`Reply::problem`], and its `detail` holds `phrase`.
    #[track_caller]
    pub fn problem_saying(&self, status: u16, code: &str, phrase: &str) -> Value {
        let problem = self.problem(status, code);
        let detail = problem["detail"].as_str().unwrap();
        assert!(detail.contains(phrase), "{detail}");
        problem
    }
}
