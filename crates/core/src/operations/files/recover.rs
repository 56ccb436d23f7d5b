//! Examines a file and its parity, and restores the file.

use std::io;

use super::assembly::Assembly;
use super::blocks::Blocks;
use super::correct::correct;
use super::digest::digest;
use super::medium::{Prefix, Sink, Source};
use super::packets::Packets;
use super::scan::{commonest_header, last_header};
use super::{Failure, Header, Result, Stage, Task};
use crate::algebra::work::Reservation;

/// A shorter file could be damaged throughout by one slip, so nothing shows it to be another.
const LEAST_TELLING: u64 = 32;
/// Of the tables that hold a few numbers for each block.
const BYTES_PER_BLOCK: usize = 160;

/// What a file and its parity were found to be.
pub struct Examination<'a> {
    pub header: Header,
    file: Prefix<'a>,
    packets: Packets<'a>,
    intact_heads: Vec<bool>,
    /// The parity's rows. None if it and the file have fewer bytes than the original had: then
    /// they are not read, as nothing but the header vouches for their size.
    rows: Option<Assembly<'a>>,
    bytes_left: u64,
    blocks: Blocks,
    has_searched: bool,
    /// Whether the file starts with the whole original.
    has_original: bool,
    task: Task<'a>,
    _room: Reservation,
}

/// What it took to restore a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Repair {
    /// Bytes that were wrong or missing. Where some were inserted or dropped, the rest of that
    /// block counts as wrong.
    pub rebuilt: u64,
    /// Bytes that the file had too many.
    pub removed: u64,
    /// Bytes that were right, but out of place.
    pub moved: u64,
    /// The share of its checks that the worst word had to spare.
    pub margin: f64,
}

impl Repair {
    /// 0 only for an intact file.
    pub fn corrected_bytes(&self) -> u64 {
        Some(self.rebuilt + self.removed).filter(|&bytes| bytes > 0).unwrap_or(self.moved)
    }
}

impl<'a> Examination<'a> {
    pub fn of_pair(file: &'a dyn Source, parity: &'a dyn Source, task: Task<'a>) -> Result<Self> {
        let header = commonest_header(parity, task.work)?;
        let packets = Packets::locate(parity, header, 0, task.work)?;
        let bytes_left = file.size() + parity.size();
        Ok(Self::new(header, Prefix::new(file, u64::MAX), packets, bytes_left, task)?)
    }

    /// Of a file followed by its parity.
    pub fn of_body(body: &'a dyn Source, task: Task<'a>) -> Result<Self> {
        let header = last_header(body, task.work)?;
        let packets = Packets::locate(body, header, header.layout.length, task.work)?;
        Ok(Self::new(header, Prefix::new(body, packets.end_of_file()), packets, body.size(), task)?)
    }

    fn new(
        header: Header,
        file: Prefix<'a>,
        packets: Packets<'a>,
        bytes_left: u64,
        task: Task<'a>,
    ) -> io::Result<Self> {
        let layout = header.layout;
        let _room = task.work.reserve(layout.blocks() * BYTES_PER_BLOCK, "the file's checksums");
        let (sums, intact_heads) = packets.sums()?;
        let rows = (layout.length <= bytes_left).then(|| packets.rows(task.work)).transpose()?;
        let in_place = Prefix::new(&file, layout.length);
        task.progress.begin(Stage::Hashing, in_place.size());
        let actual = digest(&in_place, layout.block_bytes, None, task)?;
        let blocks = Blocks::new(layout, sums, &actual.sums, in_place.size());
        let has_original = in_place.size() == layout.length && actual.hash == header.hash;
        Ok(Self {
            header,
            file,
            packets,
            intact_heads,
            rows,
            bytes_left,
            blocks,
            has_searched: false,
            has_original,
            task,
            _room,
        })
    }

    pub fn is_file_intact(&self) -> bool {
        self.has_original && self.file.size() == self.header.layout.length
    }

    /// Of a pair.
    pub fn is_parity_intact(&self) -> bool {
        self.damaged_packets()[0] == 0 && self.packets.fill_the_source()
    }

