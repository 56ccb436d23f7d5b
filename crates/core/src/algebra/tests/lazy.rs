//! Parts that are built on first use, while requests come and go.

use std::sync::mpsc;
use std::thread;

use crate::algebra::field::Field;
use crate::algebra::testing::field;
use crate::algebra::{Cache, Cx, ErrorKind, Lazy, Result, Work};

/// Gets a part, with this way to build it.
type Get<'a> = &'a (dyn Fn(Cx<u8>, &dyn Fn(Cx<u8>) -> u32) -> u32 + Sync);

fn check_takeover(get: Get) {
    let field: Field<u8> = field(7);
    let request = |work: &Work, build: &dyn Fn(Cx<u8>) -> u32| -> Result<u32> {
        work.run(|| Ok(get(Cx::new(&field, work), build)))
    };
    let (first, (started, has_started)) = (Work::unlimited(), mpsc::channel());
    thread::scope(|scope| {
        let builder = scope.spawn(|| {
            request(&first, &|cx| {
                started.send(()).unwrap();
                loop {
                    cx.check();
                    thread::yield_now();
                }
            })
        });
        has_started.recv().unwrap();
        let waiter = scope.spawn(|| {
            started.send(()).unwrap();
            request(&Work::unlimited(), &|_| if first.is_cancelled() { 2 } else { 1 })
        });
        has_started.recv().unwrap();

        // A caller that is cancelled while it waits leaves, and disturbs nobody.
        let impatient = Work::unlimited();
        impatient.cancel();
        let left = request(&impatient, &|_| 3);
        let is_waiting = !waiter.is_finished();
        first.cancel();
        assert_eq!(left.unwrap_err().kind, ErrorKind::Cancelled);
        assert!(is_waiting);
        assert_eq!(builder.join().unwrap().unwrap_err().kind, ErrorKind::Cancelled);
        assert_eq!(waiter.join().unwrap().unwrap(), 2);
    });
    assert_eq!(request(&Work::unlimited(), &|_| 4).unwrap(), 2);
}

#[test]
fn a_waiting_caller_takes_over_a_cancelled_build() {
    let lazy = Lazy::default();
    check_takeover(&|cx, build| *lazy.get_or_build(cx, build));
    let cache = Cache::new("a part");
    check_takeover(&|cx, build| *cache.get(cx, 0, |cx| (10, build(cx))));
    assert_eq!(cache.bytes(), 10);
}

#[test]
fn a_cache_at_its_limit_forgets_what_was_used_least_recently() {
    let (field, work) = (field::<u8>(7), Work::unlimited());
    let cache = Cache::with_limit("a part", 30);
    // The value tells which call built it.
    let get = |key: char, bytes: usize, call: u32| {
        *cache.get(Cx::new(&field, &work), key, |_| (bytes, call))
    };
    assert_eq!([get('a', 10, 0), get('b', 10, 1), get('c', 10, 2), get('a', 10, 3)], [0, 1, 2, 0]);
    assert_eq!([get('d', 10, 4), get('a', 10, 5), get('c', 10, 6), get('b', 10, 7)], [4, 0, 2, 7]);
    assert_eq!(cache.bytes(), 30);
    assert_eq!([get('e', 50, 8), get('e', 50, 9)], [8, 8]);
    assert_eq!(cache.bytes(), 50);
    assert_eq!(get('a', 10, 10), 10);
    assert_eq!(cache.bytes(), 10);
}
