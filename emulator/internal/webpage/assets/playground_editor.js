// CHECK_DELAY is how long after the last key the text is checked, in milliseconds.
const CHECK_DELAY = 400;

// Editor is the world file's text, with its line numbers and what is wrong with it.
class Editor {
  #field = $("world-text");
  #lineCount = 0;
  #timer;
  #isChecking = false;
  // running is the text of the world that runs, and verdict what the latest check found.
  #running = "";
  #verdict = null;

  // check(text) promises a verdict.
  constructor({ check, onEdit, onRun }) {
    this.check = check;
    this.#field.addEventListener("scroll", () => this.#follow());
    // Text that is inserted by dictation or by a program may come as one event for each line.
    let settling;
    this.#field.addEventListener("input", () => {
      clearTimeout(settling);
      settling = setTimeout(() => {
        this.#changed();
        onEdit(this.text);
      });
    });
    this.#field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      if (event.ctrlKey || event.metaKey) onRun();
      else this.#breakLine();
    });
    $("run").addEventListener("click", onRun);
  }

  get text() {
    return this.#field.value;
  }

  get isEdited() {
    return !this.holds(this.#running);
  }

  get hasProblem() {
    return Boolean(this.#verdict?.problem);
  }

  // holds allows for a field's own idea of line ends.
  holds(text) {
    return this.text === text.replace(/\r\n?/g, "\n");
  }

  // setText replaces the text, unless it is the same: that would lose the caret and the undo history.
  setText(text) {
    if (this.holds(text)) return;
    this.#field.value = text;
    this.#field.setSelectionRange(0, 0);
    this.#field.scrollTo(0, 0);
    this.#changed();
  }

  // setRunning shows the text of the world that runs.
  setRunning(text) {
    this.setText(text);
    this.#running = text;
    this.#number();
  }

  // breakLine keeps the indentation, on which YAML depends.
  #breakLine() {
    const before = this.text.slice(0, this.#field.selectionStart);
    const [indent] = before.slice(before.lastIndexOf("\n") + 1).match(/^ */);
    document.execCommand("insertText", false, `\n${indent}`); // unlike a new value, this can be undone
  }

  #changed() {
    this.#number();
    this.showPlaying(0);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#recheck(), CHECK_DELAY);
  }

  async #recheck() {
    const { text } = this;
    if (this.#isChecking || (!this.isEdited && this.#verdict?.text === text)) return;
    this.#isChecking = true;
    const verdict = await this.check(text).catch(() => null); // it was stopped
    this.#isChecking = false;
    if (text !== this.text) this.#changed();
    else if (verdict) this.showVerdict(verdict);
  }

  #number() {
    const count = this.text.split("\n").length;
    if (count === this.#lineCount) return;
    this.#lineCount = count;
    $("line-numbers").textContent = Array.from({ length: count }, (_, i) => i + 1).join("\n");
    $("editor-sheet").style.setProperty("--digits", Math.max(2, String(count).length));
    this.#follow();
  }

  #follow() {
    setStyle($("editor-scroll"), { top: -this.#field.scrollTop });
  }

  #mark(id, line) {
    $(id).hidden = !line;
    $(id).style.setProperty("--at", line);
  }

  // showPlaying marks the line of the step that is being played, or none for 0.
  showPlaying(line) {
    this.#mark("playing-line", this.isEdited ? 0 : line);
  }

  showVerdict(verdict) {
    const { problem, phones, routers, steps } = verdict;
    this.#verdict = { ...verdict, text: this.text };
    this.#mark("problem-line", problem?.line ?? 0);
    this.#field.setAttribute("aria-invalid", String(Boolean(problem)));
    $("show-editor").classList.toggle("mistaken", Boolean(problem));
    $("editor-note").className = problem ? "bad" : "hint";
    if (problem) {
      const place = el("button", { class: "link", onclick: () => this.goToProblem() }, `Line ${problem.line}`);
      setText($("editor-note"), problem.line > 0 && [place, ": "], problem.message);
      return;
    }
    const counts = [plural(phones, "phone"), plural(routers, "router"), steps > 0 && plural(steps, "step")];
    const advice = this.isEdited ? "Run starts this world." : "Edit it, then press Run.";
    setText($("editor-note"), `${counts.filter(Boolean).join(", ")}. ${advice}`);
  }

  // goToProblem puts the caret on the line of the mistake.
  goToProblem() {
    const line = Math.max(1, this.#verdict.problem.line);
    const start = this.text.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const lineHeight = parseFloat(getComputedStyle(this.#field).lineHeight);
    this.#field.setSelectionRange(start, start);
    this.#field.focus();
    this.#field.scrollTo(0, line * lineHeight - this.#field.clientHeight / 2);
  }
}
