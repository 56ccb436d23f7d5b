use std::sync::atomic::AtomicBool;

use super::*;
use crate::algebra::Work;
use crate::service::testing::until;
use crate::service::{Buffer, CanonicalText, Service, json};

static STARTED: AtomicBool = AtomicBool::new(false);
static CAN_FINISH: AtomicBool = AtomicBool::new(false);

/// A build that starts before `CAN_FINISH` is set runs until it is cancelled.
struct Stubborn;

impl Resource for Stubborn {
    type Spec = u8;
    const COLLECTION: &str = "tests";
    const NOUN: &str = "test";

    fn read_spec(_: &Document) -> Result<u8> {
        Ok(0)
    }

    fn write_spec(spec: &u8, job: &Job) -> Result<Buffer> {
        json::write(spec, job)
    }

    fn short_name(_: &str) -> Result<u8> {
        Ok(0)
    }

    fn write_canonical(_: &u8, _: &mut CanonicalText) {}

    fn build(&spec: &u8, work: &Work) -> Result<(Self, u8)> {
        if !CAN_FINISH.load(Relaxed) {
            let _held = work.reserve(1 << 20, "a test");
            STARTED.store(true, Relaxed);
            loop {
                work.check();
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        Ok((Self, spec))
    }

    fn bytes(&self) -> usize {
        0
    }
}

#[tokio::test]
async fn one_waiting_request_takes_over_a_cancelled_build_and_the_rest_share_it() {
    let service = Service::for_tests();
    let request = || {
        let scope = Scope::new(&service);
        tokio::spawn(async move { scope.find::<Stubborn>("name").await.unwrap() })
    };
    let first = request();
    until(|| STARTED.load(Relaxed)).await;
    let (second, third) = (request(), request());
    let in_turn = || service.registry.turns.lock().values().map(Weak::strong_count).sum::<usize>();
    until(|| in_turn() == 3).await;
    assert_eq!(service.registry.builds(), 0);

    CAN_FINISH.store(true, Relaxed);
    first.abort();
    assert!(Arc::ptr_eq(&second.await.unwrap(), &third.await.unwrap()));
    assert_eq!(service.registry.builds(), 1);
    // The first build has stopped, and given its memory back.
    until(|| service.memory.usage().used == service.memory.usage().context_bytes).await;
}
