use std::sync::atomic::AtomicBool;

use tokio::task::JoinHandle;

use super::*;
use crate::service::memory::tests::budget;
use crate::service::testing::until;

fn allowance(seconds: f64) -> Allowance {
    Allowance {
        deadline: Instant::now() + Duration::from_secs_f64(seconds),
        account: Account::new(&budget(1000), 1000),
    }
}

async fn run<T: Send + 'static>(
    workers: &Workers,
    allowance: Allowance,
    mut job: impl FnMut(&Work) -> Result<T> + Send + 'static,
) -> Option<Result<T>> {
    let outcome = workers.run(allowance, Box::new(move |work, _| Ok(Box::new(job(work)?)))).await;
    Some(outcome?.map(|output| *output.downcast().unwrap()))
}

fn spin_until(released: &AtomicBool, work: &Work) {
    while !released.load(Relaxed) {
        work.check();
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A job that runs until `released`, and then says how often it was started.
fn long_job(workers: &Arc<Workers>, released: &Arc<AtomicBool>) -> JoinHandle<usize> {
    let (workers, released) = (workers.clone(), released.clone());
    let mut starts = 0;
    let job = move |work: &Work| {
        starts += 1;
        spin_until(&released, work);
        Ok(starts)
    };
    tokio::spawn(async move { run(&workers, allowance(60.0), job).await.unwrap().unwrap() })
}

#[tokio::test]
async fn a_cheap_job_passes_long_ones_and_they_still_finish() {
    let (workers, released) = (Workers::start(1, 8).unwrap(), Arc::default());
    let first = long_job(&workers, &released);
    until(|| workers.running() == 1).await;
    let second = long_job(&workers, &released);
    until(|| workers.waiting.lock().iter().any(|task| !task.untried)).await;
    let cheap = run(&workers, allowance(30.0), |_| Ok(7)).await;
    assert_eq!(cheap.unwrap().unwrap(), 7);
    released.store(true, Relaxed);
    assert_eq!((first.await.unwrap(), second.await.unwrap()), (1, 2));
}

#[tokio::test]
async fn a_full_queue_refuses_until_a_client_leaves() {
    let (workers, released) = (Workers::start(1, 1).unwrap(), Arc::default());
    let jobs = [long_job(&workers, &released), long_job(&workers, &released)];
    until(|| workers.admitted.load(Relaxed) == 2).await;
    let refused = run(&workers, allowance(30.0), |_| Ok(())).await;
    assert_eq!(refused.unwrap().unwrap_err().code, ErrorCode::Overloaded);
    jobs.iter().for_each(JoinHandle::abort);
    until(|| workers.admitted.load(Relaxed) + workers.running() + workers.waiting() == 0).await;
    run(&workers, allowance(30.0), |_| Ok(())).await.unwrap().unwrap();
}

#[tokio::test]
async fn the_deadline_stops_a_job() {
    let workers = Workers::start(1, 0).unwrap();
    let endless = |work: &Work| {
        spin_until(&AtomicBool::new(false), work);
        Ok(())
    };
    assert!(run(&workers, allowance(0.05), endless).await.is_none());
    until(|| workers.running() == 0).await;
}

#[tokio::test]
async fn a_panic_fails_one_job() {
    let workers = Workers::start(1, 0).unwrap();
    let failed = run::<()>(&workers, allowance(30.0), |_| panic!("a test")).await;
    assert_eq!(failed.unwrap().unwrap_err().code, ErrorCode::Internal);
    // A trial may get there first, but the worker must have survived.
    let turn = || workers.run(allowance(30.0), Box::new(|_, turn| Ok(Box::new(turn))));
    let on_worker =
        async { while turn().await.unwrap().unwrap().downcast_ref() != Some(&Turn::Worker) {} };
    timeout(Duration::from_secs(30), on_worker).await.unwrap();
}

#[tokio::test]
async fn one_job_spreads_over_several_threads() {
    let workers = Workers::start(2, 0).unwrap();
    // Each half waits for the other, so one thread could never finish. Another test may hold the
    // pool for a moment, hence the retries.
    let meet = |work: &Work| {
        let arrived = AtomicUsize::new(0);
        let met = work.map(0..2, |_| {
            arrived.fetch_add(1, Relaxed);
            (0..500).any(|_| {
                std::thread::sleep(Duration::from_millis(1));
                arrived.load(Relaxed) == 2
            })
        });
        met == [true, true]
    };
    let job = move |work: &Work| Ok((0..40).any(|_| meet(work)));
    assert!(run(&workers, allowance(60.0), job).await.unwrap().unwrap());
}

#[tokio::test]
async fn a_thread_on_standby_is_let_go_however_the_job_ends() {
    let workers = Workers::start(2, 0).unwrap();
    let job = |work: &Work| {
        let sum = work.with_standby(1e9, |work| work.map(1..=4, |i| i * i).iter().sum::<u32>());
        let cancelled = work.run(|| {
            work.with_standby(1e9, |work| {
                work.cancel();
                work.check();
                Ok::<_, crate::algebra::Error>(())
            })
        });
        Ok((sum, cancelled.is_err()))
    };
    assert_eq!(run(&workers, allowance(60.0), job).await.unwrap().unwrap(), (30, true));
}
