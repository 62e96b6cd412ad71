const PLAY_INTERVAL = 1200;

// NEAR_ROWS is how far from the selected row a click still counts as stepping, and not as a jump.
const NEAR_ROWS = 3;

// Viewer ties the diagram, the panes, the toolbar and the address to one trace and one selected step.
// Only the reader moves the selection: a step that the view would hide keeps its row while it is selected.
class Viewer {
  #isOpen = false;
  #player = null;

  constructor() {
    this.diagram = new Diagram({
      onPick: (index) => this.click(index),
      onToggleDevice: (device) => this.toggleDevice(device),
    });
    this.bytes = new Bytes((step) => this.jump(step));
    this.states = new States();
    this.finder = new Finder(this);
    this.links = new Links(() => this.followLink());
  }

  // open shows a trace, at the step that the address names.
  open(trace) {
    this.close();
    this.#isOpen = true;
    this.trace = trace;
    this.step = undefined;
    this.bytes.forget();
    this.finder.reset();
    if (trace.data.title) setTitle(trace.data.title);
    this.#arrange();
    this.followLink();
    this.focus();
  }

  // grow shows a later form of the same trace. The reader's place stays.
  grow(trace) {
    const before = this.step;
    trace.view = this.trace.view;
    this.trace = trace;
    this.step = trace.byID.get(before?.id);
    if (this.step && !trace.isShown(this.step)) trace.view.revealed.add(this.step.id);
    this.finder.regrow();
    this.#arrange();
    if (this.step) this.showSelection();
    else this.#select(trace.rows[0]?.step);
    if (before && !trace.byID.has(before.id)) this.tell("The step that was selected is no longer kept.");
  }

  // close leaves the address to the page.
  close() {
    this.#isOpen = false;
    this.play(false);
    this.finder.settle();
    this.links.forget();
  }

  focus() {
    $("diagram").focus({ preventScroll: true });
  }

  // tell shows a notice until the selection moves. With nothing to tell, it hides it.
  tell(...parts) {
    refill($("notice-text"), ...parts);
    $("notice").hidden = parts.length === 0;
  }

  followLink() {
    if (!this.#isOpen) return;
    const { trace } = this;
    const link = address.get("step");
    const named = /^\d+$/.test(link) ? trace.byID.get(Number(link)) : undefined;
    const isBad = link !== null && !named;
    const start = trace.rows[0]?.step;
    this.play(false);
    this.finder.settle();
    if (named) this.show(named);
    else this.#select(isBad ? this.step ?? start : start);
    if (isBad) this.tell(this.#aboutBadLink(link));
  }

  #aboutBadLink(link) {
    const { steps } = this.trace;
    // The link is anybody's text, so it is shown as the address bar has it, and cut short.
    const spelled = encodeURIComponent(link).replace(/(?<=^.{24}).+/, "…");
    const name = /^\d+$/.test(link) ? spelled : `"${spelled}"`;
    const range = steps.length ? ` Its steps have numbers between ${steps[0].id} and ${steps.at(-1).id}.` : "";
    return `The link names step ${name}, but this trace has no such step.${range}`;
  }

  // change edits the view. The selected step stays, and stays where it is on the screen.
  change(edit) {
    const { trace, step } = this;
    edit(trace.view);
    trace.view.revealed = new Set(step ? [step.id] : []);
    this.#arrange();
    this.#select(step ?? trace.rows[0]?.step);
  }

  toggleDevice(device) {
    this.change(({ openDevices }) => {
      if (openDevices.has(device)) openDevices.delete(device);
      else openDevices.add(device);
    });
  }

  #arrange() {
    const { trace, diagram, step } = this;
    const offset = diagram.selectedOffset();
    trace.arrange();
    diagram.layout(trace);
    if (step) diagram.holdAt(trace.rowOf[step.index], offset);
    showFilters(trace);
    setText($("trace-age"), trace.data.note);
    $("trace-age").hidden = !trace.data.note;
  }

  // show selects any step, and gives it a row of its own. It leaves the address alone.
  show(step) {
    if (!this.trace.hasOwnRow(step)) {
      this.trace.view.revealed.add(step.id);
      this.#arrange();
    }
    this.#select(step);
  }

