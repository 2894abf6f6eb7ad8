// Shows the screen that the address names.
import { fill, h } from "./dom.js";
import { showPlaces } from "./sidebar.js";

const main = document.getElementById("screen");
let routes = [];
let current = new AbortController();
let asked = 0;

export function go(path) {
  if (location.hash === `#${path}`) return reload();
  location.hash = path;
}

/**
 * A screen is `async (life, ...parts of the address) => { title, element, problem }`.
 * `life` is an AbortSignal that ends when the screen is left.
 */
export async function reload() {
  const [turn, path] = [++asked, location.hash.slice(1) || "/"];
  const life = new AbortController();
  const [pattern, screen] = routes.find(([each]) => each.test(path)) ?? [/^/, missing];
  main.ariaBusy = "true";
  const shown = await screen(life.signal, ...path.match(pattern).slice(1)).catch(trouble);
  if (turn !== asked) return life.abort();
  current.abort();
  current = life;
  const wasInside = main.contains(document.activeElement);
  fill(main, shown.element);
  main.ariaBusy = null;
  main.scrollTop = 0;
  document.title = `${shown.title} · Shopwright`;
  if (turn > 1) ((wasInside && main.querySelector(".tabs [aria-current]")) || main).focus({ preventScroll: true });
  return showPlaces(shown.problem, life.signal);
}

export function start(table) {
  routes = table;
  window.addEventListener("hashchange", reload);
  document.getElementById("skip").addEventListener("click", () => main.focus());
  reload();
}

async function missing() {
  return notice("There is no such page.");
}

function trouble(error) {
  if (!error.errors) console.error(error);
  return notice(error.message);
}

function notice(message) {
  const back = h("p", h("a", { href: "#/" }, "Back to the start"));
  return { title: "Not available", element: h(".screen", h(".card.stack", h("h1", "This cannot be shown"), h("p", message), back)) };
}
