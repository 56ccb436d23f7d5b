use rand::{Rng, RngCore};

use super::header::HeaderBytes;
use super::rolling::Rolling;
use super::*;
use crate::algebra::testing::{TestRng, rng};

const SIZE: usize = 150_000;

fn with_task<T>(job: impl FnOnce(Task) -> T) -> T {
    job(Task { work: &Work::unlimited(), progress: &() })
}

fn noise(length: usize, rng: &mut TestRng) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng.fill_bytes(&mut bytes);
    bytes
}

fn parity_in(layout: Layout, file: &[u8]) -> Vec<u8> {
    // Not zeros, as a reply's buffer may hold an earlier one.
    let mut parity = vec![0xee; layout.parity_bytes() as usize];
    with_task(|task| protect(&file, layout, &Memory::new(&mut parity), task)).unwrap();
    parity
}

fn parity_of(file: &[u8]) -> Vec<u8> {
    parity_in(Layout::plan(file.len() as u64, Overhead::default()), file)
}

fn restored(mut found: Examination) -> Result<(Vec<u8>, Repair)> {
    let mut file = vec![0xee; found.length()? as usize];
    let repair = found.restore(&Memory::new(&mut file))?;
    Ok((file, repair))
}

fn recovered(body: &[u8]) -> Result<(Vec<u8>, Repair)> {
    with_task(|task| restored(Examination::of_body(&body, task)?))
}

/// As a pair and as one body.
#[track_caller]
fn repair_of(original: &[u8], file: &[u8], parity: &[u8]) -> Repair {
    let (bytes, repair) = with_task(|task| {
        let mut found = Examination::of_pair(&file, &parity, task).unwrap();
        assert!(!found.is_foreign().unwrap());
        restored(found).unwrap()
    });
    assert!(bytes == original);
    assert!(recovered(&[file, parity].concat()).unwrap().0 == original);
    repair
}

fn scattered(bytes: &[u8], share: f64, rng: &mut TestRng) -> Vec<u8> {
    let spoil =
        |&byte: &u8| if rng.random_bool(share) { byte ^ rng.random_range(1..=255) } else { byte };
    bytes.iter().map(spoil).collect()
}

fn with_slips(bytes: &[u8], rng: &mut TestRng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..5 {
        let (at, count) = (rng.random_range(0..bytes.len() - 4), rng.random_range(1..=4));
        match rng.random() {
            true => drop(bytes.splice(at..at, noise(count, rng))),
            false => drop(bytes.drain(at..at + count)),
        }
    }
    bytes
}

fn differences(a: &[u8], b: &[u8]) -> u64 {
    a.iter().zip(b).filter(|(a, b)| a != b).count() as u64
}

#[test]
fn every_plan_keeps_its_allowance_and_a_tenth_bears_the_promised_damage() {
    let growing = std::iter::successors(Some(3000u64), |size| Some(size + size / 300));
    for length in (0..3000).chain(growing.take_while(|&size| size < 1 << 50)) {
        for thousandths in [1, 10, 100, 333, 1000, 4000] {
            let layout = Layout::plan(length, Overhead::new(thousandths as f64 / 1e3).unwrap());
            assert!(layout.is_valid(), "{layout:?}");
            assert!(layout.parity_bytes() <= length * thousandths / 1000 + 4096, "{layout:?}");
            if thousandths == 100 {
                assert!(layout.burst_share() >= 0.09, "{layout:?}");
                assert!(layout.scattered_share() >= 0.015, "{layout:?}");
            }
        }
    }
}

#[test]
fn a_burst_is_repaired_wherever_it_falls() {
    let rng = &mut rng(1);
    let (original, burst) = (noise(SIZE, rng), SIZE * 9 / 100);
    let parity = parity_of(&original);
    assert_eq!(
        repair_of(&original, &original, &parity),
        Repair { margin: 1.0, ..Repair::default() }
    );
    for (start, zeros) in [(0, true), (777, false), (70_001, true), (SIZE - burst, false)] {
        let mut file = original.clone();
        file[start..][..burst].copy_from_slice(&if zeros {
            vec![0; burst]
        } else {
            noise(burst, rng)
        });
        let repair = repair_of(&original, &file, &parity);
        assert_eq!(repair.corrected_bytes(), differences(&original, &file));
        assert!(repair.margin < 0.2);
    }
    for start in (SIZE - burst..SIZE + parity.len() - burst).step_by(1500) {
        let mut body = [&original[..], &parity].concat();
        body[start..][..burst * 5 / 6].fill(0);
        assert!(recovered(&body).unwrap().0 == original, "{start}");
    }
    for file in [&original[..SIZE - burst], &original[burst..]] {
        assert!(repair_of(&original, file, &parity).rebuilt >= burst as u64);
    }
    let cut = [&original[..], &parity[..200]].concat();
    assert!(recovered(&cut).unwrap().0 == original);
    assert_eq!(repair_of(&original, &[&original[..], b"more"].concat(), &parity).removed, 4);
}

