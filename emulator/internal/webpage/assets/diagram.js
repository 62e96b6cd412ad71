const ROW_HEIGHT = 22, HEADER_HEIGHT = 58;

// MOST_VIA bounds the walk along the hidden causes between two rows.
const MOST_VIA = 24;

// Diagram draws the rows that are in view and no others, so a trace of any
// length scrolls alike.
class Diagram {
  constructor({ onPick, onToggleDevice }) {
    Object.assign(this, { onPick, onToggleDevice, box: $("diagram"), selected: -1, kin: [], matches: new Set() });
    this.box.addEventListener("scroll", () => this.paint());
    new ResizeObserver(() => this.trace && this.box.clientWidth && this.layout(this.trace)).observe(this.box);
    $("rows").addEventListener("pointerdown", (event) => {
      const row = event.target.closest(".row");
      if (row && event.button === 0) this.onPick(Number(row.dataset.row));
    });
  }

  layout(trace) {
    this.trace = trace;
    this.lanes = new Lanes(trace, this.box.clientWidth);
    $("lanes").replaceChildren(...this.lanes.header(this.onToggleDevice));
    $("lines").replaceChildren(...this.lanes.lines());
    $("lanes").style.width = $("sheet").style.width = `${this.lanes.width}px`;
    $("sheet").style.height = `${trace.rows.length * ROW_HEIGHT}px`;
    $("empty").hidden = trace.rows.length > 0;
    this.paint();
  }

  // scrollTo brings a row into view, with a few more around it.
  scrollTo(index) {
    const top = index * ROW_HEIGHT, height = this.box.clientHeight - HEADER_HEIGHT;
    const margin = Math.min(2 * ROW_HEIGHT, height / 4);
    const nearest = Math.max(Math.min(this.box.scrollTop, top - margin), top + ROW_HEIGHT + margin - height);
    // After a jump, what comes before and after matters equally.
    const wanted = Math.abs(nearest - this.box.scrollTop) > 3 * ROW_HEIGHT ? top - height / 2 : nearest;
    this.box.scrollTop = Math.ceil(wanted / ROW_HEIGHT) * ROW_HEIGHT;
    const { x } = this.lanes.of(this.trace.rows[index].step), { scrollLeft, clientWidth } = this.box;
    if (x < scrollLeft || x > scrollLeft + clientWidth) this.box.scrollLeft = x - clientWidth / 2;
  }

  paint() {
    const first = Math.max(0, Math.floor(this.box.scrollTop / ROW_HEIGHT) - 5);
    const count = Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 10;
    this.seen = { left: this.box.scrollLeft, right: this.box.scrollLeft + this.box.clientWidth };
    $("rows").replaceChildren(...this.trace.rows.slice(first, first + count).map((row, i) => this.row(row, first + i)));
  }

  row({ step, from, folded }, index) {
    const lane = this.lanes.of(step), to = lane.x;
    const start = (!folded && from && this.lanes.of(from)?.x) || to;
    const selected = index === this.selected;
    const [name, detail] = folded ? [`▸ ${plural(folded.count, "step")}`, folded.note] : [this.name(step, lane), step.detail];
    const via = start === to ? [] : this.via(step, from, start, to);
    const place = this.labelPlace(start, to, textWidth(name, "600 13px") + textWidth(detail, "13px") + 18, via.length > 0);
    return el("div", {
      class: classes("row", selected ? "selected" : this.kin[index], folded && "folded", !from && index > 0 && "root", step.point.minor && "minor", this.matches.has(index) && "match"),
      role: "option", "aria-selected": String(selected), "data-row": index, "data-step": step.id, title: folded && "Click to unfold",
      style: { top: index * ROW_HEIGHT, "--colour": `var(--${lane.kind})` },
    },
    el("time", {}, millis(step.time)),
    start !== to && this.arrow(step, from, start, to, via),
    el("i", { class: classes("dot", step.hasWire && !folded && "wire"), style: { left: to } }),
    el("span", { class: "label", style: place }, el("b", {}, name), detail));
  }

  // name says where a step ran, if its lane does not.
  name({ point, thread }, lane) {
    if (lane.kind !== "other") return point.name;
    return `${homeOf(point.layer).kind === "daemon" ? thread.process : point.layer}: ${point.name}`;
  }

  // via returns the places between start and to of the hidden steps that lead from one row to the next.
  via(step, from, start, to) {
    const places = new Set();
    for (let cause = step.parent, n = 0; cause !== from && n < MOST_VIA; cause = cause.parent, n++) places.add(this.lanes.of(cause)?.x);
    return [...places].filter((x) => x > Math.min(start, to) && x < Math.max(start, to));
  }

  // arrow is dashed where nothing was sent up: a call has returned, and its caller goes on.
  arrow(step, from, start, to, via) {
    const depth = ({ point }) => this.trace.data.layers.indexOf(point.layer);
    const returns = !via.length && step.point.dir !== "up" && from.point.dir !== "up" && from.point.layer !== "air" && depth(from) > depth(step);
    const style = { left: start < to ? start : to + 10, width: Math.abs(to - start) - 10 };
    return [el("i", { class: classes("arrow", start < to ? "right" : "left", returns && "return"), style }), via.map((left) => el("i", { class: "via", style: { left } }))];
  }

  // labelPlace puts a text past the arrow's head, on the arrow or behind it: the first where it fits, or else the roomiest.
  labelPlace(start, to, wanted, marked) {
    const gap = 8, width = this.lanes.width, left = Math.min(start, to), right = Math.max(start, to), { seen } = this;
    const before = { right: width - left + gap, "max-width": left - Math.max(TIME_WIDTH, seen.left) - gap };
    const after = { left: right + gap, "max-width": seen.right - right - gap };
    const over = { ...(start < to ? { right: width - right + 3 * gap } : { left: left + 3 * gap }), "max-width": right - left - 6 * gap };
    const [past, behind] = start <= to ? [after, before] : [before, after];
    const places = marked ? [past, behind, over] : [past, over, behind];
    return places.find((place) => place["max-width"] >= wanted) ?? places.reduce((a, b) => (b["max-width"] > a["max-width"] ? b : a));
  }
}
