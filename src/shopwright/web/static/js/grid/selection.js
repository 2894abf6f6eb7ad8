// The active cell, and the rectangle between it and where the selection began.

const clamp = (value, count) => Math.max(0, Math.min(value, count - 1));

export class Selection {
  row = 0;
  column = 0;
  #anchor = { row: 0, column: 0 };

  constructor(view) { this.view = view; }

  moveTo(row, column, extend = false) {
    const inside = (cell) => ({ row: clamp(cell.row, this.view.length), column: clamp(cell.column, this.view.columns.length) });
    Object.assign(this, inside({ row, column }));
    this.#anchor = inside(extend ? this.#anchor : this);
  }

  get top() { return Math.min(this.row, this.#anchor.row); }
  get bottom() { return Math.max(this.row, this.#anchor.row); }
  get left() { return Math.min(this.column, this.#anchor.column); }
  get right() { return Math.max(this.column, this.#anchor.column); }
  get isOneCell() { return this.top === this.bottom && this.left === this.right; }

  has(row, column) {
    return row >= this.top && row <= this.bottom && column >= this.left && column <= this.right;
  }

  /** `cell(row, column)` for each selected cell, row by row. */
  map(cell) {
    const span = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
    return span(this.top, this.bottom).map((row) => span(this.left, this.right).map((column) => cell(row, column)));
  }
}
