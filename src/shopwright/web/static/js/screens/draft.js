// A problem that is being edited. Each change is saved and checked by the server a moment later.
import { get, patch } from "../api.js";
import { complain } from "../parts/messages.js";
import { Chore } from "../timing.js";

const PAUSE_MS = 200;

let latest = null;

window.addEventListener("beforeunload", (event) => latest?.saving.pending && event.preventDefault());

export class Draft {
  #unsaved = new Set();
  onReview = () => {};

  static async open(id) {
    // Edits that could not be saved stay on show, and are tried again.
    if (latest && !(await latest.saving.finish().then(() => true, () => false)) && latest.id === Number(id)) return latest;
    return (latest = new Draft(await get(`/problems/${id}`)));
  }

  constructor({ id, kind, tables, upload, ...review }) {
    Object.assign(this, { id, kind, tables, upload, review });
    this.saving = new Chore(() => this.#save(), PAUSE_MS, (error) => {
      complain(error);
      this.onReview(error);
    });
  }

  change(name, table) {
    this.tables[name] = table;
    this.#unsaved.add(name);
    this.saving.ask();
  }

  async rename(name) {
    await this.saving.finish();
    this.review.name = (await patch(`/problems/${this.id}`, { name })).name;
  }

  namesIn(reference) {
    const [table, column] = reference.split(".");
    return (this.tables[table] ?? []).map((row) => row[column]).filter(Boolean);
  }

  async #save() {
    const tables = Object.fromEntries([...this.#unsaved].map((name) => [name, this.tables[name]]));
    const review = await patch(`/problems/${this.id}`, { tables });
    if (this.saving.stale) return;
    this.#unsaved.clear();
    this.review = review;
    this.onReview();
  }
}
