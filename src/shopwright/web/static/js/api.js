// The server's JSON API.

export class Refusal extends Error {
  constructor(errors, more = 0, status = 0) {
    super(errors.map((error) => error.message).join("\n"));
    Object.assign(this, { errors, more, status });
  }
}

async function request(method, path, body, headers = {}) {
  const isJson = body !== undefined && !(body instanceof FormData);
  const response = await fetch(`/api${path}`, {
    method,
    headers: isJson ? { ...headers, "Content-Type": "application/json" } : headers,
    body: isJson ? JSON.stringify(body) : body,
  }).catch(() => {
    throw new Refusal([{ message: "Shopwright does not answer. Is it still running?" }]);
  });
  if (response.ok || response.status === 304) return response;
  const refusal = await response.json().catch(() => ({ errors: [{ message: response.statusText }] }));
  throw new Refusal(refusal.errors, refusal.more_errors, response.status);
}

/** With a `revision`, the request is refused if the problem has changed since. */
const json = (method) => async (path, body, revision) => (await request(method, path, body, revision && { "If-Match": `"${revision}"` })).json();

export const get = json("GET");
export const post = json("POST");
export const patch = json("PATCH");
export const remove = (path) => request("DELETE", path);

export async function getIfChanged(path, revision) {
  const response = await request("GET", path, undefined, { "If-None-Match": `"${revision}"` });
  return response.ok ? response.json() : null;
}

/** Fetched first, so that a refusal is a message on the page and not a broken file. */
export async function download(path) {
  const response = await request("GET", path);
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

let known;

export async function planners() {
  return (known ??= await get("/planners"));
}

export async function plannerOf(kind) {
  return (await planners()).find((planner) => planner.kind === kind);
}
