// MOST_VIA bounds the walk along the hidden causes between two rows.
const MOST_VIA = 24;

// Diagram draws the rows that are in view and no others, so a trace of any length scrolls alike.
class Diagram {
  selected = -1;
  #kin = [];
  #search = null;
  #matches = new Set();

  constructor({ onPick, onToggleDevice }) {
    this.onToggleDevice = onToggleDevice;
    this.box = $("diagram");
    this.box.addEventListener("scroll", () => this.paint());
    new ResizeObserver(() => this.#resized()).observe(this.box);
    // The row may have been drawn anew between press and release, so its place is asked, and not the target.
    $("sheet").addEventListener("click", (event) => {
      const y = event.clientY - $("sheet").getBoundingClientRect().top;
      onPick(Number(event.target.closest(".row")?.dataset.row ?? Math.floor(y / this.lanes.rowHeight)));
    });
  }

  #resized() {
    if (!this.trace || !this.box.clientWidth) return;
    const wasInSight = this.selectedOffset() !== null;
    this.layout(this.trace);
    if (wasInSight) this.scrollTo(this.selected);
    this.paint();
  }

  layout(trace) {
    const focused = $("lanes").contains(document.activeElement) && document.activeElement.dataset.device;
    this.trace = trace;
    this.lanes = new Lanes(trace, this.box.clientWidth);
    const { width, rowHeight, headerHeight, compact, scale } = this.lanes;
    this.roomForRows = this.box.clientHeight - headerHeight;
    this.#search = null; // its matches are in other rows now
    this.box.classList.toggle("compact", compact);
    setStyle(this.box, { "--row": rowHeight, "--header": headerHeight, "--lane-font": 12 * scale });
    setStyle($("lanes"), { width });
    setStyle($("sheet"), { width, height: trace.rows.length * rowHeight });
    $("lanes").replaceChildren(...this.lanes.header(this.onToggleDevice));
    $("lines").replaceChildren(...this.lanes.lines());
    $("empty").hidden = trace.rows.length > 0 || !!trace.data.note;
    [...$("lanes").children].find((node) => node.dataset.device === focused)?.focus();
  }

  // mark shows the selected step, its kin and the matches of a search.
  mark(step, search) {
    const { trace } = this;
    this.selected = step ? trace.rowOf[step.index] : -1;
    this.#kin = step ? trace.kin(step) : [];
    if (!search || search !== this.#search) {
      this.#matches = new Set(search?.steps.map((match) => trace.rowOf[match.index]));
    }
    this.#search = search;
    this.paint();
  }

  rowsInPage() {
    return Math.max(1, Math.floor(this.roomForRows / this.lanes.rowHeight) - 1);
  }

  // selectedOffset returns how far below the header the selected row is, or null if it is out of sight.
  selectedOffset() {
    if (this.selected < 0) return null;
    const offset = this.selected * this.lanes.rowHeight - this.box.scrollTop;
    return offset > -this.lanes.rowHeight && offset < this.roomForRows ? offset : null;
  }

  // holdAt scrolls a row to an offset from selectedOffset.
  holdAt(index, offset) {
    if (offset !== null) this.box.scrollTop = index * this.lanes.rowHeight - offset;
  }

  // scrollTo brings a row into view, with a few more around it.
  scrollTo(index) {
    const { rowHeight, headerHeight } = this.lanes;
    const { scrollTop, scrollLeft, clientWidth, clientHeight } = this.box;
    const top = index * rowHeight;
    const height = clientHeight - headerHeight;
    const margin = Math.max(0, Math.min(2 * rowHeight, (height - rowHeight) / 4));
    const nearest = Math.max(Math.min(scrollTop, top - margin), top + rowHeight + margin - height);
    // After a jump, what comes before and after matters equally.
    const wanted = Math.abs(nearest - scrollTop) > 3 * rowHeight ? top - height / 2 : nearest;
    if (wanted !== scrollTop) this.box.scrollTop = Math.min(top, Math.ceil(wanted / rowHeight) * rowHeight);
    const { x } = this.lanes.of(this.trace.rows[index].step);
    if (x < scrollLeft || x > scrollLeft + clientWidth) this.box.scrollLeft = x - clientWidth / 2;
    this.paint();
  }

  paint() {
    if (!this.trace) return;
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.box;
    const first = Math.max(0, Math.floor(scrollTop / this.lanes.rowHeight) - 5);
    const rows = this.trace.rows.slice(first, first + Math.ceil(clientHeight / this.lanes.rowHeight) + 10);
    this.seen = { left: scrollLeft, right: scrollLeft + clientWidth };
    this.#showRows(rows.map((row, i) => this.#row(row, first + i)));
    if ($(`row-${this.selected}`)) this.box.setAttribute("aria-activedescendant", `row-${this.selected}`);
    else this.box.removeAttribute("aria-activedescendant");
  }

