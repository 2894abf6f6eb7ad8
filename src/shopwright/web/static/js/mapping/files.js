// The user's files on their way to the server.
import { post, Refusal } from "../api.js";

export const MOST_MB = 25; // the server's limit, told here so that no one waits for a refusal

export function send(path, { files, encoding }, fields = {}) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_MB * 1e6) {
    throw new Refusal([{ message: `This is over the upload limit of ${MOST_MB} MB. Leave out what the plan does not need.` }]);
  }
  const body = new FormData();
  files.forEach((file) => body.append("files", file));
  Object.entries({ encoding, ...fields }).forEach(([name, value]) => body.append(name, value));
  return post(path, body);
}

export const previewOf = (upload, fields) => send("/mappings/preview", upload, fields);
