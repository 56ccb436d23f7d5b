"""The specs in docs/shards.md against ISA-L and klauspost/reedsolomon, in both directions."""

import ctypes
import random
import re

import pytest

from support import ROOT, run

SHAPES = [(10, 4), (1, 1), (3, 9), (17, 3), (223, 32), (128, 128)]
LENGTH = 333
GO_PROGRAM = """package main

import (
	"bytes"
	"os"
	"strconv"

	"github.com/klauspost/reedsolomon"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// Arguments: the matrix, k, r, and a file of data, which becomes all the shards.
func main() {
	var options []reedsolomon.Option
	if os.Args[1] == "cauchy" {
		options = append(options, reedsolomon.WithCauchyMatrix())
	}
	k, _ := strconv.Atoi(os.Args[2])
	r, _ := strconv.Atoi(os.Args[3])
	encoder, err := reedsolomon.New(k, r, options...)
	check(err)
	data, err := os.ReadFile(os.Args[4])
	check(err)
	shards, err := encoder.Split(data)
	check(err)
	check(encoder.Encode(shards))
	check(os.WriteFile(os.Args[4], bytes.Join(shards, nil), 0o600))
}
"""


def documented_spec(matrix, k, r):
    page = (ROOT / "docs/shards.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    return names[f"{matrix}_spec"](k, r)


def check_shards(http, spec, k, r, shards):
    """Ours are these shards, and any k of these give the others."""
    code = http.post("/v1/codes", json=spec).raise_for_status().json()["id"]
    path = f"/v1/codes/{code}/shards"
    assert http.post(f"{path}/encode", content=b"".join(shards[:k])).content == b"".join(shards[k:])
    have = random.Random(k).sample(range(k + r), k)
    query = {"have": ",".join(map(str, have)), "want": f"0-{k + r - 1}"}
    rebuilt = http.post(f"{path}/rebuild", params=query, content=b"".join(shards[i] for i in have))
    assert rebuilt.content == b"".join(shards)


@pytest.mark.parametrize(("k", "r"), SHAPES)
def test_the_cauchy_spec_gives_the_shards_of_isa_l(http, k, r):
    isal, chance = ctypes.CDLL("libisal.so.2"), random.Random(r)
    matrix, tables = (ctypes.create_string_buffer(size) for size in [(k + r) * k, 32 * k * r])
    isal.gf_gen_cauchy1_matrix(matrix, k + r, k)
    isal.ec_init_tables(k, r, ctypes.byref(matrix, k * k), tables)
    shards = [ctypes.create_string_buffer(chance.randbytes(LENGTH), LENGTH) for _ in range(k + r)]
    data, parities = (
        (ctypes.c_void_p * len(part))(*map(ctypes.addressof, part))
        for part in [shards[:k], shards[k:]]
    )
    isal.ec_encode_data(LENGTH, k, r, tables, data, parities)
    check_shards(http, documented_spec("cauchy", k, r), k, r, [shard.raw for shard in shards])


@pytest.fixture(scope="module")
def klauspost(tmp_path_factory):
    directory = tmp_path_factory.mktemp("klauspost")
    (directory / "main.go").write_text(GO_PROGRAM)
    debian = {"GO111MODULE": "off", "GOPATH": "/usr/share/gocode"}
    run("go", "build", "-o", "shards", "main.go", cwd=directory, env=debian)
    return directory / "shards"


@pytest.mark.parametrize("matrix", ["vandermonde", "cauchy"])
@pytest.mark.parametrize(("k", "r"), SHAPES)
def test_both_specs_give_the_shards_of_klauspost(http, klauspost, tmp_path, matrix, k, r):
    file = tmp_path / "shards"
    file.write_bytes(random.Random(r).randbytes(k * LENGTH))
    run(klauspost, matrix, str(k), str(r), file)
    joined = file.read_bytes()
    shards = [joined[start : start + LENGTH] for start in range(0, len(joined), LENGTH)]
    check_shards(http, documented_spec(matrix, k, r), k, r, shards)
