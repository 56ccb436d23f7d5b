//! From the text of `--store` to a store.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use etcetera::BaseStrategy;
use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey};
use object_store::local::LocalFileSystem;
use object_store::memory::InMemory;
use object_store::prefix::PrefixStore;
use object_store::{Certificate, ClientOptions, RetryConfig};

use super::{Medium, Store};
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
                let root = create_directory(path).map_err(|error| failed(&error))?;
                let files = LocalFileSystem::new_with_prefix(&root).map_err(|e| failed(&e))?;
                Self::new(files.with_fsync(true), Medium::Directory(root))
            }
            StoreLocation::S3 { bucket, prefix } => {
                let bucket = s3_bucket(bucket).map_err(|error| failed(&error))?;
                let medium = Medium::S3 { reached: false.into() };
                Self::new(PrefixStore::new(bucket, prefix.as_str()), medium)
            }
        })
    }
}

/// Creates the directory, and makes its own name durable too.
fn create_directory(path: &std::path::Path) -> std::io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let missing = path.ancestors().take_while(|path| !path.exists()).count();
    std::fs::create_dir_all(&path)?;
    for parent in path.ancestors().skip(1).take(missing) {
        super::sync_directory(parent)?;
    }
    Ok(path)
}

/// Configured by the usual `AWS_*` variables.
fn s3_bucket(name: &str) -> object_store::Result<AmazonS3> {
    // This fails only where a provider is installed already.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds far faster")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    // The image has no certificate files, so the binary carries the public roots.
    let mut options = ClientOptions::new().with_connect_timeout(Duration::from_secs(2));
    for root in webpki_root_certs::TLS_SERVER_ROOT_CERTS {
        options = options.with_root_certificate(Certificate::from_der(root)?);
    }
    let mut builder =
        AmazonS3Builder::new().with_client_options(options).with_disable_bulk_delete(true);
    // As `from_env` does, which would lose either these options or the variables' own.
    for (name, value) in std::env::vars_os() {
        let name = name.to_string_lossy().to_ascii_lowercase();
        if let (true, Ok(key), Some(value)) =
            (name.starts_with("aws_"), name.parse(), value.to_str())
        {
            let is_endpoint =
                matches!(key, AmazonS3ConfigKey::Endpoint | AmazonS3ConfigKey::S3Endpoint);
            if is_endpoint && value.starts_with("http://") {
                builder = builder.with_allow_http(true);
            }
            builder = builder.with_config(key, value);
        }
    }
    // A client that gets a prompt 503 can try again, or try another replica.
    let retries = RetryConfig {
        max_retries: 2,
        retry_timeout: Duration::from_secs(3),
        ..RetryConfig::default()
    };
    builder.with_bucket_name(name).with_retry(retries).build()
}
