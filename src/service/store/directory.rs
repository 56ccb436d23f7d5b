//! What a directory needs beside its records: durable names, and no leftovers.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io, thread};

use crate::service::Id;

/// A temporary file that is untouched for this long has lost its writer. A younger one may belong
/// to another server on the same directory.
const ABANDONED_AFTER: Duration = Duration::from_secs(300);

/// Creates the directory, and makes its own name durable too.
pub fn create(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let missing = path.ancestors().take_while(|path| !path.exists()).count();
    fs::create_dir_all(&path)?;
    for parent in path.ancestors().skip(1).take(missing) {
        sync(parent)?;
    }
    Ok(path)
}

pub fn sync(path: &Path) -> io::Result<()> {
    if cfg!(unix) {
        fs::File::open(path)?.sync_all()?;
    }
    Ok(())
}

/// Removes the temporary files of killed writers, from now until the process ends.
pub fn keep_swept(root: PathBuf) -> io::Result<()> {
    let sweeper = thread::Builder::new().name("sweeper".to_owned());
    let sweep = move || {
        loop {
            let files = entries(&root).flat_map(|collection| entries(&collection.path()));
            for path in files.filter(is_abandoned).map(|file| file.path()) {
                // Another server may have come first, or the store may be read-only.
                if fs::remove_file(&path).is_ok() {
                    tracing::info!(file = %path.display(), "removed an unfinished write");
                }
            }
            thread::sleep(ABANDONED_AFTER);
        }
    };
    sweeper.spawn(sweep).map(drop)
}

fn entries(directory: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(directory).into_iter().flatten().flatten()
}

/// A record is written as `ID.json#NUMBER`, and then renamed.
fn is_abandoned(file: &fs::DirEntry) -> bool {
    let name = file.file_name();
    let parts = name.to_str().and_then(|name| name.split_once(".json#"));
    let age = || file.metadata().ok()?.modified().ok()?.elapsed().ok();
    parts.is_some_and(|(id, number)| Id::parse(id).is_some() && number.parse::<u64>().is_ok())
        && age().is_some_and(|age| age >= ABANDONED_AFTER)
}