#[test]
fn inserted_and_dropped_bytes_are_repaired_in_any_kind_of_file() {
    let rng = &mut rng(2);
    let periodic = (0..SIZE).map(|i| (i % 251) as u8).collect();
    let sparse = (0..SIZE).map(|i| if i / 700 % 3 == 0 { rng.random() } else { 0 }).collect();
    for original in [noise(SIZE, rng), periodic, sparse, vec![0; SIZE], noise(3000, rng)] {
        let parity = parity_of(&original);
        for _ in 0..3 {
            let repair = repair_of(&original, &with_slips(&original, rng), &parity);
            assert!(repair.margin > 0.3, "{repair:?}");
        }
        let mut same_length = [b"new", &original[..]].concat();
        same_length.drain(2500..2503);
        repair_of(&original, &same_length, &with_slips(&parity, rng));
    }
}

#[test]
fn the_parity_may_lose_both_its_ends() {
    let rng = &mut rng(3);
    let original = noise(SIZE, rng);
    let (mut parity, mut file) = (parity_of(&original), original.clone());
    let inner = 4096..parity.len() - 4096;
    file[100_000..][..SIZE * 3 / 100].fill(0);
    repair_of(&original, &file, &parity[inner.clone()]);
    parity[..inner.start].fill(0);
    parity[inner.end..].copy_from_slice(&parity_of(&file)[..4096]);
    let (file, parity) = (&file[..], &parity[..]);
    let (bytes, _) =
        with_task(|task| restored(Examination::of_pair(&file, &parity, task)?)).unwrap();
    assert!(bytes == original);
}

#[test]
fn scattered_errors_are_repaired_with_a_burst_or_a_cut_among_them() {
    let rng = &mut rng(4);
    let original = noise(SIZE, rng);
    let (parity, file) = (parity_of(&original), scattered(&original, 0.015, rng));
    let repair = repair_of(&original, &file, &scattered(&parity, 0.015, rng));
    assert_eq!(repair.rebuilt, differences(&original, &file));
    let (mut file, parity) = (scattered(&original, 0.0003, rng), scattered(&parity, 0.0003, rng));
    repair_of(&original, &file[..SIZE * 93 / 100], &parity);
    file[5000..][..SIZE * 7 / 100].fill(0);
    repair_of(&original, &file, &parity);
}

#[test]
fn errors_are_found_when_no_checksum_is_left() {
    let rng = &mut rng(12);
    let original = noise(SIZE, rng);
    let (layout, mut parity) =
        (Layout::plan(SIZE as u64, Overhead::default()), parity_of(&original));
    // To erase all that is then suspect would take every check, and change nothing.
    for packet in parity.chunks_mut(layout.packet_bytes() as usize) {
        packet[scan::LABEL_BYTES] ^= 1;
        packet[packet.len() - 1] ^= 1;
    }
    repair_of(&original, &scattered(&original, 0.015, rng), &parity);
}

#[test]
fn the_header_is_found_by_a_vote_when_every_copy_is_damaged() {
    let original = noise(5000, &mut rng(5));
    let (layout, mut parity) = (Layout::plan(5000, Overhead::default()), parity_of(&original));
    for (number, packet) in parity.chunks_mut(layout.packet_bytes() as usize).enumerate() {
        packet[8 + 5 * number] ^= 0x55;
    }
    repair_of(&original, &original[1..], &parity);
}

#[test]
fn empty_and_tiny_files_come_back_from_their_parity_alone() {
    for length in [0, 1, 2, 3, 31, 100, 1000] {
        let rng = &mut rng(length as u64);
        let original = noise(length, rng);
        let parity = parity_of(&original);
        assert_eq!(repair_of(&original, &[], &parity).rebuilt, length as u64);
        repair_of(&original, &scattered(&original, 0.05, rng), &scattered(&parity, 0.015, rng));
    }
}

#[test]
fn several_strips_and_spans_give_the_same_on_any_number_of_threads() {
    let (rng, length) = (&mut rng(6), 6 << 20);
    let original = noise(length, rng);
    let (row_bytes, length) = (70_002, length as u64);
    let layout = Layout { length, row_bytes, block_bytes: 5000, levels: 2, groups: 3, copies: 2 };
    let (parity, mut file) = (parity_in(layout, &original), original.clone());
    let header = Header::parse(parity.first_chunk().unwrap()).unwrap();
    assert_eq!(&header.hash, blake3::hash(&original).as_bytes());
    // One band changes only from the second strip on.
    file[40 * 70_002 + 40_000] ^= 1;
    file[100_000..250_000].fill(0);
    let (work, file, parity) = (Work::unlimited().with_threads(), &file[..], &parity[..]);
    let task = Task { work: &work, progress: &() };
    let mut found = Examination::of_pair(&file, &parity, task).unwrap();
    let rehearsed = found.rehearse(&Memory::new(&mut vec![0; original.len()])).unwrap();
    assert!(restored(found).unwrap() == (original.clone(), rehearsed));
    let mut again = vec![0; parity.len()];
    rewrite_parity(&&original[..], &header, &Memory::new(&mut again), task).unwrap();
    assert!(again == parity);
}

