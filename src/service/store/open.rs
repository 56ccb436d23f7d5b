//! From the text of `--store` to a store.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use etcetera::BaseStrategy;
use object_store::local::LocalFileSystem;
use object_store::memory::InMemory;
use object_store::prefix::PrefixStore;

use super::{Medium, Store, directory, s3};
use crate::algebra::Work;
use crate::service::memory::{Account, Memory};

#[derive(Clone, Debug, PartialEq)]
pub enum StoreLocation {
    Memory,
    Directory(PathBuf),
    S3 { bucket: String, prefix: String },
}

impl StoreLocation {
    pub fn data_directory() -> Result<Self, String> {
        let base = etcetera::choose_base_strategy().map_err(|error| {
            format!("there is no data directory ({error}); give --store a directory or `memory`")
        })?;
        Ok(Self::Directory(base.data_dir().join("agcodes")))
    }
}

impl FromStr for StoreLocation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once("://") {
            None if text == "memory" => Ok(Self::Memory),
            None if !text.is_empty() => Ok(Self::Directory(text.into())),
            Some(("file", path)) if !path.is_empty() => Ok(Self::Directory(path.into())),
            Some(("s3", rest)) if !rest.is_empty() && !rest.starts_with('/') => {
                let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
                Ok(Self::S3 {
                    bucket: bucket.to_owned(),
                    prefix: prefix.trim_matches('/').to_owned(),
                })
            }
            _ => Err("give a directory, `s3://bucket/prefix` or `memory`".to_owned()),
        }
    }
}

impl std::fmt::Display for StoreLocation {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Memory => write!(out, "memory"),
            Self::Directory(path) => write!(out, "{}", path.display()),
            Self::S3 { bucket, prefix } => write!(out, "s3://{bucket}/{prefix}"),
        }
    }
}

impl Store {
    pub fn open(location: &StoreLocation, memory: &Arc<Memory>) -> Result<Self, String> {
        let failed = |cause: &dyn std::fmt::Display| {
            format!("cannot open the store at {location}: {cause}; mend that, or change --store")
        };
        Ok(match location {
            StoreLocation::Memory => {
                // Records cannot be evicted, so they get only a part of the budget.
                let account = Account::new(memory, memory.limit() / 8);
                let medium = Medium::Memory {
                    budget: Work::unlimited().with_memory(account),
                    held: Default::default(),
                };
                Self::new(InMemory::new(), medium)
            }
            StoreLocation::Directory(path) => {
                let root = directory::create(path).map_err(|error| failed(&error))?;
                let files = LocalFileSystem::new_with_prefix(&root).map_err(|e| failed(&e))?;
                directory::keep_swept(root.clone()).map_err(|error| failed(&error))?;
                Self::new(files.with_fsync(true), Medium::Directory(root))
            }
            StoreLocation::S3 { bucket, prefix } => {
                let bucket = s3::bucket(bucket).map_err(|error| failed(&error))?;
                let medium = Medium::S3 { reached: false.into() };
                Self::new(PrefixStore::new(bucket, prefix.as_str()), medium)
            }
        })
    }
}
