const PLAY_INTERVAL = 1200;

// Viewer ties the diagram, the panes and the toolbar to one trace and one selected step.
class Viewer {
  constructor() {
    this.diagram = new Diagram({
      onPick: (index) => this.pick(index, true),
      onToggleDevice: (device) => this.change((view) => view.openDevices.delete(device) || view.openDevices.add(device)),
    });
    Object.assign(this, { bytes: new Bytes(), states: new States(), matches: [], go: this.go.bind(this) });
  }

  // load shows a trace. With keep, it is a longer form of the last one, and the reader's place stays.
  load(trace, keep) {
    const previous = keep && this.step && trace.byID.get(this.step.id);
    if (keep) trace.view = this.trace.view;
    else this.shown = undefined;
    Object.assign(this, { trace, step: previous || undefined });
    this.change(() => {});
    if (!previous) this.pick(0);
  }

  // change edits the view, and keeps the selection on its step or the nearest one left.
  change(edit) {
    const { trace } = this;
    edit(trace.view);
    trace.arrange();
    this.diagram.layout(trace);
    this.showFilters();
    this.findMatches();
    const after = this.step && trace.rowOf.subarray(this.step.index).find((row) => row >= 0);
    const step = this.step && trace.rowOf[this.step.index] >= 0 ? this.step : trace.rows.at(after ?? (this.step ? -1 : 0))?.step;
    this.select(step);
  }

  showFilters() {
    const { view, layers, devices } = this.trace;
    $("fold").checked = view.fold;
    $("minor").checked = view.minor;
    for (const [box, names, hidden] of [[$("layer-filter"), layers, view.hiddenLayers], [$("device-filter"), devices, view.hiddenDevices]]) {
      // Boxes that are already there stay, or the one just clicked would lose the focus.
      if (box.dataset.names !== names.join("\n")) {
        box.dataset.names = names.join("\n");
        box.replaceChildren(box.firstElementChild, ...names.map((name) => el("label", {}, el("input", { type: "checkbox", value: name }), ` ${name}`)));
      }
      for (const input of box.querySelectorAll("input")) input.checked = !hidden.has(input.value);
    }
    $("filter-button").setAttribute("aria-pressed", String(view.hiddenLayers.size + view.hiddenDevices.size > 0));
  }

  select(step) {
    const { trace, diagram } = this, same = step && step.id === this.shown?.id;
    this.step = this.shown = step;
    diagram.selected = step ? trace.rowOf[step.index] : -1;
    diagram.kin = step ? trace.kin(step) : [];
    diagram.paint();
    showStep(trace, step, this.go);
    this.states.show(trace, step);
    if (!same) this.bytes.show(trace, step, this.go);
    this.showCount();
  }

  // pick selects a row. With open, a folded one unfolds.
  pick(index, open) {
    const row = this.trace.rows[Math.max(0, Math.min(index, this.trace.rows.length - 1))];
    if (row && open && row.folded) this.go(row.step);
    else if (row) this.visit(row.step);
  }

  // go selects any step, and undoes whatever hides it.
  go(step) {
    if (!step) return;
    if (this.trace.uncover(step)) this.change(() => {});
    this.visit(step);
  }

  visit(step) {
    this.diagram.scrollTo(this.trace.rowOf[step.index]);
    this.select(step);
    // Browsers limit how often the address may change, and a held key would pass that.
    clearTimeout(this.linkTimer);
    // If the reader has gone elsewhere by then, the address stays theirs.
    const { hash } = location;
    this.linkTimer = setTimeout(() => location.hash === hash && this.onVisit?.(step), 100);
  }

  move(by) {
    this.pick(this.diagram.selected + by);
  }

  play(on = !this.player) {
    clearInterval(this.player);
    const atEnd = () => this.diagram.selected >= this.trace.rows.length - 1;
    if (on && atEnd()) this.pick(0);
    this.player = on && setInterval(() => (atEnd() ? this.play(false) : this.move(1)), PLAY_INTERVAL);
    $("play").textContent = on ? "Pause" : "Play";
    $("play").setAttribute("aria-pressed", String(on));
  }

  findMatches() {
    this.matches = this.trace.search($("search").value);
    this.diagram.matches = new Set(this.matches.map((step) => this.trace.rowOf[step.index]));
    this.diagram.paint();
    this.showCount();
  }

  // find goes to the next match (1), the previous (-1), or the first from here on (0).
  find(direction) {
    const here = this.step?.index ?? 0, { matches } = this;
    this.go(direction < 0
      ? matches.findLast((step) => step.index < here) ?? matches.at(-1)
      : matches.find((step) => step.index >= here + direction) ?? matches[0]);
  }

  showCount() {
    const at = this.matches.indexOf(this.step), total = this.matches.length;
    $("found").textContent = !$("search").value.trim() ? "" : at >= 0 ? `${at + 1} of ${total}` : `${total} found`;
  }
}
