// States draws a state machine as nested boxes, with the current state and its ancestors lit. A narrow page has room
// only for a line that names the state, and shows the boxes on request.
class States {
  #chosen = null;
  #stepID = null;

  constructor() {
    $("chart-button").addEventListener("click", () => this.setChartOpen(!$("panes").classList.contains("chart")));
    new ResizeObserver(() => this.#revealCurrent()).observe($("machines"));
  }

  setChartOpen(open) {
    $("panes").classList.toggle("chart", open);
    $("chart-button").setAttribute("aria-expanded", String(open));
  }

  show(trace, step) {
    // A router has no state machines, so its steps keep the phone's in view.
    // Nor has the kernel under exec, and then the pane gives way.
    const device = step && trace.machinesOf(step.thread.device).length ? step.thread.device : trace.device;
    const machines = step ? trace.machinesOf(device) : [];
    $("states").hidden = !machines.length;
    if (!machines.length) return;
    const latest = trace.states(device, step);
    const moved = machines.find(({ machine }) => latest.get(machine)?.id === step.id);
    if (moved && step.id !== this.#stepID) this.#chosen = moved.machine;
    this.#stepID = step.id;
    const machine = machines.find(({ machine }) => machine === this.#chosen) ?? machines[0];
    const move = latest.get(machine.machine);
    const note = trace.data.stateNotes[`${machine.machine}.${move?.to}`];
    const isRunning = machine.states.some(({ name }) => name === move?.to);
    setText($("states-title"), `State of ${device}`);
    const [label, excuse] = move
      ? ["not running", "This machine is not running."]
      : ["unknown", "This machine makes no move in what was recorded."];
    setText($("state-now"), `${machine.machine}: `, el("b", {}, isRunning ? stateLabel(move.to) : label));
    setText($("state-note"), isRunning ? note : excuse);
    this.#showTabs(machines, machine, () => this.show(trace, step));
    const { scrollTop } = $("machines");
    setText($("machines"), this.#boxes(machine, "", move?.to, move?.id === step.id && move.from));
    $("machines").scrollTop = scrollTop;
    this.#revealCurrent();
  }

  #showTabs(machines, shown, redraw) {
    const hadFocus = $("machine-tabs").contains(document.activeElement);
    const tab = ({ machine }) => el("button", {
      "aria-pressed": String(machine === shown.machine),
      onclick: () => {
        this.#chosen = machine;
        redraw();
      },
    }, machine);
    setText($("machine-tabs"), machines.map(tab));
    if (hadFocus) $("machine-tabs").querySelector("[aria-pressed=true]").focus();
  }

  #revealCurrent() {
    const current = $("machines").querySelector(".current");
    if (current) reveal($("machines"), current.firstChild);
  }

  // left is the state that this very step has left, if any.
  #boxes(machine, parent, current, left) {
    return machine.states.filter((state) => (state.parent ?? "") === parent).map(({ name, moves }) => {
      const inner = this.#boxes(machine, name, current, left);
      const isCurrent = name === current;
      const active = isCurrent || inner.some((box) => box.classList.contains("active"));
      return el("div", {
        class: classes("state", inner.length && "parent", active && "active", isCurrent && "current",
          name === left && "left"),
        "aria-current": isCurrent && "true",
        title: moves ? `${name} can move to ${moves.join(", ")}` : name,
      }, el("span", {}, stateLabel(name)), inner);
    });
  }
}

const stateLabel = (name) => name.replace(/(.)State$/, "$1");
