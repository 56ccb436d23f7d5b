//! Prometheus metrics. No label holds anything that a client wrote.

use std::time::Duration;

use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::service::Service;

pub const MEDIA_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Outcome {
    route: String,
    method: &'static str,
    status: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Route {
    route: String,
}

pub struct Metrics {
    requests: Family<Outcome, Counter>,
    durations: Family<Route, Histogram>,
    compute: Counter<f64>,
}

impl Metrics {
    pub fn new() -> Self {
        // From 100 µs to 105 s.
        let histogram = || Histogram::new(exponential_buckets(1e-4, 4.0, 11));
        Self {
            requests: Family::default(),
            durations: Family::new_with_constructor(histogram),
            compute: Counter::default(),
        }
    }

    pub fn observe(
        &self,
        route: &str,
        method: &'static str,
        status: u16,
        elapsed: Duration,
        compute: Option<Duration>,
    ) {
        let labels = Route { route: route.to_owned() };
        (self.durations.get_or_create(&labels)).observe(elapsed.as_secs_f64());
        let outcome = Outcome { route: labels.route, method, status };
        self.requests.get_or_create(&outcome).inc();
        if let Some(compute) = compute {
            self.compute.inc_by(compute.as_secs_f64());
        }
    }

    pub fn render(&self, service: &Service) -> String {
        let mut registry = Registry::with_prefix("agcodes");
        registry.register("requests", "Requests answered", self.requests.clone());
        let help = "Time from the arrival of a request's head until its reply begins";
        registry.register("request_duration_seconds", help, self.durations.clone());
        let help = "The sum of Server-Timing";
        registry.register("compute_seconds", help, self.compute.clone());

        let (memory, workers) = (service.memory.usage(), &service.workers);
        for (name, help, value) in [
            ("jobs_running", "Jobs on a worker", workers.running()),
            ("jobs_waiting", "Jobs in the queue", workers.waiting()),
            ("memory_limit_bytes", "The memory budget", memory.limit),
            ("memory_used_bytes", "The budget in use", memory.used),
            ("contexts", "Contexts in the cache", memory.contexts),
            ("context_bytes", "Their weight", memory.context_bytes),
            ("spare_bytes", "Buffers kept for reuse", memory.spare_bytes),
        ] {
            registry.register(name, help, ConstGauge::new(value as i64));
        }
        let (builds, failures) = (service.registry.builds(), service.store.failures());
        for (name, help, value) in [
            ("context_builds", "Contexts built", builds),
            ("context_evictions", "Contexts evicted", memory.evictions),
            ("store_failures", "Failed store operations", failures),
        ] {
            registry.register(name, help, ConstCounter::new(value));
        }

        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &registry)
            .expect("a string accepts every write");
        text
    }
}
