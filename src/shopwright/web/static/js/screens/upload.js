// Takes a user's own file, chosen or dropped anywhere on the start screen.
import { fill, h } from "../dom.js";
import { MOST_MB, previewOf, send } from "../mapping/files.js";
import { attempt, button, select } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";
import { icon } from "../parts/icons.js";
import { go } from "../router.js";
import { openMapping } from "./mapping.js";

export const ACCEPTED = ".xlsx,.xlsm,.xls,.ods,.json,.zip,.csv,.tsv,.txt";
export const ENCODINGS = [["", "automatic"], ["cp1252", "Western European"], ["cp1250", "Central European"], ["cp1251", "Cyrillic"], ["cp1256", "Arabic or Persian"]];

export function uploader(life) {
  const trouble = h(".stack", { role: "alert" });
  const input = h("input", { type: "file", multiple: true, hidden: true, accept: ACCEPTED });
  const encoding = select(ENCODINGS.map(([name, text]) => [name, `CSV text: ${text}`]), { "aria-label": "Alphabet of CSV files", title: "The alphabet of CSV files that are not UTF-8" });
  const choose = button(".primary", "Choose a file", () => input.click());

  const take = (files) => files.length && attempt(choose, async () => {
    const upload = { files, encoding: encoding.value };
    const match = () => previewOf(upload).then((preview) => openMapping(upload, preview));
    try {
      await open(upload);
    } catch (error) {
      if (!error.errors) throw error;
      fill(trouble, h(".note.bad", h("strong", `${files.map((file) => file.name).join(", ")} cannot be used yet.`), faultList(error.errors, error),
        error.message.includes("--encoding") && h("p", "On this page, choose its alphabet under Your own file, and give it again."),
        error.errors.some(({ sheet }) => sheet) && h("p", button(".small", "Match its columns to ours", match))));
    }
  });
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  acceptDrops(life, take);

  const card = h("section.card.drop", { "aria-label": "Your own file" },
    h(".heading", icon("upload"), h("h2", "Your own file")),
    h("p", `Drop a workbook, JSON or CSV files, also as your own system exports them. Up to ${MOST_MB} MB.`),
    encoding, h(".row", choose, input));
  return { card, trouble };
}

/** Opens the files as a problem or, if their sheets and columns are not ours, on the mapping screen. */
async function open(upload) {
  const preview = await previewOf(upload, { if_needed: true });
  return preview ? openMapping(upload, preview) : go(`/problems/${(await send("/problems/upload", upload)).id}`);
}

export function acceptDrops(signal, take) {
  const dragging = (on) => document.body.classList.toggle("dragging", on);
  window.addEventListener("dragover", () => dragging(true), { signal });
  window.addEventListener("dragleave", () => dragging(false), { signal });
  window.addEventListener("drop", (event) => {
    dragging(false);
    take([...event.dataTransfer.files]);
  }, { signal });
}
