// isJob tells a job of `wifistack trace`, such as "connect", from the map's own traces.
const isJob = (id) => Boolean(id) && !/^(\d+|all|event-.*)$/.test(id);

// Jobs shows the trace of the job that the address names. Each runs in a new copy of the world, at the desk.
class Jobs {
  // open is the job that is wanted or shown. It is another object after each change.
  #open = null;

  constructor(desk, viewer) {
    Object.assign(this, { desk, viewer });
    for (const button of $("jobs").querySelectorAll("button")) {
      button.addEventListener("click", () => this.go(button.value));
    }
    $("trace").prepend($("job-note"));
    $("job-map").addEventListener("click", () => {
      address.go(keysWith({}));
      $("tab-map").focus();
    });
  }

  get command() {
    const id = address.get("trace");
    return isJob(id) ? id : null;
  }

  go(command) {
    $("jobs").hidePopover();
    address.go(keysWith({ trace: command }));
  }

  // enter takes what follows "trace" in the shell, which a mistake does not leave. It returns any usage to print.
  async enter(command, { text, android }) {
    if (!isJob(command)) {
      $("jobs").showPopover();
      return "";
    }
    const usage = await this.desk.engine.ask("job-check", { text, android, command });
    if (!usage) this.go(command);
    return usage;
  }

  // wait shows a note in place of the job, if the address names one.
  wait(note) {
    this.#open = null;
    $("job-note").hidden = true;
    if (!this.command) return;
    this.viewer.close();
    setTitle(`trace ${spelledOut(this.command)}`);
    setText($("trace-note"), note);
    this.#showTrace(false);
  }

  #showTrace(isShown) {
    $("trace").hidden = !isShown;
    $("tools").hidden = !isShown;
    $("no-trace").hidden = isShown;
  }

  // follow runs the job in a plan's world, and shows its trace.
  async follow({ text, android }) {
    this.wait("Following the request…");
    const { command } = this;
    if (!command) return;
    const open = { engine: this.desk.engine };
    this.#open = open;
    let result;
    try {
      result = await open.engine.ask("job", { text, android, command });
    } catch (error) {
      if (open === this.#open) this.wait(`There is no trace: ${spelledOut(error.message)}`);
      return;
    }
    if (open === this.#open) this.#show(open.engine, result);
  }

  #show(engine, { table, report, failed }) {
    const made = el("span", { class: "pg-wide" }, ": the real stack has just done this, in your browser.");
    setText($("job-text"), failed ? `It failed: ${report}` : [table.title, made]);
    setText($("job-result"), report.trim());
    $("job-note").classList.toggle("failed", failed);
    $("job-note").hidden = false;
    this.#showTrace(true);
    const focus = document.activeElement;
    this.viewer.open(new Trace(table, {
      wire: (step) => engine.ask("job-wire", step.id),
      fields: (first, last) => engine.ask("job-fields", { first, last }),
    }));
    if (focus.matches("#playground :is(select, textarea, input)")) focus.focus();
  }

  async capture() {
    if ($("job-note").hidden) throw new Error("this request has no trace");
    const { body } = await this.#open.engine.request("job-capture");
    return body;
  }
}
