//! Where records are kept: one object, `COLLECTION/ID.json`, for each spec.

mod directory;
mod open;
mod s3;

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use bytes::Bytes;
use futures_util::TryStreamExt;
use futures_util::future::BoxFuture;
use object_store::path::Path;
use object_store::{ObjectStore, ObjectStoreExt};
use parking_lot::Mutex;
use tokio::time::timeout_at;

pub use self::open::StoreLocation;
use super::{Buffer, Error, ErrorCode, Id, Result, Scope};
use crate::algebra::Work;
use crate::algebra::work::Reservation;

/// How long the store may take over one step before it counts as unavailable.
const PATIENCE: Duration = Duration::from_secs(8);
/// A large upload gets a further second for each of these.
const SLOWEST_BYTES_PER_SECOND: usize = 1 << 20;
/// What the memory store spends on a record beside its bytes.
const RECORD_OVERHEAD: usize = 512;

pub struct Store {
    objects: Box<dyn ObjectStore>,
    medium: Medium,
    failures: AtomicU64,
}

enum Medium {
    Memory { budget: Work, held: Mutex<HashMap<Id, Reservation>> },
    Directory(PathBuf),
    S3 { reached: AtomicBool },
}

#[derive(Clone, Copy)]
pub struct Key {
    pub collection: &'static str,
    pub id: Id,
}

impl Key {
    fn path(self) -> Path {
        Path::from(format!("{}/{}.json", self.collection, self.id))
    }
}

impl Store {
    fn new(objects: impl ObjectStore, medium: Medium) -> Self {
        Self { objects: Box::new(objects), medium, failures: AtomicU64::new(0) }
    }

    pub fn failures(&self) -> u64 {
        self.failures.load(Relaxed)
    }

    /// Checks that the directory is there, or that the bucket has answered since start-up.
    pub async fn confirm_present(&self, scope: &Scope) -> Result<()> {
        match &self.medium {
            Medium::S3 { reached } if reached.load(Relaxed) => Ok(()),
            _ => self.probe(scope).await,
        }
    }

    /// Checks that the directory or the bucket is there now. Each miss needs this, as a store that
    /// has vanished answers just as an empty one does.
    async fn probe(&self, scope: &Scope) -> Result<()> {
        match &self.medium {
            Medium::Memory { .. } => {}
            Medium::Directory(root) => {
                let root = root.clone();
                let found = blocking(move || std::fs::read_dir(root).map(drop));
                self.step(scope, 0, Box::pin(found)).await?;
            }
            Medium::S3 { reached } => {
                // Nothing has this prefix, so the answer is short.
                let mut listing = self.objects.list(Some(&Path::from("probe")));
                let first = self.step(scope, 0, Box::pin(listing.try_next())).await?;
                first.ok_or_else(|| self.unavailable("its bucket does not exist"))?;
                reached.store(true, Relaxed);
            }
        }
        Ok(())
    }

    pub async fn contains(&self, key: Key, scope: &Scope) -> Result<bool> {
        let path = key.path();
        let head = self.step(scope, 0, Box::pin(self.objects.head(&path)));
        let found = head.await?.is_some();
        if !found {
            self.probe(scope).await?;
        }
        Ok(found)
    }

    pub async fn get(&self, key: Key, scope: &Scope) -> Result<Option<Buffer>> {
        self.get_start(key, usize::MAX, scope).await
    }

    /// The record, cut off after `limit` bytes.
    pub async fn get_start(&self, key: Key, limit: usize, scope: &Scope) -> Result<Option<Buffer>> {
        let path = key.path();
        let get = self.step(scope, 0, Box::pin(self.objects.get(&path)));
        let Some(object) = get.await? else {
            return self.probe(scope).await.map(|()| None);
        };
        let size = object.meta.size.min(limit as u64) as usize;
        let mut record = Buffer::expecting(size, "the stored record", &scope.budget())?;
        let mut chunks = object.into_stream();
        while record.len() < limit
            && let Some(Some(chunk)) = self.step(scope, 0, Box::pin(chunks.try_next())).await?
        {
            record.push(&chunk[..chunk.len().min(limit - record.len())])?;
        }
        Ok(Some(record))
    }

