//! A parity is a run of equal packets, each of which can be found and checked alone:
//!
//! ```text
//! header | number, check | checksums of blocks, check | slice of the parity's rows, check
//! ```

use std::io;
use std::ops::ControlFlow;

use super::assembly::Assembly;
use super::medium::{Sink, Source, checksum, read_padded};
use super::scan::{LABEL_BYTES, Label, labels};
use super::{Header, Layout};
use crate::algebra::Work;

fn crc_after(initial: u32, bytes: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new_with_initial(initial);
    crc.update(bytes);
    crc.finalize()
}

/// The check of a packet's number. Its other two carry on from this one, so that no part of
/// another packet or another parity passes them.
fn tag(header_checksum: u32, packet: usize) -> u32 {
    crc_after(header_checksum, &(packet as u16).to_le_bytes())
}

fn label(header: &Header, packet: usize) -> Vec<u8> {
    let (number, tag) = (packet as u16, tag(header.checksum(), packet));
    [&header.to_bytes()[..], &number.to_le_bytes(), &tag.to_le_bytes()].concat()
}

/// Where the slice starts in a packet.
fn slice_offset(layout: &Layout) -> u64 {
    (LABEL_BYTES + 4 * layout.sums_per_packet() + 4) as u64
}

/// Writes bytes of the parity's rows, taken end to end, to the packets that hold them.
pub(super) fn write_rows(
    layout: &Layout,
    parity: &dyn Sink,
    mut offset: u64,
    mut bytes: &[u8],
) -> io::Result<()> {
    let slice = layout.slice_bytes();
    while !bytes.is_empty() {
        let (packet, at) = (offset / slice, offset % slice);
        let (part, rest) = bytes.split_at((slice - at).min(bytes.len() as u64) as usize);
        parity.write_at(packet * layout.packet_bytes() + slice_offset(layout) + at, part)?;
        (offset, bytes) = (offset + part.len() as u64, rest);
    }
    Ok(())
}

/// Writes all that surrounds the rows, once those are written.
pub(super) fn write_frames(
    header: &Header,
    sums: &[u32],
    parity: &dyn Sink,
    work: &Work,
) -> io::Result<()> {
    let (layout, slice) = (&header.layout, header.layout.slice_bytes());
    let padding = layout.packets() as u64 * slice - layout.check_bytes();
    write_rows(layout, parity, layout.check_bytes(), &vec![0; padding as usize])?;
    let write = |packet: usize| {
        let (start, tag) = (packet as u64 * layout.packet_bytes(), tag(header.checksum(), packet));
        let mut head = label(header, packet);
        for block in (layout.first_sum(packet)..).take(layout.sums_per_packet()) {
            head.extend(sums.get(block).unwrap_or(&0).to_le_bytes());
        }
        head.extend(crc_after(tag, &head[LABEL_BYTES..]).to_le_bytes());
        parity.write_at(start, &head)?;
        let rows = start + slice_offset(layout);
        let check = checksum(parity, rows as i64, slice, tag)?;
        parity.write_at(rows + slice, &check.ok_or(io::ErrorKind::UnexpectedEof)?.to_le_bytes())
    };
    work.map(0..layout.packets(), write).into_iter().collect()
}

/// The packets of one header, as they lie in a source.
pub(super) struct Packets<'a> {
    source: &'a dyn Source,
    header: Header,
    /// Where each starts. One whose label is lost is taken to have moved with its neighbour.
    starts: Vec<i64>,
    /// Where the first label that was found stands.
    first_label: Option<u64>,
}

impl<'a> Packets<'a> {
    /// With no label to go by, the parity is taken to begin at `expected`.
    pub fn locate(
        source: &'a dyn Source,
        header: Header,
        expected: u64,
        work: &Work,
    ) -> io::Result<Self> {
        let (mut found, header_checksum) = (vec![None; header.layout.packets()], header.checksum());
        labels(source, work, &mut |offset, label: &Label| {
            let [.., low, high, a, b, c, d] = *label;
            let packet = usize::from(u16::from_le_bytes([low, high]));
            if packet >= found.len() || tag(header_checksum, packet).to_le_bytes() != [a, b, c, d] {
                return ControlFlow::Continue(());
            }
            found[packet] = Some(offset);
            if packet == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let home = |packet: usize| (packet as u64 * header.layout.packet_bytes()) as i64;
        let shift_of = |packet: usize| found[packet].map(|offset| offset as i64 - home(packet));
        let mut shift = (0..found.len()).find_map(shift_of).unwrap_or(expected as i64);
        let start = |packet| {
            shift = shift_of(packet).unwrap_or(shift);
            home(packet) + shift
        };
        let starts = (0..found.len()).map(start).collect();
        Ok(Self { source, header, starts, first_label: found.iter().flatten().min().copied() })
    }

    /// Where the file that comes before the parity ends. Bytes may be gone from either.
    pub fn end_of_file(&self) -> u64 {
        let whole = self.first_label.unwrap_or(u64::MAX).min(self.header.layout.length);
        whole.max(self.starts[0].max(0) as u64)
    }

    /// The checksum of each of the file's blocks, where a copy is left, and whether all of each
    /// packet up to its slice is intact.
    pub fn sums(&self) -> io::Result<(Vec<Option<u32>>, Vec<bool>)> {
        let layout = &self.header.layout;
        let (mut sums, mut intact) = (vec![None; layout.blocks()], Vec::new());
        let mut head = vec![0; slice_offset(layout) as usize];
        for (packet, &start) in self.starts.iter().enumerate() {
            read_padded(self.source, start, &mut head)?;
            let (own, check) = head[LABEL_BYTES..].split_at(4 * layout.sums_per_packet());
            let holds = crc_after(tag(self.header.checksum(), packet), own).to_le_bytes() == check;
            if holds {
                let known = sums.iter_mut().skip(layout.first_sum(packet));
                for (known, &sum) in known.zip(own.as_chunks().0) {
                    *known = Some(u32::from_le_bytes(sum));
                }
            }
            intact.push(holds && head[..LABEL_BYTES] == label(&self.header, packet));
        }
        Ok((sums, intact))
    }

    /// The parity's rows, end to end.
    pub fn rows(&self, work: &Work) -> io::Result<Assembly<'a>> {
        let (layout, slice) = (&self.header.layout, self.header.layout.slice_bytes());
        let starts: Vec<i64> =
            self.starts.iter().map(|start| start + slice_offset(layout) as i64).collect();
        let is_suspect = |packet: usize| {
            let (start, mut check) = (starts[packet], [0; 4]);
            read_padded(self.source, start + slice as i64, &mut check)?;
            let sum = checksum(self.source, start, slice, tag(self.header.checksum(), packet))?;
            Ok(sum != Some(u32::from_le_bytes(check)))
        };
        let suspects: io::Result<_> = work.map(0..starts.len(), is_suspect).into_iter().collect();
        let (size, suspects) = (layout.check_bytes(), suspects?);
        Ok(Assembly { source: self.source, size, piece_bytes: slice, starts, suspects })
    }

    /// Whether the source is these packets in their places, and nothing else.
    pub fn fill_the_source(&self) -> bool {
        let layout = &self.header.layout;
        let homes = (0..).map(|packet| packet * layout.packet_bytes() as i64);
        self.source.size() == layout.parity_bytes()
            && self.starts.iter().zip(homes).all(|(&start, home)| start == home)
    }
}