    /// Those that are damaged or missing, and all.
    pub fn damaged_packets(&self) -> [usize; 2] {
        let has_rows =
            |packet: usize| self.rows.as_ref().is_some_and(|rows| !rows.suspects[packet]);
        let all = self.intact_heads.len();
        [(0..all).filter(|&packet| !(self.intact_heads[packet] && has_rows(packet))).count(), all]
    }

    /// Whether the parity seems to be another file's: little of the original is anywhere in this one.
    pub fn is_foreign(&mut self) -> Result<bool> {
        let (size, length) = (self.file.size(), self.header.layout.length);
        let has_little = |blocks: &Blocks| 4 * blocks.found_bytes() < size.min(length).max(1);
        let can_tell = !self.is_file_intact() && size > 0 && size.max(length) >= LEAST_TELLING;
        if !can_tell || !has_little(&self.blocks) || self.header.resembles(&self.file)? {
            return Ok(false);
        }
        self.search()?;
        Ok(has_little(&self.blocks))
    }

    /// The original's size, if enough bytes are left to restore it. Only then is it worth an allocation.
    pub fn length(&self) -> Result<u64> {
        self.parity_rows().map(|_| self.header.layout.length)
    }

    fn parity_rows(&self) -> Result<&Assembly<'a>> {
        let (length, left) = (self.header.layout.length, self.bytes_left);
        self.rows.as_ref().ok_or(Failure::TooLittleLeft { length, left })
    }

    /// Fills `original`, which has [`Examination::length`] bytes. After a failure they are void.
    pub fn restore(&mut self, original: &dyn Sink) -> Result<Repair> {
        self.repair(original, Some(original))
    }

    /// Proves that [`Examination::restore`] would succeed. It writes only what would change to
    /// `scratch`, at its place in the file.
    pub fn rehearse(&mut self, scratch: &dyn Sink) -> Result<Repair> {
        self.repair(scratch, None)
    }

    fn repair(&mut self, changes: &dyn Sink, copy: Option<&dyn Sink>) -> Result<Repair> {
        // Most damage moves nothing, and a search through scattered errors would be in vain.
        if self.length()? != self.file.size() && !self.has_original {
            self.search()?;
        }
        loop {
            if let Some(repair) = self.attempt(changes, copy)? {
                return Ok(repair);
            } else if !self.search()? {
                return Err(Failure::TooDamaged(self.header.layout));
            }
        }
    }

    /// Looks for blocks that have moved, once. Tells whether that found any.
    fn search(&mut self) -> io::Result<bool> {
        if std::mem::replace(&mut self.has_searched, true) {
            return Ok(false);
        }
        self.blocks.search(&self.file, self.task)?;
        Ok(self.blocks.moved_bytes() > 0)
    }

    fn attempt(&self, changes: &dyn Sink, copy: Option<&dyn Sink>) -> Result<Option<Repair>> {
        let (layout, task) = (self.header.layout, self.task);
        let has_the_hash = |file: &dyn Source| {
            task.progress.begin(Stage::Proving, layout.length);
            digest(file, layout.block_bytes, copy, task).map(|all| all.hash == self.header.hash)
        };
        let removed = self.file.size().saturating_sub(layout.length);
        if self.has_original {
            let [damaged, all] = self.damaged_packets();
            let repair = Repair { removed, margin: share_left(damaged, all), ..Repair::default() };
            let is_proven =
                copy.is_none() || has_the_hash(&Prefix::new(&self.file, layout.length))?;
            return is_proven.then_some(Some(repair)).ok_or(Failure::Changed);
        }
        let assembly = self.blocks.assemble(&self.file);
        let Some(file) = correct(layout, &assembly, self.parity_rows()?, changes, task)? else {
            return Ok(None);
        };
        Ok(has_the_hash(&file)?.then(|| Repair {
            rebuilt: file.changed_bytes.max(layout.length.saturating_sub(self.file.size())),
            removed,
            moved: self.blocks.moved_bytes(),
            margin: share_left(file.checks_spent, layout.checks()),
        }))
    }
}

fn share_left(spent: usize, all: usize) -> f64 {
    1.0 - spent as f64 / all as f64
}