    /// Returns once the record is on stable storage.
    pub async fn put(&self, key: Key, record: Buffer, scope: &Scope) -> Result<()> {
        let size = record.len();
        let bytes = if let Medium::Memory { budget, held } = &self.medium {
            let mut reservation = budget.reserve(0, "");
            reservation.grow_to(size + RECORD_OVERHEAD, "").map_err(|_| {
                self.unavailable(
                    "specs kept in memory fill their eighth of --memory-mib; delete some",
                )
            })?;
            held.lock().insert(key.id, reservation);
            Bytes::copy_from_slice(&record)
        } else {
            record.into_bytes()
        };
        let path = key.path();
        let put = Box::pin(self.objects.put(&path, bytes.into()));
        let stored = self.step(scope, size, put).await?;
        (stored.map(drop)).ok_or_else(|| self.unavailable("its bucket or directory is gone"))
    }

    /// Says whether there was such a record.
    pub async fn delete(&self, key: Key, scope: &Scope) -> Result<bool> {
        if !self.contains(key, scope).await? {
            return Ok(false);
        }
        let path = key.path();
        let delete = Box::pin(self.objects.delete(&path));
        self.step(scope, 0, delete).await?;
        match &self.medium {
            Medium::Memory { held, .. } => drop(held.lock().remove(&key.id)),
            Medium::Directory(root) => {
                let collection = root.join(key.collection);
                let synced = blocking(move || directory::sync(&collection));
                self.step(scope, 0, Box::pin(synced)).await?;
            }
            Medium::S3 { .. } => {}
        }
        Ok(true)
    }

    /// The first `count` ids above `after`, each with the size of its record.
    pub async fn list(
        &self,
        collection: &'static str,
        after: Option<Id>,
        count: usize,
        scope: &Scope,
    ) -> Result<Vec<(Id, u64)>> {
        self.confirm_present(scope).await?;
        let prefix = Path::from(collection);
        let mut objects = match after.map(|id| Key { collection, id }.path()) {
            Some(offset) => self.objects.list_with_offset(Some(&prefix), &offset),
            None => self.objects.list(Some(&prefix)),
        };
        let sorted = !matches!(self.medium, Medium::Directory(_));
        let mut first = BTreeMap::new();
        while !(sorted && first.len() == count)
            && let Some(Some(object)) = self.step(scope, 0, Box::pin(objects.try_next())).await?
        {
            let name = object.location.filename().unwrap_or_default();
            if let Some(id) = name.strip_suffix(".json").and_then(Id::parse)
                && Some(id) > after
            {
                first.insert(id, object.size);
            }
            if first.len() > count {
                first.pop_last();
            }
        }
        Ok(first.into_iter().collect())
    }

    /// Waits for one operation that moves `bytes`. `None` means that there is no such object.
    async fn step<T>(
        &self,
        scope: &Scope,
        bytes: usize,
        operation: BoxFuture<'_, object_store::Result<T>>,
    ) -> Result<Option<T>> {
        let started = Instant::now();
        let patience = PATIENCE + Duration::from_secs((bytes / SLOWEST_BYTES_PER_SECOND) as u64);
        let deadline = scope.deadline().min(started + patience);
        match timeout_at(deadline.into(), operation).await {
            Ok(Ok(value)) => Ok(Some(value)),
            Ok(Err(object_store::Error::NotFound { .. })) => Ok(None),
            Ok(Err(error)) => Err(self.unavailable(&match self.medium {
                Medium::S3 { .. } => s3::public_cause(&error),
                _ => with_root_cause(&error),
            })),
            Err(_) => {
                let waited = started.elapsed().as_secs_f64();
                Err(self.unavailable(&format!("it gave no answer in {waited:.1} s")))
            }
        }
    }

    fn unavailable(&self, cause: &str) -> Error {
        self.failures.fetch_add(1, Relaxed);
        tracing::warn!(cause, "the store failed");
        ErrorCode::StoreUnavailable.because(format!(
            "the store failed: {cause}. The request is safe to repeat, and short names need no store"
        ))
    }
}

fn causes(error: &object_store::Error) -> impl Iterator<Item = &(dyn std::error::Error + 'static)> {
    std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source())
}

/// The outer error names the operation, and only the innermost says "no space left".
fn with_root_cause(error: &object_store::Error) -> String {
    let (outer, root) = (error.to_string(), causes(error).last().unwrap_or(error).to_string());
    if outer.contains(&root) { outer } else { format!("{outer} ({root})") }
}

async fn blocking(
    call: impl FnOnce() -> std::io::Result<()> + Send + 'static,
) -> object_store::Result<()> {
    let outcome = tokio::task::spawn_blocking(call).await?;
    outcome
        .map_err(|error| object_store::Error::Generic { store: "directory", source: error.into() })
}
