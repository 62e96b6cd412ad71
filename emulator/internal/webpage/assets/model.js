// Trace is the steps of a trace, and which of them the reader has asked to see.
class Trace {
  // data is a steptable.Table. source.wire(step) promises a step's bytes, or null if they are no longer kept, and
  // source.fields(firstID, lastID) promises the steptable.Fields of a range of steps.
  constructor(data, source) {
    this.data = data;
    this.source = source;
    this.device = data.device;
    this.byID = new Map();
    this.steps = [];
    for (const numbers of data.steps) this.add(numbers);
    this.devices = [...new Set((data.threads ?? []).map((thread) => thread.device))];
    const layers = new Set((data.points ?? []).map((point) => point.layer));
    this.layers = data.layers.filter((layer) => layers.has(layer));
    this.view = {
      fold: true,
      minor: false,
      hiddenLayers: new Set(),
      hiddenDevices: new Set(),
      openFolds: new Set(),
      openDevices: new Set(),
      // revealed are the ids of steps that have a row whatever the rest says, because the reader went to them.
      revealed: new Set(),
    };
  }

  add([id, parentID, time, point, thread, location, fold, hasWire]) {
    const { data } = this;
    const index = this.steps.length;
    const step = {
      index, id, time, hasWire, fold,
      parent: this.byID.get(parentID),
      hasCause: parentID !== 0,
      children: [],
      point: data.points[point],
      thread: data.threads[thread],
      location: data.locations[location],
      detail: data.details[index],
    };
    step.parent?.children.push(step);
    this.steps.push(step);
    this.byID.set(id, step);
  }

  // hiddenBy names the control that would hide a step, if one does.
  hiddenBy({ point, thread }) {
    const { minor, hiddenLayers, hiddenDevices } = this.view;
    if (hiddenLayers.has(point.layer) || hiddenDevices.has(thread.device)) return "Filter";
    return point.minor && !minor ? "Housekeeping" : null;
  }

  isShown(step) {
    return !this.hiddenBy(step) || this.view.revealed.has(step.id);
  }

  isFolded(step) {
    const { fold, openFolds, revealed } = this.view;
    return fold && step.fold > 0 && !openFolds.has(step.fold) && !revealed.has(step.id);
  }

  hasOwnRow(step) {
    const row = this.rows[this.rowOf[step.index]];
    return row !== undefined && !row.folded;
  }

  // arrange lists the rows. rowOf gives each step's row or -1, and a row's from is the nearest cause that is shown.
  arrange() {
    this.rows = [];
    this.rowOf = new Int32Array(this.steps.length).fill(-1);
    const nearest = new Array(this.steps.length);
    const foldRows = new Map();
    for (const step of this.steps) {
      const from = step.parent && nearest[step.parent.index];
      const shown = this.isShown(step);
      nearest[step.index] = shown ? step : from;
      if (!shown) continue;
      const folded = this.isFolded(step);
      if (folded && foldRows.has(step.fold)) {
        this.rowOf[step.index] = foldRows.get(step.fold);
        this.rows[this.rowOf[step.index]].folded.count++;
        continue;
      }
      if (folded) foldRows.set(step.fold, this.rows.length);
      this.rowOf[step.index] = this.rows.length;
      this.rows.push({ step, from, folded: folded && { count: 1, note: this.data.folds[step.fold - 1] } });
    }
    // Folding one step would save nothing.
    for (const index of foldRows.values()) {
      if (this.rows[index].folded.count === 1) this.rows[index].folded = false;
    }
    this.measureChains();
  }

  // measureChains finds how far the effects of each step go on: the length of the longest chain from it. A hidden step
  // counts for little, so that it only decides between chains that are otherwise alike.
  measureChains() {
    this.chain = new Float64Array(this.steps.length);
    for (let index = this.steps.length - 1; index >= 0; index--) {
      const step = this.steps[index];
      this.chain[index] += this.hiddenBy(step) ? 1e-6 : 1;
      if (step.parent) this.chain[step.parent.index] = Math.max(this.chain[step.parent.index], this.chain[index]);
    }
  }

  // kin names, for each row, how it is related to step: "cause", "effect" or nothing.
  kin(step) {
    const kin = new Array(this.rows.length);
    const mark = (other, name) => {
      if (this.rowOf[other.index] >= 0) kin[this.rowOf[other.index]] = name;
    };
    const pending = [step];
    while (pending.length) {
      for (const effect of pending.pop().children) {
        mark(effect, "effect");
        pending.push(effect);
      }
    }
    for (let cause = step.parent; cause; cause = cause.parent) mark(cause, "cause");
    return kin;
  }

  // shownCause returns the nearest cause that is shown.
  shownCause(step) {
    let cause = step.parent;
    while (cause && !this.isShown(cause)) cause = cause.parent;
    return cause;
  }

  // cause prefers one that is shown.
  cause(step) {
    return this.shownCause(step) ?? step.parent;
  }

  // reasons returns the causes of a step that say why the phone changed its link, oldest first.
  reasons(step) {
    const found = [];
    for (let cause = step.parent; cause; cause = cause.parent) {
      if (cause.point.reason) found.push(cause);
    }
    return found.reverse();
  }

  // earlierReasons returns why the phone had no link when it came to the first of these reasons. They are no causes of
  // it: a scan that a timer starts would have come anyway.
  earlierReasons([first]) {
    if (!first) return [];
    const isLinkChange = (step) => step.point.link && step.thread.device === first.thread.device;
    const change = this.steps.findLast((step) => step.index < first.index && isLinkChange(step));
    return change?.point.link === "down" ? this.reasons(change) : [];
  }

  // carrier returns step if it carried bytes, or else the nearest cause that is shown and did.
  carrier(step) {
    while (step && !step.hasWire) step = this.shownCause(step);
    return step;
  }

  // effects returns the nearest effects that are shown or, if there is none, the hidden ones. The first is the one that
  // carries the story on: its chain is the longest.
  effects(step) {
    const shown = [];
    const pending = [step];
    while (pending.length) {
      for (const child of pending.pop().children) {
        if (this.isShown(child)) shown.push(child);
        else pending.push(child);
      }
    }
    const found = shown.length ? shown : [...step.children];
    return found.sort((a, b) => this.chain[b.index] - this.chain[a.index] || a.index - b.index);
  }

  // sequel returns where the story goes on after a step that had no effect: the next step of its main chain.
  sequel(step) {
    let next = step;
    while (next.parent) next = next.parent;
    while (next && next.index <= step.index) next = this.effects(next)[0];
    return next;
  }

  // machinesOf returns the diagrams of a phone's release. A router has none.
  machinesOf(device) {
    const { machines, machinesOf } = this.data;
    const names = Object.hasOwn(machinesOf, device) ? machinesOf[device] : [];
    return names.map((name) => machines.find(({ machine }) => machine === name));
  }

  // hasHALs reports whether a phone is Android 15, which reaches every daemon through Binder.
  hasHALs(device) {
    return this.machinesOf(device)[0]?.machine === "ClientModeImpl";
  }

  // states returns each machine's latest move on a device, as of step.
  states(device, step) {
    const latest = new Map();
    for (const move of this.data.moves) {
      if (move.device !== device) continue;
      if (move.id <= step.id) latest.set(move.machine, move);
      // A long trace has lost its start, but the next move tells where it began.
      else if (!latest.has(move.machine)) latest.set(move.machine, { to: move.from });
    }
    return latest;
  }
}
