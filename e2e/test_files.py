"""The commands on files: their format as docs/files.md gives it, a full disk, and a terminal."""

import contextlib
import os
import pty
import random
import struct
import subprocess
from functools import reduce
from operator import xor
from zlib import crc32

from support import BINARY, ROOT, run

SAMPLE = ROOT / "tests/parity/format-1.txt"
POWERS = [1]
while len(POWERS) < 65535:
    POWERS.append(POWERS[-1] << 1 ^ (0x1002D if POWERS[-1] >> 15 else 0))
LOGS = {element: exponent for exponent, element in enumerate(POWERS)}


def scaled(symbol, numerator, denominator=1):
    return symbol and POWERS[(LOGS[symbol] + LOGS[numerator] - LOGS[denominator]) % 65535]


def points(count):
    omega, beta = [0], 1
    while len(omega) < count:
        omega += [point ^ beta for point in omega]
        beta = next(x for x in range(65536) if scaled(x, x) ^ x == beta)
    return omega


def parity_rows(file, r, width):
    padded = file + bytes(-len(file) % width)
    rows = list(struct.iter_unpack(f"<{width // 2}H", padded))
    omega = points(r + len(rows))
    symbols = [
        reduce(xor, (scaled(c, omega[i // r], omega[i] ^ omega[p]) for i, c in enumerate(word, r)))
        for p in range(r)
        for word in zip(*rows, strict=True)
    ]
    return struct.pack(f"<{len(symbols)}H", *symbols)


def test_the_documented_format_gives_the_released_sample():
    file, parity = SAMPLE.read_bytes(), SAMPLE.with_suffix(".txt.agc").read_bytes()
    levels, copies, groups, _, width, block = struct.unpack_from("<BBHQQQ", parity, 10)
    header = b"\x89AGCPAR\x1a\x01\x01"
    header += struct.pack("<BBHQQQ", levels, copies, groups, len(file), width, block)
    header += bytes(file[(2 * i + 1) * len(file) // 24] for i in range(12)) + parity[50:82]
    sums = b"".join(
        struct.pack("<I", crc32(file[at : at + block])) for at in range(0, len(file), block)
    )
    rows = parity_rows(file, 2**levels, width)
    m, s = -(-len(sums) // 4 // groups), -(-len(rows) // (copies * groups))
    expected = b""
    for p in range(copies * groups):
        number = struct.pack("<H", p)
        own_sums = sums[p % groups * 4 * m :][: 4 * m].ljust(4 * m, b"\0")
        expected += header + struct.pack("<I", crc32(header)) + number
        for part in [b"", own_sums, rows[p * s :][:s].ljust(s, b"\0")]:
            expected += part + struct.pack("<I", crc32(header + number + part))
    assert expected == parity


def test_a_full_disk_changes_nothing_until_there_is_room(tmp_path):
    def contents():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    run("mount", "-t", "tmpfs", "-o", "size=300k", "none", tmp_path)
    try:
        (tmp_path / "data").write_bytes(random.Random(0).randbytes(200_000))
        run(BINARY, "protect", "data", cwd=tmp_path)
        sound = contents()
        for name in sound:
            (tmp_path / name).write_bytes(b"damage" + sound[name][6:])
        damaged = contents()
        for kib in range(300, 600, 8):
            run("mount", "-o", f"remount,size={kib}k", tmp_path)
            done = subprocess.run([BINARY, "repair", "data"], cwd=tmp_path, capture_output=True)
            if done.returncode == 0:
                break
            assert done.returncode == 3
            assert b"No space left" in done.stderr
            assert contents() == damaged
        assert kib > 400
        assert contents() == sound | {f"{name}.damaged": old for name, old in damaged.items()}
    finally:
        run("umount", tmp_path)


def test_only_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "data").write_bytes(bytes(1_000_000))
    assert "reading" not in run(BINARY, "protect", "data", cwd=tmp_path)
    screen, terminal = pty.openpty()
    command, shown = [BINARY, "verify", tmp_path / "data"], b""
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, env={"TERM": "xterm"}):
        os.close(terminal)
        # Linux reports the end as an error.
        with contextlib.suppress(OSError):
            while text := os.read(screen, 4096):
                shown += text
    os.close(screen)
    assert b"reading" in shown
    assert shown.endswith(b"data: intact\r\n")
