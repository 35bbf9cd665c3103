/** Talking to the server. */

const UNREACHABLE = "The server cannot be reached. Check that inkread is running, then try again.";

/** A failure whose message is meant for the user. `status` is 0 where no reply came. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {string} code
   * @param {number} [status]
   */
  constructor(message, code, status = 0) {
    super(message);
    this.code = code;
    this.status = status;
  }
}

/**
 * @typedef {object} Call
 * @property {string} [method] POST where there is a body, else GET.
 * @property {unknown} [json]
 * @property {Record<string, string | Blob | null | undefined> | FormData} [form] Sent as multipart.
 * @property {AbortSignal} [signal]
 */

/**
 * Gives a JSON reply parsed, an empty one as null and any other as a Blob. Throws ApiError.
 * @param {string} url
 * @param {Call} [call]
 * @returns {Promise<any>}
 */
export async function api(url, { method, json, form, signal } = {}) {
  const body = form ? formData(form) : JSON.stringify(json);
  const headers = json === undefined ? undefined : { "Content-Type": "application/json" };
  let response, reply;
  try {
    response = await fetch(url, { method: method ?? (body ? "POST" : "GET"), body, headers, signal });
    if (response.status === 204) return null;
    reply = await (response.headers.get("Content-Type")?.includes("json") ? response.json() : response.blob());
  } catch (error) {
    throw signal?.aborted ? error : new ApiError(UNREACHABLE, "unreachable");
  }
  if (response.ok) return reply;
  const { code = "error", message = `The server answered ${response.status}. Try again.` } = reply.error ?? {};
  throw new ApiError(asSentences(message), code, response.status);
}

/**
 * The server puts a field's name first, for programs: "speed: must be a number." reads here as "Speed must be a number."
 * @param {string} message
 */
function asSentences(message) {
  return message.replace(/(^|\. )([a-z])([a-z_]*): (?=must |is )/g, (_, before, first, rest) => `${before}${first.toUpperCase()}${rest.replaceAll("_", " ")} `);
}

/** @param {NonNullable<Call["form"]>} fields */
function formData(fields) {
  if (fields instanceof FormData) return fields;
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value != null) data.append(name, value);
  }
  return data;
}
