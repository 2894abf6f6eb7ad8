// Today's file into yesterday's problem: what is new, changed and gone is shown before anything is taken.
import { fill, h } from "../dom.js";
import { previewOf, send } from "../mapping/files.js";
import { attempt, button, field, select } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";
import { go } from "../router.js";
import { counted, show } from "../words.js";
import { openMapping } from "./mapping.js";
import { ACCEPTED, acceptDrops, ENCODINGS } from "./upload.js";

const KINDS = ["new", "changed", "gone"];

let mapped = null; // files on their way back from the mapping screen

/** A button for it. Files can also be dropped anywhere on the screen. */
export function updater(draft, life, onTaken) {
  const input = h("input", { type: "file", multiple: true, hidden: true, accept: ACCEPTED, "aria-label": "Today's file" });
  const choose = button("", "Update from a file", () => input.click(), { title: "Bring in today's tables, all or some, and see what changes" });
  const open = (upload, map) => attempt(choose, () => new Update(draft, upload, map, onTaken).open(life));
  const take = (files) => files.length && !document.querySelector("dialog[open]") && open({ files, encoding: "" }, "");
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  acceptDrops(life, take);
  if (mapped?.problem === draft.id) open(mapped.upload, mapped.map);
  mapped = null;
  return [choose, input];
}

/** Where a proposed mapping feeds no length of time, its unit is a bare guess and the problem's is better. */
function inUnitOf({ planner, settings: { time_unit: unit } }, mapping) {
  const feedsLength = ({ name, columns }) => columns.some((column) => column.kind === "duration" && mapping.tables[name]?.columns[column.name]);
  if (unit && !planner.tables.some(feedsLength)) mapping.settings = { ...mapping.settings, time_unit: unit };
}

class Update {
  #body = h(".stack.changes");
  #date = h("input", { autocomplete: "off" });
  #keep = h("input", { type: "checkbox" });
  #left = new Set(); // tables that the user does not want
  #asking = Promise.resolve();
  #answer;

  constructor(draft, upload, map, onTaken) {
    Object.assign(this, { draft, upload, map, onTaken });
    this.take = button(".primary", "Take these changes", () => this.#take());
    this.dateField = field("Start date", this.#date);
    this.dialog = h("dialog.card.update", { "aria-label": "What changes" }, h(".stack",
      h("", h("h2", "What changes"), h("p.muted", upload.files.map(({ name }) => name).join(", "))), this.#body,
      h(".row", this.dateField, h(".grow"), button("", "Cancel", () => this.dialog.close()), this.take)));
    this.dialog.addEventListener("close", () => this.dialog.remove());
    for (const control of [this.#date, this.#keep]) control.addEventListener("change", () => this.#ask());
  }

  async open(life) {
    await this.draft.sync();
    await this.#ask();
    if (life.aborted) return;
    life.addEventListener("abort", () => this.dialog.close());
    document.body.append(this.dialog);
    this.dialog.showModal();
  }

  #ask() {
    const fields = { map: this.map, start_date: this.#date.value.trim(), keep_columns: this.#keep.checked };
    return (this.#asking = this.#asking.then(async () => {
      try {
        this.#show(await send(`/problems/${this.draft.id}/upload`, this.upload, fields));
      } catch (error) {
        this.#refuse(error);
      }
    }));
  }

  #show(answer) {
    const { changes, mapping, lacking, notices, errors, more_errors: more } = (this.#answer = answer);
    this.#date.value ||= answer.start_date ?? "";
    this.dateField.hidden = !this.#date.value;
    this.take.disabled = false;
    fill(this.#body,
      (this.map || mapping) && h("p", `Read through the mapping ${this.map || mapping}. `, this.#matchButton("Change it", this.map || mapping)),
      changes.length ? changes.map((change) => this.#table(change)) : h("p.note", "Nothing differs from the problem as it is."),
      lacking.length > 0 && h("label.inline", this.#keep, `Keep the problem's cells in the columns that the file lacks: ${lacking.join(", ")}`),
      errors.length > 0 && h(".note.bad", h("strong", `${counted(errors.length + more, "error")} will be left to correct`), faultList(errors, { more })),
      notices.length > 0 && h("details.note.warn", h("summary", counted(notices.length, "notice")), faultList(notices)));
  }

  #table(change) {
    const wanted = h("input", { type: "checkbox", checked: !this.#left.has(change.table) });
    wanted.addEventListener("change", () => (wanted.checked ? this.#left.delete(change.table) : this.#left.add(change.table)));
    const counts = KINDS.filter((kind) => change[kind]).map((kind) => `${show(change[kind])} ${kind}`).join(", ");
    const unlisted = KINDS.reduce((sum, kind) => sum + change[kind], 0) - change.rows.length;
    return h("section", h("label.inline", wanted, h("strong", change.label), change.table !== "settings" && counts),
      h(".listed", h("table", change.rows.map((row) => h("tr", h(`td.${row.change}`, row.change), h("td", row.row), h("td", row.cells)))),
        unlisted > 0 && h("p.muted", `… and ${show(unlisted)} more`)));
  }

  #refuse(error) {
    this.#answer = null;
    this.take.disabled = true;
    this.dateField.hidden = !this.#date.value;
    const alphabet = select(ENCODINGS, {}, this.upload.encoding);
    alphabet.addEventListener("change", () => {
      this.upload.encoding = alphabet.value;
      this.#ask();
    });
    fill(this.#body, h(".note.bad", h("strong", "This cannot be used yet."), faultList(error.errors ?? [error], error)),
      error.message.includes("--encoding") ? field("Its alphabet", alphabet) : h("p", this.#matchButton("Match its columns to ours", this.map)));
  }

  #matchButton(text, map = "") {
    const { draft, upload } = this;
    return button(".small", text, async () => {
      const preview = await previewOf(upload, map ? { map } : { kind: draft.kind });
      if (!map) inUnitOf(draft, preview.mapping);
      openMapping(upload, map ? { ...preview, saved: map } : preview, (saved) => {
        mapped = { problem: draft.id, upload, map: saved };
        go(`/problems/${draft.id}`);
      });
    });
  }

  async #take() {
    await this.#asking;
    if (!this.#answer) return;
    this.draft.replace(Object.fromEntries(Object.entries(this.#answer.tables).filter(([name]) => !this.#left.has(name))));
    this.dialog.close();
    this.onTaken();
    await this.draft.sync();
  }
}