#[test]
fn only_the_hash_proves_a_repair() {
    let original = noise(20_000, &mut rng(7));
    let (layout, mut parity) = (Layout::plan(20_000, Overhead::default()), parity_of(&original));
    // Every column is then a codeword.
    for packet in parity.chunks_mut(layout.packet_bytes() as usize) {
        packet[scan::LABEL_BYTES..].fill(0);
    }
    let body = [vec![0; 20_000], parity].concat();
    assert!(matches!(recovered(&body), Err(Failure::TooDamaged(_))));
}

#[test]
fn a_file_that_holds_a_parity_is_recovered_whole_or_not_at_all() {
    let rng = &mut rng(8);
    let inner = noise(20_000, rng);
    let original = [&inner[..], &parity_of(&inner)].concat();
    let mut body = [&original[..], &parity_of(&original)].concat();
    assert!(recovered(&scattered(&body, 0.01, rng)).unwrap().0 == original);
    // The inner parity could mend this, and the outer one cannot.
    body[..3000].fill(0);
    body.truncate(original.len() + 500);
    assert!(matches!(recovered(&body), Err(Failure::TooDamaged(_))));
}

#[test]
fn another_file_is_told_from_a_noisy_one() {
    let rng = &mut rng(9);
    for length in [0, 50, 20_000] {
        let original = noise(length, rng);
        let parity = parity_of(&original);
        let is_foreign = |file: &[u8]| {
            with_task(|task| Examination::of_pair(&file, &&parity[..], task)?.is_foreign()).unwrap()
        };
        assert!(is_foreign(&noise(length.max(40), rng)) && is_foreign(&noise(3000, rng)));
        assert!(!is_foreign(&scattered(&original, 0.1, rng)));
    }
}

#[test]
fn any_damage_to_the_parity_is_noticed() {
    let (file, parity) = (&b"tiny"[..], parity_of(b"tiny"));
    let is_intact = |parity: &[u8]| {
        with_task(|task| Examination::of_pair(&file, &parity, task).unwrap().is_parity_intact())
    };
    assert!(is_intact(&parity) && !is_intact(&[&parity[..], &[0]].concat()));
    assert!(!is_intact(&parity[1..]) && !is_intact(&parity[..parity.len() - 1]));
    for at in parity.len() - 250..parity.len() {
        let mut damaged = parity.clone();
        damaged[at] ^= 1;
        assert!(!is_intact(&damaged), "{at}");
    }
}

/// What the fuzz target `parity` does, on seeded input.
#[test]
fn an_invented_header_gets_no_more_than_its_bytes_are_worth() {
    let rng = &mut rng(10);
    let original = noise(600, rng);
    let sound: HeaderBytes = *parity_of(&original).first_chunk().unwrap();
    let (mut accepted, mut later) = (0, 0);
    for _ in 0..3000 {
        let mut bytes = sound;
        for _ in 0..rng.random_range(1..5) {
            let power = 1 << rng.random_range(0..8);
            bytes[rng.random_range(8..38)] = [0, 255, power, rng.random()][rng.random_range(0..4)];
        }
        let body = [&original[rng.random_range(0..2)..], &Header::sealed(bytes)].concat();
        match Header::parse(&Header::sealed(bytes)) {
            Ok(header) => {
                assert_eq!(header.to_bytes(), Header::sealed(bytes));
                assert!(header.layout.parity_bytes() <= 4 * header.layout.length + 4096);
                accepted += 1;
            }
            Err(failure) => later += usize::from(matches!(failure, Failure::Later { .. })),
        }
        let length = with_task(|task| Examination::of_body(&&body[..], task)?.length());
        assert!(length.unwrap_or(0) <= body.len() as u64);
        assert!(recovered(&body).map_or(true, |(file, _)| file == original));
    }
    assert!(accepted > 100 && later > 100, "{accepted} {later}");
    let layout = Layout::plan(1 << 50, Overhead::default());
    let huge = Header { layout, ..Header::parse(&sound).unwrap() }.to_bytes();
    assert!(matches!(recovered(&huge), Err(Failure::TooLittleLeft { left: 86, .. })));
}

#[test]
fn a_sliding_checksum_is_that_of_its_window() {
    let bytes = noise(700, &mut rng(11));
    for window in [1, 2, 7, 512] {
        let (rolling, mut crc) = (Rolling::new(window as u64), crc32fast::hash(&bytes[..window]));
        for start in 1..bytes.len() - window {
            crc = rolling.slide(crc, bytes[start - 1], bytes[start + window - 1]);
            assert_eq!(crc, crc32fast::hash(&bytes[start..][..window]));
        }
    }
}
