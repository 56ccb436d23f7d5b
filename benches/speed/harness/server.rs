//! The real binary as a child process, and timed requests to it.

use std::io::Read;
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{Result, clock, ensure};

const START_TIMEOUT: Duration = Duration::from_secs(20);
/// Above every deadline that a row gives the server.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(180);

/// Starts servers. Each row has its own, so none inherits another's contexts or memory.
pub struct Launcher {
    pub binary: PathBuf,
    pub simd: Option<String>,
}

impl Launcher {
    pub fn one_worker(&self) -> Result<Server> {
        self.start(1, &[])
    }

    pub fn start(&self, workers: usize, flags: &[&str]) -> Result<Server> {
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string();
        let mut command = Command::new(&self.binary);
        command
            .env_clear()
            .args(["--listen", &address, "--store", "memory"])
            .args(["--workers", &workers.to_string()])
            .args(self.simd.iter().flat_map(|level| ["--simd", level]))
            .args(flags)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut server = Server { process: command.spawn()?, http: Http::new(&address) };
        let start = Instant::now();
        while server.http.get("/readyz").is_err() {
            if let Some(status) = server.process.try_wait()? {
                return Err(format!("{command:?} ended with {status}").into());
            }
            ensure(start.elapsed() < START_TIMEOUT, "the server did not start")?;
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(server)
    }

    /// The hardware and the method, to stand above the tables.
    pub fn conditions(&self) -> String {
        let processor = proc_field("/proc/cpuinfo", "model name");
        format!(
            "{}, {} cores; SIMD level: {}; {} build. A time is the median `Server-Timing` of the \
             quickest round, or of the middle one where two runs take turns. It is on one worker \
             unless a row says otherwise, and every answer is checked.",
            processor.as_deref().unwrap_or(std::env::consts::ARCH),
            Self::cores(),
            self.simd.as_deref().unwrap_or("the best"),
            if cfg!(debug_assertions) { "debug" } else { "release" },
        )
    }

    pub fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}

pub struct Server {
    process: Child,
    pub http: Http,
}

impl Server {
    pub fn peak_mib(&self) -> Result<f64> {
        self.memory_mib("VmHWM")
    }

    pub fn resident_mib(&self) -> Result<f64> {
        self.memory_mib("VmRSS")
    }

    fn memory_mib(&self, field: &str) -> Result<f64> {
        let text = proc_field(&format!("/proc/{}/status", self.process.id()), field)?;
        Ok(text.trim_end_matches(" kB").parse::<f64>()? / 1024.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Either fails only if the process has ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub(super) fn proc_field(path: &str, name: &str) -> Result<String> {
    let text = std::fs::read_to_string(path).map_err(|_| "this needs Linux's /proc")?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    let (_, value) = fields.find(|field| field.0.trim() == name).ok_or("no such field in /proc")?;
    Ok(value.trim().into())
}

/// The seconds that a request took.
pub struct Timing {
    pub wall: f64,
    compute: Option<f64>,
}

impl Timing {
    pub fn compute(&self) -> Result<f64> {
        Ok(self.compute.ok_or("the reply has no Server-Timing")?)
    }
}

/// One connection, kept alive. A reply that is no success is an error that starts with its `code`.
pub struct Http {
    pub url: String,
    agent: ureq::Agent,
}

impl Http {
    pub fn new(address: &str) -> Self {
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .timeout_recv_response(Some(REQUEST_TIMEOUT));
        Self { url: format!("http://{address}"), agent: config.build().into() }
    }

    pub fn get(&self, path: &str) -> Result<Vec<u8>> {
        let mut reply = Vec::new();
        receive(self.agent.get(self.url.clone() + path).call()?, &mut reply)?;
        Ok(reply)
    }

    pub fn get_json(&self, path: &str) -> Result<(Value, Timing)> {
        let (request, mut reply) = (self.agent.get(self.url.clone() + path), Vec::new());
        let (compute, wall) = clock(|| receive(request.call()?, &mut reply));
        let timing = Timing { wall, compute: compute? };
        Ok((serde_json::from_slice(&reply)?, timing))
    }

    pub fn post_json(&self, path: &str, body: &Value) -> Result<(Value, Timing)> {
        let mut reply = Vec::new();
        let timing =
            self.post(path, "application/json", body.to_string().as_bytes(), &mut reply)?;
        Ok((serde_json::from_slice(&reply)?, timing))
    }

    /// The caller keeps `reply` between runs, so that its allocation is not timed.
    pub fn post_raw(&self, path: &str, body: &[u8], reply: &mut Vec<u8>) -> Result<Timing> {
        self.post(path, "application/octet-stream", body, reply)
    }

    fn post(&self, path: &str, kind: &str, body: &[u8], reply: &mut Vec<u8>) -> Result<Timing> {
        let request = self.agent.post(self.url.clone() + path).content_type(kind);
        let (compute, wall) = clock(|| receive(request.send(body)?, reply));
        Ok(Timing { wall, compute: compute? })
    }
}

/// Reads the body into `reply`, and gives the seconds of its `Server-Timing`.
fn receive(response: ureq::http::Response<ureq::Body>, reply: &mut Vec<u8>) -> Result<Option<f64>> {
    let (head, body) = response.into_parts();
    reply.clear();
    body.into_reader().read_to_end(reply)?;
    if !head.status.is_success() {
        let problem: Value = serde_json::from_slice(reply).unwrap_or_default();
        let text = |field: &str| problem[field].as_str().unwrap_or(head.status.as_str());
        return Err(format!("{}: {}", text("code"), text("detail")).into());
    }
    Ok(head.headers.get("server-timing").and_then(|header| {
        let (_, rest) = header.to_str().ok()?.split_once("compute;dur=")?;
        Some(rest.split([',', ';']).next()?.parse::<f64>().ok()? / 1e3)
    }))
}
