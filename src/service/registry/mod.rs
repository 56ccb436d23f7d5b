//! Creating, finding, listing and deleting resources of any kind.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use futures_util::{StreamExt, TryStreamExt, stream};
use lru::LruCache;
use parking_lot::Mutex;
use serde_json::value::RawValue;
use tokio::sync::OwnedMutexGuard;
use tokio::time::{timeout, timeout_at};

use super::json::Document;
use super::store::{Key, Store};
use super::{Buffer, Context, Error, ErrorCode, Id, Job, Record, Resource, Result, Scope};

/// How long a cached context is used by id before the store is asked whether it was deleted.
const RECHECK_AFTER: Duration = Duration::from_secs(2);
/// How long that question may hold a request up.
const RECHECK_TIMEOUT: Duration = Duration::from_secs(1);
const ALIASES: NonZeroUsize = NonZeroUsize::new(4096).unwrap();
/// A listing shows the specs of records up to this size.
const LISTED_RECORD_BYTES: u64 = 4096;
/// Reading this far past the expected end shows a longer record, and finds a later one's format.
const RECORD_MARGIN: usize = 64 << 10;

pub struct Registry {
    /// From the hash of a spec as it was given to the id of its normalised form.
    aliases: Mutex<LruCache<Id, Id>>,
    /// Requests take turns to build, store or delete the same thing.
    turns: Mutex<HashMap<Id, Weak<tokio::sync::Mutex<()>>>>,
    builds: AtomicU64,
}

pub struct Created<R> {
    pub context: Arc<Context<R>>,
    pub is_new: bool,
    pub warnings: Vec<String>,
}

pub struct Page {
    pub items: Vec<(Id, Option<Box<RawValue>>)>,
    pub next: Option<Id>,
}

impl Registry {
    pub(super) fn new() -> Self {
        Self {
            aliases: Mutex::new(LruCache::new(ALIASES)),
            turns: Mutex::default(),
            builds: AtomicU64::new(0),
        }
    }

    pub fn builds(&self) -> u64 {
        self.builds.load(Relaxed)
    }
}

fn key<R: Resource>(id: Id) -> Key {
    Key { collection: R::COLLECTION, id }
}

fn not_found<R: Resource>(id: Id) -> Error {
    ErrorCode::NotFound.because(format!(
        "no {} has the id {id}: it was deleted or never created here; POST its spec to /v1/{}",
        R::NOUN,
        R::COLLECTION
    ))
}

impl Scope {
    /// Builds what the JSON in `body` specifies, and keeps its spec: in the store, or else only in
    /// this process.
    pub async fn create<R: Resource>(
        self: &Arc<Self>,
        body: Buffer,
        persist: bool,
    ) -> Result<Created<R>> {
        let read = move |job: &Job| {
            let (spec, warnings) =
                job.untimed(|| R::read_request(&Document::new(&body, job)?, job))?;
            Ok((R::id(&spec), spec, warnings, job.take_held()))
        };
        let (alias, spec, warnings, held) = self.run(read).await?;
        let context =
            self.obtain::<R>(alias, spec).await.map_err(|error| error.noting(&warnings))?;
        drop(held);

        let write =
            |context: &Context<R>, job: &Job| job.untimed(|| Record::write(&context.spec, job));
        let record = self.run_on(context.clone(), Box::new(write)).await?;
        let service = &self.service;
        let store = if persist { &service.store } else { &service.unlisted };
        let (key, _turn) = (key::<R>(context.id), self.turn(context.id).await?);
        let asked = Instant::now();
        // What is there may be damaged, and of any size.
        let known = (store.get_start(key, record.len() + RECORD_MARGIN, self).await?)
            .is_some_and(|old| old[..] == record[..] || Record::later_format(&old).is_some());
        if !known {
            store.put(key, record, self).await?;
        }
        *context.seen_in_store.lock() = Some(asked);
        let is_new = !known;
        Ok(Created { context, is_new, warnings })
    }

    /// The context that an id or a short name stands for, built if need be.
    pub async fn find<R: Resource>(self: &Arc<Self>, name: &str) -> Result<Arc<Context<R>>> {
        let Some(id) = Id::parse(name) else {
            let context = match R::short_name(name) {
                Ok(spec) => self.obtain(R::id(&spec), spec).await,
                Err(error) => Err(error),
            };
            // A pointer would lead into a spec that the request does not hold.
            return context.map_err(|error| Error { pointer: None, ..error });
        };
        match self.service.memory.context(id).filter(recently_seen) {
            Some(context) => Ok(context),
            None => Box::pin(self.load(id)).await,
        }
    }

    pub async fn delete<R: Resource>(self: &Arc<Self>, name: &str) -> Result<()> {
        let id = match Id::parse(name) {
            Some(id) => id,
            None => self.find::<R>(name).await?.id,
        };
        let (service, _turn) = (&self.service, self.turn(id).await?);
        let unlisted = service.unlisted.delete(key::<R>(id), self).await?;
        let stored = service.store.delete(key::<R>(id), self).await;
        // A delete that timed out may yet have happened, so only a plain "no" leaves the context.
        if !unlisted && matches!(stored, Ok(false)) {
            if let Some(context) = service.memory.context::<Context<R>>(id) {
                *context.seen_in_store.lock() = None;
            }
            return Err(not_found::<R>(id));
        }
        service.memory.forget(id);
        stored.map(drop)
    }

