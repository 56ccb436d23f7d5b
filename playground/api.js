// Requests to the public API, and the same requests as curl commands.

/**
 * @typedef {object} Request
 * @property {string} path Below /v1.
 * @property {string | object} [body] Text and a Blob are sent as they are. Without a body it is a GET.
 * @property {string[]} [files] What curl reads in place of a Blob, and what it writes.
 * @property {boolean} [streams]
 *
 * @typedef {object} Description
 * @property {string} id
 * @property {Record<string, unknown>} spec
 * @property {{order: number, characteristic: number, degree: number, modulus: string}} field
 * @property {number} alphabet
 * @property {number} n
 * @property {number} k
 * @property {number} [m]
 * @property {number} [genus]
 * @property {number} designed_distance
 * @property {number} distance_bound
 * @property {number} unique_radius
 * @property {number} list_radius
 * @property {number[]} [information_set]
 *
 * @typedef {Description & {name: string}} Code With its short name, or else its id.
 *
 * @typedef {object} UsedOptions
 * @property {string} algorithm
 * @property {number} radius
 * @property {string} guarantee
 * @property {number} [multiplicity]
 * @property {number} [list_size]
 * @property {number} [test_positions]
 */

/** A refusal by the server, or by the page before it asks. */
export class Problem extends Error {
  /**
   * @param {string} detail
   * @param {string} [pointer] The request's field at fault.
   * @param {string} [code]
   */
  constructor(detail, pointer = "", code = "") {
    super(detail);
    this.pointer = pointer;
    this.code = code;
  }
}

/** The path that makes a code and stores nothing. */
export const CREATE = "codes?persist=false";

/** Linux refuses a single argument over 128 KiB, and a character may take three bytes. */
const LONGEST_ARGUMENT = 40_000;

let key = "";
/**
 * The spec of each code that the page has made and the server has not stored, by id.
 * @type {Map<string, object>}
 */
const unstored = new Map();

/** @param {string} text */
export function useKey(text) {
  key = text.trim();
}

/** @param {Request} request */
function address({ path }) {
  return new URL(`v1/${path}`, document.baseURI).href;
}

/** @param {Request} request */
function payload({ body }) {
  return typeof body === "object" && !(body instanceof Blob) ? JSON.stringify(body) : body;
}

/** @param {string} text */
function quoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * For a POSIX shell. The key is named, not shown, so the command is safe to share.
 * @param {Request} request
 */
export function curlCommand(request) {
  const body = payload(request);
  const words = ["curl", quoted(address(request))];
  if (key) words.push('-H "Authorization: Bearer $AGCODES_KEY"');
  if (request.streams) words.push("-N -H 'Accept: text/event-stream'");
  if (body === undefined) return words.join(" ");
  if (body instanceof Blob) {
    const [from = "", to = ""] = request.files ?? [];
    return `${words.join(" ")} --data-binary ${quoted(`@${from}`)} -o ${quoted(to)}`;
  }
  return body.length > LONGEST_ARGUMENT
    ? `printf %s ${quoted(body)} | ${words.join(" ")} --data-binary @-`
    : `${words.join(" ")} --data-raw ${quoted(body)}`;
}

/**
 * @param {Request} request
 * @param {AbortSignal} signal
 * @returns {Promise<Response>}
 */
async function open(request, signal, mayStore = true) {
  if (/[^ -~]/.test(key)) {
    throw new Problem("the API key has a character that is not plain ASCII", "", "unauthorized");
  }
  const body = payload(request);
  const headers = new Headers();
  if (key) headers.set("Authorization", `Bearer ${key}`);
  if (request.streams) headers.set("Accept", "text/event-stream");
  if (typeof body === "string") headers.set("Content-Type", "application/json");
  const method = body === undefined ? "GET" : "POST";
  const response = await fetch(address(request), { method, headers, body, signal }).catch(lost);
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const id = request.path.split("/")[1];
  if (problem.code === "not_found" && unstored.has(id) && mayStore) {
    // Another replica answered, or the server has forgotten the code.
    await open({ path: "codes", body: unstored.get(id) }, signal);
    return open(request, signal, false);
  }
  const detail = problem.detail ?? `the server answered with status ${response.status}`;
  throw new Problem(detail, problem.pointer, problem.code);
}

/** @returns {never} */
function lost() {
  throw new Problem("the server cannot be reached; check that it runs, and try again");
}

/**
 * @param {Request} request
 * @param {AbortSignal} signal
 * @returns {Promise<{reply: any, seconds: number}>} The seconds are the server's own.
 */
export async function send(request, signal) {
  const response = await open(request, signal);
  const reply = await response.json().catch(lost);
  signal.throwIfAborted();
  if (request.path === CREATE) unstored.set(reply.id, reply.spec);
  return { reply, seconds: serverSeconds(response) };
}

/**
 * As `send`, for a reply of bytes.
 * @param {Request} request
 * @param {AbortSignal} signal
 */
export async function sendForBytes(request, signal) {
  const response = await open(request, signal);
  const bytes = new Uint8Array(await response.arrayBuffer().catch(lost));
  signal.throwIfAborted();
  return { bytes, headers: response.headers, seconds: serverSeconds(response) };
}

/** @param {Response} response */
function serverSeconds({ headers }) {
  return Number(/dur=([\d.]+)/.exec(headers.get("Server-Timing") ?? "")?.[1]) / 1000;
}

/**
 * Yields the data of each `progress` event, and last that of the `result`.
 * @param {Request} request
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<any>}
 */
export async function* stream(request, signal) {
  const body = (await open(request, signal)).body ?? lost();
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const { value } = await reader.read().catch(lost);
    const events = (rest + (value ?? lost())).split("\n\n");
    rest = events.pop() ?? "";
    for (const event of events) {
      const name = /^event: ?(.*)$/m.exec(event)?.[1];
      if (!name) continue;
      const data = JSON.parse(/^data: ?(.*)$/m.exec(event)?.[1] ?? "{}");
      if (name === "error") throw new Problem(data.detail, data.pointer, data.code);
      if (name === "progress" || name === "result") yield data;
      if (name === "result") return;
    }
  }
}