  #select(step) {
    this.step = step;
    this.tell();
    this.showSelection();
    if (step) this.diagram.scrollTo(this.trace.rowOf[step.index]);
  }

  showSelection() {
    const { trace, step } = this;
    const { search } = this.finder;
    this.finder.describe(step);
    this.diagram.mark(step, search);
    showStep(trace, step, step && search ? search.termsIn(step) : [], (other) => this.jump(other));
    this.states.show(trace, step);
    this.bytes.show(trace, step, step && search?.fieldIn(step));
  }

  // jump goes to any step, in a way that Back undoes.
  jump({ id }) {
    // A link may have been made before the trace grew.
    const step = this.trace.byID.get(id);
    if (!step) return;
    if (step !== this.step) this.links.jump(String(step.id));
    this.finder.settle();
    this.show(step);
  }

  // walk goes to any step, and adds nothing to the history.
  walk(step) {
    this.links.step(String(step.id));
    this.finder.settle();
    this.show(step);
  }

  // place returns what returnTo needs to undo a preview.
  place() {
    const { scrollTop, scrollLeft } = $("diagram");
    const revealed = new Set(this.trace.view.revealed);
    return { step: this.step, link: this.links.current(), revealed, scrollTop, scrollLeft };
  }

  // preview jumps from origin to a step. With again, it does so in place of the last preview.
  preview(step, origin, again) {
    if (again) this.links.step(String(step.id));
    else this.links.jump(String(step.id));
    this.#hideAllBut(origin.revealed);
    this.states.setChartOpen(false); // it would cover what was found
    this.show(step);
  }

  returnTo(origin) {
    this.links.takeBack(origin.link);
    this.#hideAllBut(origin.revealed);
    this.#select(origin.step);
    $("diagram").scrollTo(origin.scrollLeft, origin.scrollTop);
  }

  #hideAllBut(revealed) {
    if (revealed.size === this.trace.view.revealed.size) return;
    this.trace.view.revealed = new Set(revealed);
    this.step = undefined;
    this.#arrange();
  }

  // move steps by some rows. It leaves a folded one folded.
  move(by) {
    const { rows } = this.trace;
    const row = rows[Math.max(0, Math.min(this.diagram.selected + by, rows.length - 1))];
    if (!row) return;
    this.links.step(String(row.step.id));
    this.finder.settle();
    this.#select(row.step);
  }

  click(index) {
    const row = this.trace.rows[index];
    if (!row) return;
    if (Math.abs(index - this.diagram.selected) > NEAR_ROWS) this.links.jump(String(row.step.id));
    this.move(index - this.diagram.selected);
    this.unfold();
  }

  // unfold opens the selected row, if it is folded.
  unfold() {
    if (this.trace.hasOwnRow(this.step)) return;
    this.trace.view.openFolds.add(this.step.fold);
    this.#arrange();
    this.showSelection();
  }

  // toCause and toEffect go by way of go, which is jump or walk.
  toCause(go) {
    const cause = this.trace.cause(this.step);
    if (cause) go(cause);
    else this.tell(`This step was caused by ${aboutStart(this.step)}.`);
  }

  toEffect(go) {
    const [effect] = this.trace.effects(this.step);
    if (effect) {
      go(effect);
      return;
    }
    const sequel = this.trace.sequel(this.step);
    const onward = sequel && [" The story goes on at ", stepLink(sequel, (step) => this.jump(step)), "."];
    this.tell("Nothing followed from this step.", onward);
  }

  play(on = !this.#player) {
    const atEnd = () => this.diagram.selected >= this.trace.rows.length - 1;
    const advance = () => (atEnd() ? this.play(false) : this.move(1));
    clearInterval(this.#player);
    if (on && this.step && atEnd()) this.jump(this.trace.rows[0].step);
    this.#player = on ? setInterval(advance, PLAY_INTERVAL) : null;
    $("play").textContent = on ? "Pause" : "Play";
    $("play").classList.toggle("on", on);
  }
}
