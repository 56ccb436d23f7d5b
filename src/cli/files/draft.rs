//! A file that takes its name only once it is whole and on the disk.
//!
//! On Linux it has no name at all until then, so even a killed process leaves nothing behind.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use agcodes::operations::files::Source;
use tempfile::TempPath;

use super::disk::{Disk, directory_of, failed_to};
use super::with_suffix;

const HIDDEN_PREFIX: &str = ".agcodes-";

pub struct Draft {
    /// Its path is the one that it is meant for.
    disk: Disk,
    /// Its name meanwhile, if it needs one.
    hidden: Option<TempPath>,
}

impl Draft {
    pub fn new(target: &Path, size: u64) -> io::Result<Self> {
        let create = || {
            let (file, hidden) = match nameless::create(directory_of(target)) {
                Some(file) => (file, None),
                None => {
                    let (file, path) =
                        hidden_file().tempfile_in(directory_of(target))?.into_parts();
                    (file, Some(path))
                }
            };
            Ok(Self { disk: Disk::sized(file, size, target)?, hidden })
        };
        create().map_err(failed_to("write", target))
    }

    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// Gives it the owner and the permissions of `model`, and waits for the disk.
    pub fn finish_like(&self, model: &Disk) -> io::Result<()> {
        self.finish(model, model.metadata.permissions())
    }

    /// The same, but nobody may run it. A parity tells much of its file, so it is as private.
    pub fn finish_as_parity_of(&self, file: &Disk) -> io::Result<()> {
        let permissions = file.metadata.permissions();
        #[cfg(unix)]
        let permissions = {
            use std::os::unix::fs::PermissionsExt;
            Permissions::from_mode(permissions.mode() & 0o666)
        };
        self.finish(file, permissions)
    }

    fn finish(&self, model: &Disk, permissions: Permissions) -> io::Result<()> {
        // Only root may give a file away, and some file systems have neither owners nor modes.
        let _ = self.disk.file.set_permissions(take_owner(&self.disk.file, model, permissions));
        self.disk.file.sync_all().map_err(failed_to("write", &self.disk.path))
    }

    /// Takes its name, unless a file has it.
    pub fn publish(self) -> io::Result<()> {
        let target = self.disk.path;
        let named = match self.hidden {
            Some(hidden) => hidden.persist_noclobber(&target).map_err(|error| error.error),
            None => nameless::link(&self.disk.file, &target),
        };
        named.map_err(failed_to("write", &target))?;
        sync_directory(&target)
    }

    /// Takes its name from any file that has it.
    pub fn replace(self) -> io::Result<()> {
        let (hidden, target) = self.into_hidden()?;
        rename(hidden, &target)?;
        sync_directory(&target)
    }

    /// Only a name can replace another at a stroke.
    fn into_hidden(self) -> io::Result<(TempPath, PathBuf)> {
        let Disk { file, path: target, .. } = self.disk;
        let link = || hidden_file().make_in(directory_of(&target), |to| nameless::link(&file, to));
        let hidden = match self.hidden {
            Some(hidden) => hidden,
            None => link().map_err(failed_to("write", &target))?.into_temp_path(),
        };
        Ok((hidden, target))
    }
}

/// Puts finished drafts in place, and returns where the files that they replace are kept. All that
/// needs room on the disk comes before the first is replaced.
pub fn replace_keeping(drafts: Vec<Draft>) -> io::Result<Vec<PathBuf>> {
    let mut spares = Vec::new();
    for draft in &drafts {
        spares.push(Spare::of(&draft.disk.path)?);
    }
    let hidden = drafts.into_iter().map(Draft::into_hidden).collect::<io::Result<Vec<_>>>()?;
    let (mut kept, mut targets) = (Vec::new(), Vec::new());
    for ((hidden, target), mut spare) in hidden.into_iter().zip(spares) {
        rename(hidden, &target)?;
        kept.extend(spare.0.take());
        targets.push(target);
    }
    targets.iter().try_for_each(|target| sync_directory(target))?;
    Ok(kept)
}

/// A second name for a file that is about to be replaced. It goes again if that comes to nothing.
struct Spare(Option<PathBuf>);

impl Spare {
    /// Takes the first that is free of FILE.damaged, FILE.damaged.2, and so on.
    fn of(path: &Path) -> io::Result<Self> {
        if path.symlink_metadata().is_err() {
            return Ok(Self(None));
        }
        let (mut name, mut number) = (with_suffix(path, ".damaged"), 1);
        while name.symlink_metadata().is_ok() {
            number += 1;
            name = with_suffix(path, &format!(".damaged.{number}"));
        }
        match fs::hard_link(path, &name) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => copy(path, &name)?,
            linked => linked.map_err(failed_to("write", &name))?,
        }
        let spare = Self(Some(name));
        sync_directory(path).map(|()| spare)
    }
}

impl Drop for Spare {
    fn drop(&mut self) {
        if let Some(name) = &self.0 {
            let _ = fs::remove_file(name);
        }
    }
}

/// For a file system without hard links, such as a memory card's.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let original = Disk::open(from)?;
    let draft = Draft::new(to, original.size())?;
    io::copy(&mut &original.file, &mut &draft.disk.file).map_err(failed_to("write", to))?;
    draft.finish_like(&original)?;
    draft.publish()
}

fn hidden_file() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(HIDDEN_PREFIX);
    builder
}

fn rename(hidden: TempPath, target: &Path) -> io::Result<()> {
    hidden.persist(target).map_err(|error| failed_to("replace", target)(error.error))
}

/// Makes the name of `file` durable, where the system has a way.
fn sync_directory(file: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    let directory = directory_of(file);
    match File::open(directory).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        synced => synced.map_err(failed_to("write", directory)),
    }
}

/// Gives `file` the owner and the group of `model` as far as it may, and returns `permissions`
/// without those that would then go to somebody else.
#[cfg(unix)]
fn take_owner(file: &File, model: &Disk, permissions: Permissions) -> Permissions {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let mut mode = permissions.mode();
    if fchown(file, None, Some(model.metadata.gid())).is_err() {
        // The new group gets no more than everybody has.
        mode &= !0o2070 | (mode & 0o007) << 3;
    }
    if fchown(file, Some(model.metadata.uid()), None).is_err() {
        mode &= !0o4000;
    }
    Permissions::from_mode(mode)
}

#[cfg(not(unix))]
fn take_owner(_: &File, _: &Disk, permissions: Permissions) -> Permissions {
    permissions
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// None where the file system has no such files, or /proc is not there to name them later.
    pub fn create(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::RUSR | Mode::WUSR).ok()?);
        handle(&file).exists().then_some(file)
    }

    /// Fails if the name is taken.
    pub fn link(file: &File, to: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, to, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
