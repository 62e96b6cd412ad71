// Trace is the steps of a trace, and which of them the reader has asked to see.
class Trace {
  // data is a table from table.go. wire(step) promises the step's bytes.
  constructor(data, wire) {
    Object.assign(this, { data, wire, device: data.device, byID: new Map() });
    this.steps = data.steps.map(([id, parentID, time, point, thread, location, fold, hasWire], index) => {
      const step = {
        index, id, time, hasWire, fold, parent: this.byID.get(parentID), children: [],
        point: data.points[point], thread: data.threads[thread], location: data.locations[location], detail: data.details[index], lower: null,
      };
      step.parent?.children.push(step);
      this.byID.set(id, step);
      return step;
    });
    this.devices = [...new Set(this.steps.map((step) => step.thread.device))];
    const layers = new Set(this.steps.map((step) => step.point.layer));
    this.layers = data.layers.filter((layer) => layers.has(layer));
    this.view = {
      fold: true, minor: false, hiddenLayers: new Set(), hiddenDevices: new Set(), openFolds: new Set(), openDevices: new Set(),
    };
  }

  passes(step) {
    const { minor, hiddenLayers, hiddenDevices } = this.view;
    return (minor || !step.point.minor) && !hiddenLayers.has(step.point.layer) && !hiddenDevices.has(step.thread.device);
  }

  isFolded(step) {
    return this.view.fold && step.fold > 0 && !this.view.openFolds.has(step.fold);
  }

  // arrange lists the rows. rowOf gives each step's row or -1, and a row's
  // from is the nearest cause that passes the filters.
  arrange() {
    this.rows = [];
    this.rowOf = new Int32Array(this.steps.length).fill(-1);
    const nearest = new Array(this.steps.length), foldRows = new Map();
    for (const step of this.steps) {
      const from = step.parent && nearest[step.parent.index];
      const passes = this.passes(step), folded = this.isFolded(step);
      nearest[step.index] = passes ? step : from;
      if (!passes) continue;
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
    for (const row of this.rows) if (row.folded?.count === 1) row.folded = false;
  }

  // uncover changes the view so that step has a row of its own, and reports whether it had to.
  uncover(step) {
    if (this.passes(step) && !this.rows[this.rowOf[step.index]].folded) return false;
    this.view.minor ||= !!step.point.minor;
    this.view.hiddenLayers.delete(step.point.layer);
    this.view.hiddenDevices.delete(step.thread.device);
    this.view.openFolds.add(step.fold);
    return true;
  }

  // kin names, for each row, how it is related to step: "cause", "effect" or nothing.
  kin(step) {
    const kin = new Array(this.rows.length);
    const mark = (other, name) => {
      if (this.rowOf[other.index] >= 0) kin[this.rowOf[other.index]] = name;
    };
    for (const pending = [...step.children]; pending.length; ) {
      const effect = pending.pop();
      mark(effect, "effect");
      for (const child of effect.children) pending.push(child);
    }
    for (let cause = step.parent; cause; cause = cause.parent) mark(cause, "cause");
    return kin;
  }

  cause(step) {
    let cause = step.parent;
    while (cause && !this.passes(cause)) cause = cause.parent;
    return cause;
  }

  // carrier returns step if it carried bytes, or else the nearest cause that is shown and did.
  carrier(step) {
    while (step && !step.hasWire) step = this.cause(step);
    return step;
  }

  // effects returns the nearest effects that pass the filters, oldest first.
  effects(step) {
    const found = [];
    for (const pending = [step]; pending.length; ) {
      for (const child of pending.pop().children) (this.passes(child) ? found : pending).push(child);
    }
    return found.sort((a, b) => a.index - b.index);
  }

  // search returns the steps that pass the filters and hold every word, folded ones included.
  search(query) {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    if (!words.length) return [];
    const lower = (holder, text) => (holder.lower ??= text.toLowerCase());
    const holds = (step, word) => step.point.layer.includes(word) || lower(step.point, step.point.name).includes(word) ||
      lower(step.thread, step.thread.device).includes(word) || lower(step, step.detail).includes(word);
    return this.steps.filter((step) => words.every((word) => holds(step, word)) && this.passes(step));
  }

  // machinesOf returns the diagrams of a phone's release. A router has none.
  machinesOf(device) {
    const { machines, machinesOf } = this.data;
    return Object.hasOwn(machinesOf, device) ? machinesOf[device].map((name) => machines.find(({ machine }) => machine === name)) : [];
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