  // showRows leaves alone the rows that have not changed: a browser drops a click whose target has gone meanwhile.
  #showRows(drawn) {
    const wanted = drawn.map((row) => (row.isEqualNode($(row.id)) ? $(row.id) : row));
    for (const row of [...$("rows").children]) {
      if (!wanted.includes(row)) row.remove();
    }
    wanted.forEach((row, i) => {
      if (!row.isConnected) $("rows").insertBefore(row, $("rows").children[i] ?? null);
    });
  }

  #row({ step, from, folded }, index) {
    const lane = this.lanes.of(step);
    const to = lane.x;
    const start = (!folded && from && this.lanes.of(from)?.x) || to;
    const selected = index === this.selected;
    const name = folded ? `▸ ${plural(folded.count, "step")}` : this.#name(step, lane);
    const detail = folded ? folded.note : step.detail;
    const via = start === to ? [] : this.#via(step, from, start, to);
    const wanted = textWidth(name, "600 13px") + textWidth(detail, "13px") + 18;
    const place = this.lanes.compact ? this.#placeAbove(to, wanted) : this.#placeBeside(start, to, wanted, via);
    const attributes = {
      class: classes("row", selected ? "selected" : this.#kin[index], folded && "folded", !from && index > 0 && "root",
        step.point.minor && "minor", this.trace.hiddenBy(step) && "revealed", this.#matches.has(index) && "match"),
      id: `row-${index}`,
      role: "option",
      "aria-selected": String(selected),
      "aria-posinset": index + 1,
      "aria-setsize": this.trace.rows.length,
      "data-row": index,
      "data-step": step.id,
      title: folded && "Click to unfold",
      style: { top: index * this.lanes.rowHeight, "--colour": `var(--${lane.kind})` },
    };
    return el("div", attributes,
      el("time", {}, millis(step.time)),
      start !== to && this.#arrow(step, from, start, to, via),
      el("i", { class: classes("dot", step.hasWire && !folded && "wire"), style: { left: to } }),
      el("span", { class: "label", style: place }, el("b", {}, name), detail));
  }

  // name says where a step ran, if its lane does not.
  #name({ point, thread }, lane) {
    if (lane.kind !== "other") return point.name;
    return `${homeOf(point.layer).kind === "daemon" ? thread.process : point.layer}: ${point.name}`;
  }

  // via returns the places between start and to of the hidden steps that lead from one row to the next.
  #via(step, from, start, to) {
    const places = new Set();
    let cause = step.parent;
    for (let n = 0; cause !== from && n < MOST_VIA; n++) {
      places.add(this.lanes.of(cause)?.x);
      cause = cause.parent;
    }
    return [...places].filter((x) => x > Math.min(start, to) && x < Math.max(start, to));
  }

  // arrow is dashed where nothing was sent up: a call has returned, and its caller goes on.
  #arrow(step, from, start, to, via) {
    const depth = ({ point }) => this.trace.data.layers.indexOf(point.layer);
    const sentUp = step.point.dir === "up" || from.point.dir === "up" || from.point.layer === "air";
    const returns = !via.length && !sentUp && depth(from) > depth(step);
    const style = { left: start < to ? start : to + 10, width: Math.abs(to - start) - 10 };
    return [
      el("i", { class: classes("arrow", start < to ? "right" : "left", returns && "return"), style }),
      via.map((left) => el("i", { class: "via", style: { left } })),
    ];
  }

  // placeAbove puts a text on a line of its own, as nearly over its dot as the screen allows.
  #placeAbove(to, wanted) {
    const least = this.seen.left + 6;
    const left = Math.max(least, Math.min(to - wanted / 2, this.seen.right - wanted));
    return { left, "max-width": this.seen.right - left };
  }

  // placeBeside puts a text past the arrow's head, on the arrow or behind it: the first where it fits, or else the
  // roomiest. It counts only the room that is in sight.
  #placeBeside(start, to, wanted, via) {
    const gap = 8;
    const left = Math.min(start, to);
    const right = Math.max(start, to);
    const between = (from, until, atEnd) => {
      const low = Math.max(from, TIME_WIDTH, this.seen.left);
      const high = Math.min(until, this.seen.right);
      return { ...(atEnd ? { right: this.lanes.width - high } : { left: low }), "max-width": high - low };
    };
    const before = between(0, left - gap, true);
    const after = between(right + gap, Infinity, false);
    const over = between(left + 3 * gap, right - 3 * gap, start < to);
    const [past, behind] = start <= to ? [after, before] : [before, after];
    const places = via.length ? [past, behind, over] : [past, over, behind];
    const roomier = (a, b) => (b["max-width"] > a["max-width"] ? b : a);
    return places.find((place) => place["max-width"] >= wanted) ?? places.reduce(roomier);
  }
}
