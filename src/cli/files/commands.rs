//! Each command, on one file.

use std::io;
use std::path::Path;

use agcodes::operations::files::{
    self, Examination, Failure, Layout, Memory, Overhead, Repair, Source, Task,
};

use super::disk::{Disk, behind_link, directory_of};
use super::draft::{Draft, replace_keeping};
use super::salvage::Salvaged;
use super::terminal::{self, Bar};
use super::{Outcome, Status, parity_of};

/// The largest file whose repair `verify` tries without a disk.
const MOST_IN_MEMORY: u64 = 64 << 20;

/// A message for the user.
pub struct Refusal(pub String);

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self(match failure {
            Failure::Io(_) | Failure::Interrupted(_) | Failure::Changed => failure.to_string(),
            _ => format!("cannot be repaired: {failure}"),
        })
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self(error.to_string())
    }
}

type Result<T> = std::result::Result<T, Refusal>;

pub fn protect(path: &Path, overhead: Overhead, force: bool, task: Task) -> Result<Outcome> {
    let (file, target) = (Disk::open(path)?, parity_of(path));
    if !force && target.symlink_metadata().is_ok() {
        let target = target.display();
        return Err(Refusal(format!(
            "{target} exists; `verify` checks it, and --force replaces it"
        )));
    }
    let layout = Layout::plan(file.size(), overhead);
    let parity = Draft::new(&target, layout.parity_bytes())?;
    files::protect(&file, layout, parity.disk(), task)?;
    parity.finish_as_parity_of(&file)?;
    unchanged(&file)?;
    if force { parity.replace() } else { parity.publish() }?;
    Ok(Outcome { status: Status::Sound, summary: vec![terminal::protection(&target, &layout)] })
}

pub fn verify(path: &Path, task: Task, bar: &Bar) -> Result<Outcome> {
    let pair = Pair::open(path)?;
    let Some(mut found) = pair.examine(false, task, bar)? else {
        return Ok(intact());
    };
    let mut summary = Vec::new();
    if !pair.has_intact_file(&found) {
        let repair = rehearse(&mut found, path)?;
        summary.push(format!("can be repaired: {}", terminal::damage(&repair)));
    }
    if !pair.has_intact_parity(&found) {
        summary.push(format!("its parity can be repaired: {}", terminal::parity_damage(&found)));
    }
    Ok(Outcome { status: Status::Repairable, summary })
}

/// Tries the file's own disk before the temporary directory, which is often in memory.
fn rehearse(found: &mut Examination, path: &Path) -> files::Result<Repair> {
    let length = found.length()?;
    if length <= MOST_IN_MEMORY {
        return found.rehearse(&Memory::new(&mut vec![0; length as usize]));
    }
    let mut rehearse_in = |directory: &Path| found.rehearse(&Disk::scratch(directory, length)?);
    match rehearse_in(directory_of(path)) {
        Err(Failure::Io(_)) => rehearse_in(&std::env::temp_dir()),
        outcome => outcome,
    }
}

pub fn repair(path: &Path, force: bool, task: Task, bar: &Bar) -> Result<Outcome> {
    let pair = Pair::open(path)?;
    let Some(mut found) = pair.examine(force, task, bar)? else {
        return Ok(intact());
    };
    let (mut file, mut parity, mut summary) = (None, None, Vec::new());
    let (old_file, old_parity) = (pair.file.as_ref().map(|file| &file.source), &pair.parity.source);
    if !pair.has_intact_file(&found) {
        let draft = file.insert(Draft::new(&behind_link(path), found.length()?)?);
        let repair = found.restore(draft.disk())?;
        draft.finish_like(old_file.unwrap_or(old_parity))?;
        summary.push(format!("repaired: {}", terminal::damage(&repair)));
    }
    if !pair.has_intact_parity(&found) {
        let size = found.header.layout.parity_bytes();
        let draft = parity.insert(Draft::new(&behind_link(&parity_of(path)), size)?);
        let original = file.as_ref().map_or(pair.file(), |file| file.disk());
        files::rewrite_parity(original, &found.header, draft.disk(), task)?;
        draft.finish_like(old_parity)?;
        summary.push(format!("repaired its parity: {}", terminal::parity_damage(&found)));
    }
    old_file.into_iter().chain([old_parity]).try_for_each(unchanged)?;
    let keeps_parity = parity.is_none();
    // Windows replaces no file that is open.
    drop(found);
    drop(pair);
    for kept in replace_keeping(file.into_iter().chain(parity).collect())? {
        summary.push(format!("kept the damaged copy as {}", kept.display()));
    }
    if keeps_parity {
        // Or the repaired file would look edited from now on. The repair stands without it.
        let _ = Disk::touch(&parity_of(path));
    }
    Ok(Outcome { status: Status::Sound, summary })
}

fn intact() -> Outcome {
    Outcome { status: Status::Sound, summary: vec!["intact".to_owned()] }
}

fn unchanged(file: &Disk) -> Result<()> {
    match file.is_unchanged()? {
        true => Ok(()),
        false => Err(Refusal(format!("{} changed while it was read; try again", file.name()))),
    }
}

struct Pair {
    /// None if it is missing.
    file: Option<Salvaged<Disk>>,
    parity: Salvaged<Disk>,
}

impl Pair {
    fn open(path: &Path) -> Result<Self> {
        let unless_missing = |path: &Path| match Disk::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            opened => opened.map(|disk| Some(Salvaged::new(disk))),
        };
        match (unless_missing(path)?, unless_missing(&parity_of(path))?) {
            (file, Some(parity)) => Ok(Self { file, parity }),
            (None, None) => Err(Refusal("there is no such file".to_owned())),
            (Some(_), None) => {
                let parity = parity_of(path);
                Err(Refusal(format!("there is no {}; `protect` writes one", parity.display())))
            }
        }
    }

    fn file(&self) -> &dyn Source {
        const NOTHING: &[u8] = &[];
        self.file.as_ref().map_or(&NOTHING, |file| file)
    }

    fn has_intact_file(&self, found: &Examination) -> bool {
        found.is_file_intact() && self.file.as_ref().is_some_and(Salvaged::is_readable)
    }

    fn has_intact_parity(&self, found: &Examination) -> bool {
        found.is_parity_intact() && self.parity.is_readable()
    }

    /// None if both are intact.
    fn examine<'a>(
        &'a self,
        force: bool,
        task: Task<'a>,
        bar: &Bar,
    ) -> Result<Option<Examination<'a>>> {
        let mut found = Examination::of_pair(self.file(), &self.parity, task)?;
        if self.has_intact_file(&found) && self.has_intact_parity(&found) {
            return Ok(None);
        }
        match &self.file {
            None => bar.warn("the file is missing"),
            Some(file) if !file.is_readable() => bar.warn("the disk cannot read parts of it"),
            Some(file) if !found.is_file_intact() && file.source.is_newer(&self.parity.source) => {
                bar.warn(
                    "it is newer than its parity, so it may have been edited on purpose; \
                     `protect --force` accepts an edit",
                );
            }
            Some(_) => {}
        }
        let (parity, length) = (self.parity.source.name(), found.header.layout.length);
        if !force && found.is_foreign()? {
            return Err(Refusal(format!(
                "{parity} is the parity of another file, one of {length} bytes, or else hardly \
                 anything of that one is left; `repair --force` tries all the same"
            )));
        }
        Ok(Some(found))
    }
}
