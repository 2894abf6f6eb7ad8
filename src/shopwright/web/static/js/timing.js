// Polling, and work that follows typing.

const RETRY_MS = 2000;

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Calls `step` until `life` ends or it returns false, and keeps trying while the server is away. */
export async function poll(life, ms, step, onTrouble = () => {}) {
  for (await sleep(ms); !life.aborted; await sleep(document.hidden ? Math.max(ms, RETRY_MS) : ms)) {
    try {
      if ((await step()) === false) return;
    } catch (error) {
      if (life.aborted) return;
      onTrouble(error);
      if (error.status === 404) return;
      await sleep(RETRY_MS);
    }
  }
}

/** Runs `work` shortly after the last `ask`, never two at once, and again after one that failed. */
export class Chore {
  #work; #ms; #onTrouble; #timer;
  #asked = false;
  #running = null;

  constructor(work, ms, onTrouble) {
    [this.#work, this.#ms, this.#onTrouble] = [work, ms, onTrouble];
  }

  get pending() { return this.#asked || this.#running !== null; }

  /** Whether what is being worked on is already out of date. */
  get stale() { return this.#asked; }

  ask() {
    this.#asked = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.finish().catch(this.#onTrouble), this.#ms);
  }

  now() {
    this.#asked = true;
    return this.finish();
  }

  async finish() {
    while (this.pending) await (this.#running ??= this.#once().finally(() => { this.#running = null; }));
  }

  async #once() {
    this.#asked = false;
    try {
      await this.#work();
    } catch (error) {
      this.#asked = true;
      throw error;
    }
  }
}