    /// Up to `limit` stored resources with ids above `after`, in order.
    pub async fn list<R: Resource>(&self, after: Option<Id>, limit: usize) -> Result<Page> {
        let store = &self.service.store;
        let mut found = store.list(R::COLLECTION, after, limit + 1, self).await?;
        let more = found.len() > limit;
        found.truncate(limit);
        let next = found.last().filter(|_| more).map(|&(id, _)| id);
        let items = stream::iter(found)
            .map(|(id, bytes)| self.listed(store, key::<R>(id), bytes))
            .buffered(16)
            .try_collect()
            .await?;
        Ok(Page { items, next })
    }

    /// A damaged record is listed without its spec, and spoils nothing else.
    async fn listed(
        &self,
        store: &Store,
        key: Key,
        bytes: u64,
    ) -> Result<(Id, Option<Box<RawValue>>)> {
        let record = match bytes {
            ..=LISTED_RECORD_BYTES => store.get(key, self).await?,
            _ => None,
        };
        let spec = record.and_then(|record| Some(Record::parse(&record).ok()?.spec.to_owned()));
        Ok((key.id, spec.filter(|spec| spec.get().starts_with('{'))))
    }

    /// The context of a spec whose hash, as given, is `alias`. One request builds it and the
    /// others wait, off the workers.
    async fn obtain<R: Resource>(
        self: &Arc<Self>,
        alias: Id,
        spec: R::Spec,
    ) -> Result<Arc<Context<R>>> {
        let aliases = &self.service.registry.aliases;
        let cached = || {
            let id = aliases.lock().get(&alias).copied().unwrap_or(alias);
            self.service.memory.context(id)
        };
        if let Some(context) = cached() {
            return Ok(context);
        }
        let build = async {
            let _turn = self.turn(alias).await?;
            if let Some(context) = cached() {
                return Ok(context);
            }
            let memory = self.service.memory.clone();
            let built = self.run(move |job| Context::build(&spec, &memory, job)).await?;
            let context = self.keep(built);
            aliases.lock().put(alias, context.id);
            Ok(context)
        };
        Box::pin(build).await
    }

    async fn load<R: Resource>(self: &Arc<Self>, id: Id) -> Result<Arc<Context<R>>> {
        let (service, key) = (&self.service, key::<R>(id));
        let _turn = self.turn(id).await?;
        let asked = Instant::now();
        if let Some(context) = service.memory.context::<Context<R>>(id) {
            if !recently_seen(&context) {
                self.recheck(&context).await?;
            }
            return Ok(context);
        }
        let record = match service.unlisted.get(key, self).await? {
            Some(record) => record,
            None => (service.store.get(key, self).await)
                .map_err(|error| Record::blame_size::<R>(error, id))?
                .ok_or_else(|| not_found::<R>(id))?,
        };
        let memory = service.memory.clone();
        let build = move |job: &Job| {
            let spec = job.untimed(|| Record::read::<R>(&record, id, job))?;
            let mut context = Context::<R>::build(&spec, &memory, job)?;
            context.id = id;
            Ok(context)
        };
        let context = self.keep(self.run(build).await?);
        *context.seen_in_store.lock() = Some(asked);
        Ok(context)
    }

    /// Asks whether a cached context still has a record. While the store is silent, one that had
    /// a record stays in use: an id fixes its answers, so none can be wrong.
    async fn recheck<R: Resource>(&self, context: &Context<R>) -> Result<()> {
        let (service, key) = (&self.service, key::<R>(context.id));
        let exists = async {
            Ok(service.unlisted.contains(key, self).await?
                || service.store.contains(key, self).await?)
        };
        let asked = Instant::now();
        let had_record = context.seen_in_store.lock().is_some();
        let seen = if had_record {
            match timeout(RECHECK_TIMEOUT, exists).await {
                Ok(Ok::<_, Error>(exists)) => exists.then_some(asked),
                _ => Some(Instant::now()),
            }
        } else {
            exists.await?.then_some(asked)
        };
        *context.seen_in_store.lock() = seen;
        if seen.is_none() && had_record {
            service.memory.forget(context.id);
        }
        seen.map(drop).ok_or_else(|| not_found::<R>(context.id))
    }

    fn keep<R: Resource>(&self, built: Context<R>) -> Arc<Context<R>> {
        let service = &self.service;
        service.registry.builds.fetch_add(1, Relaxed);
        let (id, bytes) = (built.id, built.charged());
        service.memory.keep(id, built, bytes)
    }

    async fn turn(&self, id: Id) -> Result<OwnedMutexGuard<()>> {
        let queue = {
            let mut turns = self.service.registry.turns.lock();
            turns.get(&id).and_then(Weak::upgrade).unwrap_or_else(|| {
                turns.retain(|_, queue| queue.strong_count() > 0);
                let queue = Arc::default();
                turns.insert(id, Arc::downgrade(&queue));
                queue
            })
        };
        let turn = timeout_at(self.deadline().into(), queue.lock_owned()).await;
        turn.map_err(|_| self.out_of_time())
    }
}

fn recently_seen<R>(context: &Arc<Context<R>>) -> bool {
    let seen = *context.seen_in_store.lock();
    seen.is_some_and(|seen| seen.elapsed() < RECHECK_AFTER)
}

#[cfg(test)]
mod tests;
