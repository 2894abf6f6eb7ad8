// Takes a user's own file, chosen or dropped anywhere on the start screen.
import { post, Refusal } from "../api.js";
import { fill, h } from "../dom.js";
import { attempt, button, select } from "../parts/controls.js";
import { faultList } from "../parts/faults.js";
import { icon } from "../parts/icons.js";
import { go } from "../router.js";

const MOST_MB = 25; // the server's limit, told here so that no one waits for a refusal
const ENCODINGS = [["", "automatic"], ["cp1252", "Western European"], ["cp1250", "Central European"], ["cp1251", "Cyrillic"], ["cp1256", "Arabic or Persian"]];

export function uploader(life) {
  const trouble = h(".stack", { role: "alert" });
  const input = h("input", { type: "file", multiple: true, hidden: true, accept: ".xlsx,.xlsm,.xls,.ods,.json,.zip,.csv,.tsv,.txt" });
  const encoding = select(ENCODINGS.map(([name, text]) => [name, `CSV text: ${text}`]), { "aria-label": "Alphabet of CSV files", title: "The alphabet of CSV files that are not UTF-8" });
  const choose = button(".primary", "Choose a file", () => input.click());

  const take = (files) => files.length && attempt(choose, async () => {
    try {
      go(`/problems/${(await send(files, encoding.value)).id}`);
    } catch (error) {
      if (!error.errors) throw error;
      fill(trouble, h(".note.bad", h("strong", `${files.map((file) => file.name).join(", ")} cannot be used yet.`), faultList(error.errors, error),
        error.message.includes("--encoding") && h("p", "On this page, choose its alphabet under Your own file, and give it again.")));
    }
  });
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  acceptDrops(life, take);

  const card = h("section.card.drop", { "aria-label": "Your own file" },
    h(".heading", icon("upload"), h("h2", "Your own file")),
    h("p", `Drop a workbook, a JSON file, or CSV files loose or zipped. Up to ${MOST_MB} MB.`),
    encoding, h(".row", choose, input));
  return { card, trouble };
}

function send(files, encoding) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_MB * 1e6) {
    throw new Refusal([{ message: `This is over the upload limit of ${MOST_MB} MB. Leave out what the plan does not need.` }]);
  }
  const body = new FormData();
  files.forEach((file) => body.append("files", file));
  body.append("encoding", encoding);
  return post("/problems/upload", body);
}

function acceptDrops(signal, take) {
  const dragging = (on) => document.body.classList.toggle("dragging", on);
  window.addEventListener("dragover", () => dragging(true), { signal });
  window.addEventListener("dragleave", () => dragging(false), { signal });
  window.addEventListener("drop", (event) => {
    dragging(false);
    take([...event.dataTransfer.files]);
  }, { signal });
}
