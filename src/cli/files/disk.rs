//! A file on a disk, as a source and a sink.

use std::fs::{self, File, Metadata};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use agcodes::operations::files::{Sink, Source};

pub struct Disk {
    pub file: File,
    /// As it was when it was opened.
    pub metadata: Metadata,
    /// For messages.
    pub path: PathBuf,
}

/// Says what could not be done to which file.
pub fn failed_to<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> io::Error + 'a {
    move |error| io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", path.display()))
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a symbolic link leads to. Any other path stays as the user wrote it.
pub fn behind_link(path: &Path) -> PathBuf {
    let resolved = path.is_symlink().then(|| fs::canonicalize(path).ok());
    resolved.flatten().unwrap_or_else(|| path.to_owned())
}

impl Disk {
    pub fn open(path: &Path) -> io::Result<Self> {
        // To open a pipe would wait for its writer.
        let open = || match fs::metadata(path)?.is_file() {
            true => Self::new(File::open(path)?, path),
            false => Err(io::Error::other("it is not a regular file")),
        };
        open().map_err(failed_to("read", path))
    }

    fn new(file: File, path: &Path) -> io::Result<Self> {
        Ok(Self { metadata: file.metadata()?, file, path: path.to_owned() })
    }

    /// A new `file`, made `size` bytes long. Those that are not written take no room.
    pub fn sized(file: File, size: u64, path: &Path) -> io::Result<Self> {
        file.set_len(size)?;
        Self::new(file, path)
    }

    /// One with no name.
    pub fn scratch(directory: &Path, size: u64) -> io::Result<Self> {
        let name = directory.join("(a temporary file)");
        let file = tempfile::tempfile_in(directory);
        file.and_then(|file| Self::sized(file, size, &name)).map_err(failed_to("write", &name))
    }

    pub fn touch(path: &Path) -> io::Result<()> {
        File::options().read(true).write(cfg!(windows)).open(path)?.set_modified(SystemTime::now())
    }

    pub fn name(&self) -> std::path::Display<'_> {
        self.path.display()
    }

    pub fn is_newer(&self, other: &Self) -> bool {
        self.metadata.modified().ok() > other.metadata.modified().ok()
    }

    /// Whether its path still leads to a file of that size and time.
    pub fn is_unchanged(&self) -> io::Result<bool> {
        let now = fs::metadata(&self.path).map_err(failed_to("read", &self.path))?;
        Ok(now.len() == self.size() && now.modified().ok() == self.metadata.modified().ok())
    }
}

impl Source for Disk {
    fn size(&self) -> u64 {
        self.metadata.len()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.file.read_exact_at(buffer, offset).map_err(failed_to("read", &self.path))
    }
}

impl Sink for Disk {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all_at(bytes, offset).map_err(failed_to("write", &self.path))
    }
}

/// What the standard library has only for Unix.
#[cfg(windows)]
trait FileExt: std::os::windows::fs::FileExt {
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        match self.seek_read(buffer, offset)? {
            count if count == buffer.len() => Ok(()),
            0 => Err(io::ErrorKind::UnexpectedEof.into()),
            count => self.read_exact_at(&mut buffer[count..], offset + count as u64),
        }
    }

    fn write_all_at(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        match self.seek_write(bytes, offset)? {
            count if count == bytes.len() => Ok(()),
            0 => Err(io::ErrorKind::WriteZero.into()),
            count => self.write_all_at(&bytes[count..], offset + count as u64),
        }
    }
}

#[cfg(windows)]
impl FileExt for File {}
