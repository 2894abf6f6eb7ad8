// Another system's export: the user sees and corrects a mapping before anything is made of it.
import { get, planners, post, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { previewOf, send } from "../mapping/files.js";
import { settingsCard } from "../mapping/settings-card.js";
import { TableCard } from "../mapping/table-card.js";
import { attempt, button, field, heading, select } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";
import { confirmDeleting } from "../parts/messages.js";
import { go } from "../router.js";
import { Chore } from "../timing.js";
import { counted } from "../words.js";

const PAUSE_MS = 300;

let waiting = null;

/** `upload` has `files` and an `encoding`. `use(name)` takes the saved mapping, by default for a new problem. */
export function openMapping(upload, preview, use = (map) => newProblem(upload, map)) {
  waiting = { upload, preview, use };
  go("/mapping");
}

async function newProblem(upload, map) {
  go(`/problems/${(await send("/problems/upload", upload, { map })).id}`);
}

export async function mappingScreen() {
  if (!waiting) throw Object.assign(new Error("The page no longer holds your export. Give it again on the start screen."), { errors: [] });
  const [all, saved] = await Promise.all([planners(), get("/mappings")]);
  return { title: "Match your columns", element: new MappingScreen(waiting, all, saved).element };
}

class MappingScreen {
  #note = h(".stack", { role: "status" });
  #body = h(".stack");
  #name = h("input", { maxlength: 200, "aria-label": "Name of the mapping" });
  #cards = new Map();
  #checking = new Chore(() => this.#check(), PAUSE_MS, (error) => this.#tell({ errors: error.errors ?? [error] }));

  constructor({ upload, preview, use }, all, saved) {
    Object.assign(this, { upload, use, all, saved });
    const file = h("input", { type: "file", hidden: true, accept: ".json", "aria-label": "Mapping file" });
    const open = button(".quiet", "Open…", () => file.click(), { title: "Open a mapping's file" });
    file.addEventListener("change", () => attempt(open, async () => this.#take(await previewOf(upload, { map: await file.files[0].text() }))));
    const top = heading("Match your columns", upload.files.map(({ name }) => name).join(", "), open, file,
      button(".quiet", "Mapping ↓", () => this.#download(), { "aria-label": "Download mapping", title: "For --map on the command line" }),
      h("label.inline", "Save as", this.#name), button(".primary", "Use this mapping", () => this.#save()));
    this.element = h(".screen.mapping", top, this.#note, this.#body);
    this.#take(preview);
  }

  #take(preview, savedAs = preview.saved) {
    Object.assign(this, { preview, savedAs, mapping: structuredClone(preview.mapping), doubts: preview.doubts });
    this.#name.value = savedAs ?? this.#freeName();
    this.#draw();
  }

  #freeName() {
    const stem = this.upload.files[0].name.replace(/\.\w+$/, "").replace(/^\W+|[\s_\-\d]+$/g, (cut) => (/\p{L}/u.test(cut) ? cut : "")) || "Export";
    const names = Array.from({ length: this.saved.length + 1 }, (_, at) => (at ? `${stem} (${at + 1})` : stem));
    return names.find((name) => !this.saved.some((each) => each.name === name));
  }

  #draw() {
    const { mapping, preview: { sheets } } = this;
    const planner = this.all.find(({ kind }) => kind === mapping.problem);
    const onChange = () => this.#checking.ask();
    const change = (action) => {
      action();
      this.#draw();
      onChange();
    };
    const [mapped, others] = [true, false].map((is) => planner.tables.filter(({ name }) => name in mapping.tables === is));
    this.#cards = new Map(mapped.map((table) => [table.name, new TableCard(table, mapping.tables[table.name], sheets,
      { onChange, onRemove: () => change(() => delete mapping.tables[table.name]) })]));
    const add = select([["", "Add a table…"], ...others.map(({ name, label }) => [name, label])], { "aria-label": "Add a table" });
    add.addEventListener("change", () => change(() => {
      const unused = sheets.find(({ name }) => !Object.values(mapping.tables).some(({ sheet }) => sheet === name));
      mapping.tables[add.value] = { sheet: (unused ?? sheets[0]).name, columns: {} };
    }));
    fill(this.#body, settingsCard(planner, mapping.settings, onChange, field("Mapping", this.#chooser())),
      [...this.#cards.values()].map((card) => card.element),
      h(".row", sheets.length > 0 && add, h("span.grow"), this.savedAs && button(".quiet", "Delete the saved mapping", () => this.#delete())));
    this.#show();
  }

  #chooser() {
    const proposals = this.all.map(({ kind, title }) => [`kind:${kind}`, `New: ${title}`]);
    const chosen = this.savedAs ? `map:${this.savedAs}` : `kind:${this.mapping.problem}`;
    const chooser = select([...this.saved.map(({ name }) => [`map:${name}`, `Saved: ${name}`]), ...proposals], {}, chosen);
    chooser.addEventListener("change", () => attempt(chooser, async () => {
      const [, key, value] = chooser.value.match(/^(\w+):(.*)$/s);
      this.#take(await previewOf(this.upload, { [key]: value }), key === "map" ? value : null);
    }));
    return chooser;
  }

  async #check() {
    const { mapping } = this;
    this.preview = await previewOf(this.upload, { map: JSON.stringify(mapping) });
    if (!this.#checking.stale && mapping === this.mapping) this.#show();
  }

  #show() {
    for (const [name, card] of this.#cards) card.show(this.preview.tables[name]);
    this.#tell(this.preview);
  }

  #tell({ errors, more_errors: more = 0, notices = [], mapping }) {
    const origin = this.savedAs ? `This is your saved mapping ${this.savedAs}.` : "This mapping is a guess from names and contents. Check it before you use it.";
    const ignored = mapping?.ignore ? [`Sheets that are not used: ${mapping.ignore.join(", ")}.`] : [];
    const remarks = [...[...this.doubts, ...ignored].map((message) => ({ message })), ...notices];
    fill(this.#note,
      errors.length > 0 && h(".note.bad", h("strong", `${counted(errors.length + more, "error")} with this mapping`), faultList(errors, { more })),
      h(errors.length ? ".note" : ".note.good", !errors.length && h("strong", "The data is sound. "), origin, remarks.length > 0 && faultList(remarks)));
  }

  async #download() {
    await this.#checking.finish();
    const blob = new Blob([`${JSON.stringify(this.preview.mapping, null, 2)}\n`], { type: "application/json" });
    const link = h("a", { download: `${this.#name.value || "export"}.map.json`, href: URL.createObjectURL(blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  async #save() {
    await this.#checking.finish();
    const { name } = await post("/mappings", { name: this.#name.value.trim() || this.#freeName(), mapping: this.preview.mapping });
    await this.use(name);
  }

  async #delete() {
    if (!(await confirmDeleting(`Delete the mapping ${this.savedAs}?`, "The problems that were made with it stay."))) return;
    await remove(`/mappings/${this.saved.find(({ name }) => name === this.savedAs).id}`);
    this.saved = await get("/mappings");
    this.#take(await previewOf(this.upload));
  }
}
