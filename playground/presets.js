// Codes to start from, in groups. The page opens with the first.

const KLEIN = { family: "ag", field: 8, equation: "x^3*y + y^3 + x = 0" };

/** @type {Record<string, [string, Record<string, unknown>][]>} */
export const PRESETS = {
  "On curves": [
    ["Hermitian [64, 32]", { family: "hermitian", q: 4, m: 37, encoding: "systematic" }],
    ["Hermitian [64, 10]", { family: "hermitian", q: 4, m: 15 }],
    ["Hermitian [8, 4]", { family: "hermitian", q: 2, m: 4 }],
    ["Hermitian [343, 35]", { family: "hermitian", q: 7, m: 55 }],
    ["Hermitian [4096, 2048]", { family: "hermitian", q: 16, k: 2048 }],
    ["Norm-trace [32, 8]", { family: "norm_trace", q: 2, r: 3, k: 8 }],
    ["Elliptic curve [42, 10]", { family: "cab", field: 31, equation: "y^2 = x^3 + 3", k: 10 }],
    ["Klein quartic [23, 6]", { ...KLEIN, divisor: [{ place: "[0,0]", multiplicity: 8 }] }],
  ],
  Classical: [
    ["Reed–Solomon [255, 223]", { family: "reed_solomon", field: 256, n: 255, k: 223 }],
    ["Reed–Solomon [32, 16]", { family: "reed_solomon", field: 256, n: 32, k: 16 }],
    ["GRS [64, 12]", { family: "grs", field: 256, n: 64, k: 12 }],
    ["Binary Goppa [128, 65]", { family: "goppa", field: 128, polynomial: "x^9 + x + 1" }],
    ["Ternary Goppa [81, 49]", { family: "goppa", field: 81, polynomial: "x^8 + x + z" }],
    ["BCH [255, 131]", { family: "bch", field: 256, t: 18 }],
  ],
  "Made from others": [
    [
      "Dual, on the Klein quartic [23, 11]",
      { ...KLEIN, divisor: [{ place: "[0,0]", multiplicity: 14 }], dual: true },
    ],
    ["Subfield subcode [64, 33]", { family: "hermitian", q: 4, m: 50, subfield: 4 }],
    ["Improved Hermitian [64, 51]", { family: "hermitian", q: 4, distance: 9 }],
    ["Locally recoverable [64, 28]", { family: "hermitian", q: 4, m: 40, y_degree: 3 }],
  ],
};
