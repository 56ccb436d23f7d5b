// Codes to start from. The page opens with the first.

/** @type {[string, Record<string, unknown>][]} */
export const PRESETS = [
  ["Hermitian [64, 10]", { family: "hermitian", q: 4, m: 15 }],
  ["Hermitian [8, 4]", { family: "hermitian", q: 2, m: 4 }],
  ["Hermitian [343, 35]", { family: "hermitian", q: 7, m: 55 }],
  ["Hermitian [4096, 2048]", { family: "hermitian", q: 16, k: 2048 }],
  ["Norm-trace [32, 8]", { family: "norm_trace", q: 2, r: 3, k: 8 }],
  ["Elliptic curve [42, 10]", { family: "cab", field: 31, equation: "y^2 = x^3 + 3", k: 10 }],
  [
    "Klein quartic [23, 6]",
    {
      family: "ag",
      field: 8,
      equation: "x^3*y + y^3 + x = 0",
      divisor: [{ place: "[0,0]", multiplicity: 8 }],
    },
  ],
  ["GRS [64, 12]", { family: "grs", field: 256, n: 64, k: 12 }],
  ["Reed–Solomon [255, 223]", { family: "reed_solomon", field: 256, n: 255, k: 223 }],
  ["Binary Goppa [128, 65]", { family: "goppa", field: 128, polynomial: "x^9 + x + 1" }],
];
