//! Writes a file's parity.

use std::io;

use super::digest::digest;
use super::medium::{Sink, Source};
use super::packets::{write_frames, write_rows};
use super::strips::{BAND_ROWS, Strips, lanes, runs, width};
use super::{Failure, Header, Layout, Result, Stage, Task};

/// Fills `parity`, which has the size that the layout gives. The file is read twice, so the caller
/// must see that it does not change meanwhile.
pub fn protect(file: &dyn Source, layout: Layout, parity: &dyn Sink, task: Task) -> Result<Header> {
    task.progress.begin(Stage::Hashing, layout.length);
    let digest = digest(file, layout.block_bytes, None, task)?;
    let header = Header::new(layout, file, digest.hash)?;
    encode(file, layout, parity, task)?;
    write_frames(&header, &digest.sums, parity, task.work)?;
    Ok(header)
}

/// Writes the very parity that `header` came from, given the file that it was made for.
pub fn rewrite_parity(
    file: &dyn Source,
    header: &Header,
    parity: &dyn Sink,
    task: Task,
) -> Result<()> {
    let is_same = protect(file, header.layout, parity, task)?.hash == header.hash;
    is_same.then_some(()).ok_or(Failure::Changed)
}

fn encode(file: &dyn Source, layout: Layout, parity: &dyn Sink, task: Task) -> io::Result<()> {
    let (mut strips, serial) = (Strips::new(layout, task), task.work.serial());
    task.progress.begin(Stage::Encoding, (strips.code.blocks() as u64 - 1) * layout.row_bytes);
    for strip in strips.all() {
        let mut tiles = strips.syndromes(&strip, None, file, task)?;
        task.work.map(&mut tiles, |tile| strips.code.finish_parity(&serial, &mut tile.syndromes));
        let write_band = |first: usize| {
            let rows = first..layout.checks().min(first + BAND_ROWS);
            let mut band = Vec::with_capacity(rows.len() * width(&strip));
            for row in rows {
                for tile in &tiles {
                    let symbols = &tile.syndromes[row * lanes(&tile.columns)..];
                    let symbols = symbols[..width(&tile.columns) / 2].iter();
                    band.extend(symbols.flat_map(|symbol| symbol.to_le_bytes()));
                }
            }
            let (starts, length) = runs(&layout, first, &strip, band.len());
            (band.chunks(length).zip(starts))
                .try_for_each(|(run, start)| write_rows(&layout, parity, start, run))
        };
        let bands = (0..layout.checks()).step_by(BAND_ROWS);
        task.work.map(bands, write_band).into_iter().collect::<io::Result<()>>()?;
    }
    Ok(())
}
