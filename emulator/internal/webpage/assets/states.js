// States draws a state machine as nested boxes, with the current state and its ancestors lit.
class States {
  show(trace, step) {
    if (!step) {
      $("machines").replaceChildren();
      $("state-note").textContent = "";
      return;
    }
    // A router has no state machines, so its steps keep the phone's in view.
    // Nor has the kernel under exec, and then the pane gives way.
    const device = trace.machinesOf(step.thread.device).length ? step.thread.device : trace.device;
    const latest = trace.states(device, step), machines = trace.machinesOf(device);
    $("states").hidden = !machines.length;
    if (!machines.length) return;
    const moved = machines.find(({ machine }) => latest.get(machine)?.id === step.id);
    if (moved && step !== this.step) this.chosen = moved.machine;
    this.step = step;
    const machine = machines.find(({ machine }) => machine === this.chosen) ?? machines[0];
    const choose = (name) => {
      this.chosen = name;
      this.show(trace, step);
    };
    const tabs = el("div", { class: "machine-tabs" },
      machines.map(({ machine: name }) => el("button", { "aria-pressed": String(name === machine.machine), onclick: () => choose(name) }, name)));
    const move = latest.get(machine.machine);
    const { scrollTop } = $("machines");
    $("states-title").textContent = `State of ${device}`;
    $("states-title").append(tabs);
    $("machines").replaceChildren(...this.boxes(machine, "", move?.to, move?.id === step.id && move.from));
    $("state-note").textContent = trace.data.stateNotes[`${machine.machine}.${move?.to}`] ?? (move ? "This machine is not running." : "");
    $("machines").scrollTop = scrollTop;
    const current = $("machines").querySelector(".current");
    if (current) reveal($("machines"), current.firstChild);
  }

  // left is the state that this very step has left, if any.
  boxes(machine, parent, current, left) {
    return machine.states.filter((state) => (state.parent ?? "") === parent).map(({ name, moves }) => {
      const inner = this.boxes(machine, name, current, left);
      const active = name === current || inner.some((box) => box.classList.contains("active"));
      return el("div", {
        class: classes("state", inner.length && "parent", active && "active", name === current && "current", name === left && "left"),
        title: moves ? `${name} can move to ${moves.join(", ")}` : name,
      }, el("span", {}, name.replace(/(.)State$/, "$1")), inner);
    });
  }
}
