// Where each position of a word is drawn, in CSS pixels.

/**
 * @typedef {object} Place
 * @property {string} label
 * @property {number[]} [point] Its x and y, unless it lies at infinity or shares them with an earlier one.
 *
 * @typedef {object} Layout
 * @property {number[][]} centres
 * @property {number} width Of a symbol's box.
 * @property {number} height
 * @property {{text: string, x: number, y: number}[]} labels
 * @property {number[][]} lines Each x₀, y₀, x₁, y₁.
 */

const MARGIN = 8;
const AXIS_HEIGHT = 18;
const DIGIT_WIDTH = 7;
const LARGEST_BOX = 52;
const SMALLEST_BOX = 3;
/** The share of its cell that a box fills. The rest is room for a ring. */
const FILL = 0.84;

/**
 * @param {{points?: number[][], places?: string[]}} reply
 * @returns {Place[]}
 */
export function readPlaces({ points, places = [] }) {
  if (points) return points.map((point) => ({ label: `(${point.join(", ")})`, point }));
  const taken = new Set();
  return places.map((label) => {
    const [start, x, y] = /^\[(\d+), ?(\d+)\]/.exec(label) ?? [];
    if (!start || taken.has(start)) return { label };
    taken.add(start);
    return { label, point: [Number(x), Number(y)] };
  });
}

/**
 * Whether the places spread out in both directions, as those of a line do not.
 * @param {Place[]} places
 */
export function fillPlane(places) {
  return places.some(({ point }) => point && point[1] > 0);
}

/**
 * Left to right and top to bottom.
 * @param {number} n
 * @param {number} width
 * @param {number} height
 * @returns {Layout}
 */
export function inRows(n, width, height) {
  const [across, down] = [width - 2 * MARGIN, height - 2 * MARGIN];
  const columns = Math.min(n, Math.ceil(Math.sqrt((n * across) / down)));
  const rows = Math.ceil(n / columns);
  const pitch = Math.min(across / columns, down / rows, LARGEST_BOX);
  const [left, top] = [(width - pitch * (columns - 1)) / 2, (height - pitch * (rows - 1)) / 2];
  const centres = Array.from({ length: n }, (_, i) => [
    left + pitch * (i % columns),
    top + pitch * Math.floor(i / columns),
  ]);
  return { centres, width: FILL * pitch, height: FILL * pitch, labels: [], lines: [] };
}

/**
 * Round values below `count`, at least `gap` pixels apart.
 * @param {number} count
 * @param {number} pitch
 * @param {number} gap
 */
function marks(count, pitch, gap) {
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(gap / pitch)));
  return Array.from({ length: Math.ceil(count / step) }, (_, i) => i * step);
}

/**
 * At their coordinates, as integers. Places with none of their own stand in a column at the right.
 * @param {Place[]} places
 * @param {number} width
 * @param {number} height
 * @returns {Layout}
 */
export function inPlane(places, width, height) {
  const [columns, rows] = [0, 1].map(
    (axis) => places.reduce((most, { point }) => Math.max(most, point?.[axis] ?? 0), 0) + 1,
  );
  const others = places.filter(({ point }) => !point).length;
  const left = 2 * MARGIN + DIGIT_WIDTH * `${rows}`.length;
  const bottom = height - MARGIN - AXIS_HEIGHT;
  const right = width - 2 * MARGIN - (others ? LARGEST_BOX : 0);
  const [pitchX, pitchY] = [(right - left) / columns, (bottom - 2 * MARGIN) / rows];
  const x = (/** @type {number} */ value) => left + pitchX * (value + 0.5);
  const y = (/** @type {number} */ value) => bottom - pitchY * (value + 0.5);
  const box = (/** @type {number} */ pitch) =>
    Math.max(SMALLEST_BOX, FILL * Math.min(pitch, LARGEST_BOX));

  const asideX = right + MARGIN + LARGEST_BOX / 2;
  const asidePitch = Math.min(Math.max(pitchY, 4 * SMALLEST_BOX), (bottom - MARGIN) / others);
  let aside = 0;
  const centres = places.map(({ point }) =>
    point ? [x(point[0]), y(point[1])] : [asideX, bottom - asidePitch * (aside++ + 0.5)],
  );
  const xs = marks(columns, pitchX, DIGIT_WIDTH * (`${columns}`.length + 1));
  const ys = marks(rows, pitchY, AXIS_HEIGHT);
  const below = bottom + AXIS_HEIGHT * 0.7;
  const labels = [
    ...xs.map((value) => ({ text: `${value}`, x: x(value), y: below })),
    ...ys.map((value) => ({ text: `${value}`, x: left / 2, y: y(value) })),
    { text: "y", x: left / 2, y: MARGIN },
    { text: "x", x: right + MARGIN, y: below },
    ...(others ? [{ text: "other", x: asideX, y: below }] : []),
  ];
  const lines = [
    ...xs.map((value) => [x(value), bottom, x(value), 2 * MARGIN]),
    ...ys.map((value) => [left, y(value), right, y(value)]),
  ];
  return { centres, width: box(pitchX), height: box(pitchY), labels, lines };
}

/**
 * The position of least cost, given its offset from (x, y); -1 if every cost is infinite.
 * @param {Layout} layout
 * @param {number[]} from
 * @param {(dx: number, dy: number) => number} cost
 */
export function cheapest({ centres }, [x, y], cost) {
  let [best, least] = [-1, Infinity];
  centres.forEach(([otherX, otherY], position) => {
    const price = cost(otherX - x, otherY - y);
    if (price < least) [best, least] = [position, price];
  });
  return best;
}
