// Pictures as plain BMP files, in which every damaged byte shows and the rest still opens.

/** The size of the headers, after which come the rows, from the bottom up. */
const HEADER = 54;
const LARGEST = [480, 320];

/** @typedef {{width: number, height: number}} Size */

/**
 * Where a pixel's three bytes start.
 * @param {Size} size
 * @param {number} x
 * @param {number} y
 */
export function pixelOffset({ width, height }, x, y) {
  return HEADER + (height - 1 - y) * 4 * Math.ceil((3 * width) / 4) + 3 * x;
}

/**
 * The picture on white, shrunk if it is large.
 * @param {ImageBitmap} picture
 */
export function toBitmap(picture) {
  const scale = Math.min(1, LARGEST[0] / picture.width, LARGEST[1] / picture.height);
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side * scale));
  const size = { width, height };
  const pen = newPen(size);
  pen.fillStyle = "white";
  pen.fillRect(0, 0, width, height);
  pen.drawImage(picture, 0, 0, width, height);
  const { data } = pen.getImageData(0, 0, width, height);

  const bytes = new Uint8Array(pixelOffset(size, 0, -1));
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode("BM"));
  // Last comes one plane, with 24 bits a pixel.
  const fields = [bytes.length, 0, HEADER, 40, width, height, 1 | (24 << 16)];
  fields.forEach((field, i) => view.setUint32(2 + 4 * i, field, true));
  for (let pixel = 0; pixel < width * height; pixel++) {
    const at = pixelOffset(size, pixel % width, Math.floor(pixel / width));
    for (let colour = 0; colour < 3; colour++) bytes[at + colour] = data[4 * pixel + 2 - colour];
  }
  return { bytes, size };
}

/**
 * The pixels of such a file, even with its headers or its end gone.
 * @param {Uint8Array} bytes
 * @param {Size} size
 */
export function pixelsOf(bytes, size) {
  const image = new ImageData(size.width, size.height);
  for (let pixel = 0; pixel < size.width * size.height; pixel++) {
    const at = pixelOffset(size, pixel % size.width, Math.floor(pixel / size.width));
    if (at + 3 > bytes.length) continue;
    for (let colour = 0; colour < 3; colour++)
      image.data[4 * pixel + 2 - colour] = bytes[at + colour];
    image.data[4 * pixel + 3] = 255;
  }
  return image;
}

/** Hills at dusk, under the real points of the elliptic curve y² = x³ − x + 1. */
export function samplePicture() {
  const [width, height] = LARGEST;
  const pen = newPen({ width, height });
  const sky = pen.createLinearGradient(0, 0, 0, height);
  ["#1c2a6b", "#6f5bb8", "#f59e6b", "#ffd98a"].forEach((hue, i) => sky.addColorStop(i / 3.6, hue));
  pen.fillStyle = sky;
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = "#fff3c9";
  pen.arc(370, 215, 44, 0, 2 * Math.PI);
  pen.fill();
  ["#8a5a9e", "#503c82", "#232552"].forEach((hue, i) => {
    pen.beginPath();
    for (let x = 0; x <= width; x += 4) pen.lineTo(x, 238 + 26 * i + 16 * Math.sin(x / 55 + 2 * i));
    pen.lineTo(width, height);
    pen.lineTo(0, height);
    pen.fillStyle = hue;
    pen.fill();
  });
  pen.beginPath();
  for (let step = -200; step <= 200; step++) {
    // The steps crowd at the cubic's root, where the curve turns.
    const x = -1.324718 + 3.1 * (step / 200) ** 2;
    pen.lineTo(150 + 70 * x, 118 + 42 * Math.sign(step) * Math.sqrt(Math.abs(x ** 3 - x + 1)));
  }
  [pen.strokeStyle, pen.lineWidth, pen.lineCap] = ["white", 5, "round"];
  pen.stroke();
  return pen.canvas.transferToImageBitmap();
}

/** @param {Size} size */
function newPen({ width, height }) {
  const pen = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!pen) throw new Error("this browser cannot draw");
  return pen;
}
