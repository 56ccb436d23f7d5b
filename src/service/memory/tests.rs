use super::*;
use crate::algebra::{ErrorKind, Work};

/// Counts its purges, and reports the resident memory that the test sets.
#[derive(Default)]
pub struct FakeAllocator {
    resident: AtomicUsize,
    purges: AtomicUsize,
}

impl FakeAllocator {
    pub fn leaked() -> &'static Self {
        Box::leak(Box::default())
    }
}

impl Allocator for FakeAllocator {
    fn resident_bytes(&self) -> Option<usize> {
        Some(self.resident.load(Relaxed))
    }

    fn purge(&self) {
        self.purges.fetch_add(1, Relaxed);
    }
}

pub fn budget(limit: usize) -> Arc<Memory> {
    Arc::new(Memory::new(limit, FakeAllocator::leaked()))
}

pub fn request(memory: &Arc<Memory>) -> Work {
    Work::unlimited().with_memory(Account::new(memory, memory.limit))
}

struct Context {
    id: Id,
    bytes: AtomicUsize,
    weight: Weight,
}

impl Growing for Context {
    fn charge(&self) -> usize {
        self.weight.set(self.id, self.bytes.load(Relaxed));
        self.weight.bytes()
    }
}

fn id(number: u8) -> Id {
    Id::parse(&format!("{number:032}")).unwrap()
}

fn cache(memory: &Arc<Memory>, number: u8, bytes: usize) -> Arc<Context> {
    let (id, weight) = (id(number), Weight::new(memory, bytes));
    memory.keep(id, Context { id, bytes: bytes.into(), weight }, bytes)
}

fn cached(memory: &Memory) -> Vec<u8> {
    (0..10).filter(|&number| memory.context::<Context>(id(number)).is_some()).collect()
}

fn refusal(work: &Work, bytes: usize) -> ErrorKind {
    work.reserve(0, "").grow_to(bytes, "more").unwrap_err().kind
}

#[test]
fn the_least_recently_used_idle_context_goes_first() {
    let memory = budget(1000);
    let _in_use = cache(&memory, 0, 100);
    for number in 1..4 {
        cache(&memory, number, 100);
    }
    memory.context::<Context>(id(1));
    cache(&memory, 4, 150);
    assert_eq!(cached(&memory), [0, 1, 3, 4]);
    assert_eq!(memory.usage().used, 450);
}

#[test]
fn work_evicts_contexts_and_tells_busy_from_impossible() {
    let memory = budget(1000);
    cache(&memory, 0, 400);
    memory.keep_spare(vec![0; 60]);
    assert_eq!(memory.usage().used, 460);
    let first = request(&memory);
    let held = first.reserve(800, "a test");
    assert!(cached(&memory).is_empty());
    assert_eq!(refusal(&first, 300), ErrorKind::TooExpensive);
    assert_eq!(refusal(&request(&memory), 300), ErrorKind::Overloaded);
    drop(held);
    assert_eq!(memory.usage().used, 0);
}

#[test]
fn a_context_counts_until_its_last_request_ends() {
    let memory = budget(1000);
    let deleted = cache(&memory, 0, 50);
    memory.forget(id(0));
    let too_large_to_keep = cache(&memory, 1, 900);
    assert!(cached(&memory).is_empty());
    assert_eq!(refusal(&request(&memory), 100), ErrorKind::Overloaded);
    drop((deleted, too_large_to_keep));
    assert_eq!(memory.usage().used, 0);
}

#[test]
fn a_part_counts_as_soon_as_it_is_built() {
    let memory = budget(1000);
    cache(&memory, 0, 300);
    let (context, account) = (cache(&memory, 1, 100), Account::new(&memory, 1000));
    account.pin_context(Arc::<Context>::downgrade(&context), 100);
    let work = Work::unlimited().with_memory(account);
    context.bytes.store(700, Relaxed);
    work.context_grew();
    assert_eq!((cached(&memory), memory.usage().used), (vec![1], 700));
    assert_eq!(refusal(&work, 400), ErrorKind::TooExpensive);
}

#[test]
fn freed_pages_are_purged_only_when_work_needs_their_room() {
    let allocator = FakeAllocator::leaked();
    let memory = Arc::new(Memory::new(1600, allocator));
    let (work, purges) = (request(&memory), || allocator.purges.load(Relaxed));
    cache(&memory, 0, 700);
    // The same pages serve every time.
    allocator.resident.store(700 + 300, Relaxed);
    for _ in 0..100 {
        drop(work.reserve(300, "a test"));
    }
    assert_eq!(purges(), 0);

    // They may be in pieces too small for this.
    let _large = work.reserve(890, "a test");
    assert_eq!(purges(), 1);
    // A full budget purges after every few steps, not after each.
    for _ in 0..20 {
        drop(work.reserve(10, "a test"));
    }
    assert_eq!(purges(), 4);
}

#[test]
fn an_evicted_context_is_purged_before_its_room_is_used() {
    let allocator = FakeAllocator::leaked();
    let memory = Arc::new(Memory::new(1600, allocator));
    cache(&memory, 0, 700);
    allocator.resident.store(700, Relaxed);
    let _held = request(&memory).reserve(1500, "a test");
    assert_eq!((cached(&memory).len(), allocator.purges.load(Relaxed)), (0, 1));
}

#[test]
fn what_a_buffer_outgrows_is_purged_before_it_fills_its_new_room() {
    let allocator = FakeAllocator::leaked();
    let memory = Arc::new(Memory::new(1600, allocator));
    allocator.resident.store(1400, Relaxed);
    let mut buffer = crate::service::Buffer::with_capacity(600, "a test", &request(&memory));
    buffer.push(&[0; 700]).unwrap();
    assert_eq!((memory.usage().used, allocator.purges.load(Relaxed)), (1400, 1));
}
