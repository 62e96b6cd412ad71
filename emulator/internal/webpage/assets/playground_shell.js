// The window keeps the newest lines, and cuts a line that is longer than any screen.
const SCROLLBACK = 4000;
const LONGEST_LINE = 2000;
const KEPT_COMMANDS = 100;

const SUGGESTIONS = ["help", "cmd wifi status", "cmd wifi list-scan-results", "ping -c 3 10.1.0.1", "logcat"];

// Shell is the window in which commands are typed, and their output and a world's steps appear.
class Shell {
  #log = $("shell-log");
  #field = $("command");
  // lineCounts has how many lines each element of the log holds.
  #lineCounts = [];
  #history = tabMemory.get("history") ?? [];
  // recalled is the place in the history that the field shows, and unsent what it held before.
  #recalled = this.#history.length;
  #unsent = "";

  // onEnter(line) promises to have started a command. linkTo(action) is the address of its trace.
  constructor({ onEnter, onInterrupt, linkTo }) {
    Object.assign(this, { onEnter, onInterrupt, linkTo });
    $("shell-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#enter(this.#field.value);
    });
    $("shell").addEventListener("keydown", (event) => this.#onKey(event));
    $("interrupt").addEventListener("click", () => this.#interrupt());
    new ResizeObserver(() => this.#log.scrollTo(0, this.#log.scrollHeight)).observe(this.#log);
  }

  // reset greets a new world.
  reset() {
    this.#clear();
    this.setBusy(false);
    const suggest = (line) => el("button", { onclick: () => this.#enter(line) }, line);
    this.#append(el("div", { class: "remark" }, "This is the phone's shell. Try:\n", SUGGESTIONS.map(suggest)), 1);
  }

  #clear() {
    this.#log.replaceChildren();
    this.#lineCounts = [];
  }

  setDevice(name) {
    const prompt = `${name}:/ #`;
    if ($("prompt").textContent !== prompt) setText($("prompt"), prompt);
  }

  setBusy(isBusy, isPaused = false) {
    this.#field.placeholder = isBusy && isPaused ? "The command waits, as the world is paused" : "help";
    if (!isBusy && document.activeElement === $("interrupt")) this.#field.focus();
    $("interrupt").hidden = !isBusy;
  }

  async #enter(line) {
    if (line.trim() === "") return;
    this.#remember(line);
    this.#field.value = "";
    if (line.trim() === "clear") {
      this.#clear();
      return;
    }
    this.#log.scrollTo(0, this.#log.scrollHeight);
    try {
      await this.onEnter(line);
    } catch (error) {
      this.#field.value ||= line;
      this.print([{ kind: "error", text: error.message }]);
    }
  }

  #interrupt() {
    this.onInterrupt().catch(() => {}); // a world that has stopped runs no command
  }

  #remember(line) {
    this.#history = [...this.#history.filter((earlier) => earlier !== line), line].slice(-KEPT_COMMANDS);
    this.#recalled = this.#history.length;
    tabMemory.set("history", this.#history);
  }

  #recall(by) {
    if (this.#recalled === this.#history.length) this.#unsent = this.#field.value;
    this.#recalled = Math.max(0, Math.min(this.#history.length, this.#recalled + by));
    this.#field.value = this.#history[this.#recalled] ?? this.#unsent;
  }

  #onKey(event) {
    const inField = event.target === this.#field;
    const isCopying = inField ? this.#field.selectionStart !== this.#field.selectionEnd : !getSelection().isCollapsed;
    if (event.ctrlKey && event.key === "c" && !isCopying) {
      event.preventDefault();
      if ($("interrupt").hidden) this.#field.value = "";
      this.#interrupt();
    } else if (inField && (event.key === "ArrowUp" || event.key === "ArrowDown")) {
      event.preventDefault();
      this.#recall(event.key === "ArrowUp" ? -1 : 1);
    }
    event.stopPropagation(); // the viewer's keys are not for here
  }

  // print adds entries of the engine's console. The window follows them unless the reader has scrolled up.
  print(entries) {
    if (entries.length === 0) return;
    const log = this.#log;
    const isFollowing = log.scrollHeight - log.scrollTop - log.clientHeight < 30;
    for (const entry of joinOutput(entries).slice(-SCROLLBACK)) {
      const lines = entry.text.replace(/\n$/, "").split("\n").slice(-SCROLLBACK).map(cutLine);
      this.#append(this.#draw(entry, lines.join("\n") || " "), lines.length);
    }
    let count = this.#lineCounts.reduce((sum, n) => sum + n, 0);
    while (count > SCROLLBACK) {
      count -= this.#lineCounts.shift();
      log.firstChild.remove();
    }
    if (isFollowing) log.scrollTop = log.scrollHeight;
  }

  #append(node, lineCount) {
    this.#log.append(node);
    this.#lineCounts.push(lineCount);
  }

  #draw({ kind, device, action }, text) {
    const lead = { command: `${device ?? ""}:/ # `, step: "▸ " }[kind];
    const link = action && el("a", { href: this.linkTo(action), title: "Open its trace" }, "trace");
    return el("div", { class: kind === "note" ? "remark" : kind }, lead, text, link);
  }
}

const cutLine = (line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line);

// joinOutput makes one entry of output that was written in pieces.
function joinOutput(entries) {
  const joined = [];
  for (const entry of entries) {
    const last = joined.at(-1);
    if (entry.kind === "output" && last?.kind === "output") last.text += entry.text;
    else joined.push({ ...entry });
  }
  return joined;
}
