import { start } from "./router.js";
import { dataScreen } from "./screens/data.js";
import { historyScreen } from "./screens/history.js";
import { mappingScreen } from "./screens/mapping.js";
import { runScreen } from "./screens/run.js";
import { startScreen } from "./screens/start.js";
import { sweepScreen } from "./screens/sweep.js";

start([
  [/^\/$/, startScreen],
  [/^\/problems\/(\d+)$/, dataScreen],
  [/^\/problems\/(\d+)\/sweep$/, sweepScreen],
  [/^\/mapping$/, mappingScreen],
  [/^\/runs$/, historyScreen],
  [/^\/runs\/(\d+)(?:\/(board|lists|tables|edit|compare|simulate|quote)(?:\/(\d+))?)?$/, runScreen],
]);

// A file dropped beside its place would otherwise replace the page.
for (const type of ["dragover", "drop"]) {
  window.addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
