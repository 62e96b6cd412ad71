// Dock shows the editor and the shell beneath the map or a trace. Each of the two views remembers which are open.
class Dock {
  #narrow = matchMedia("(max-width: 700px)");
  #hasRoom = !this.#narrow.matches && matchMedia("(min-height: 560px)").matches;
  #open = { map: this.#hasRoom ? ["editor", "shell"] : [], trace: [] };

  constructor() {
    for (const pane of ["editor", "shell"]) {
      $(`show-${pane}`).addEventListener("click", () => this.#toggle(pane));
      $(`grow-${pane}`).addEventListener("click", () => this.#grow());
    }
    this.#narrow.addEventListener("change", () => this.#draw());
    address.onPage(() => this.#draw());
    this.#draw();
  }

  get #view() {
    return address.get("trace") ? "trace" : "map";
  }

  // A narrow screen has room for the one that was opened last.
  get #shown() {
    return this.#open[this.#view].slice(this.#narrow.matches ? -1 : 0);
  }

  show(pane) {
    this.#open[this.#view] = [...this.#shown.filter((other) => other !== pane), pane];
    this.#draw();
  }

  #toggle(pane) {
    if (this.#shown.includes(pane)) {
      this.#open[this.#view] = this.#shown.filter((other) => other !== pane);
      this.#draw();
      return;
    }
    this.show(pane);
    // On a phone that would raise the keyboard over what was asked for.
    if (!matchMedia("(pointer: coarse)").matches) $(pane === "editor" ? "world-text" : "command").focus();
  }

  #grow() {
    const isTall = $("dock").classList.toggle("tall");
    for (const button of document.querySelectorAll(".pg-grow")) button.setAttribute("aria-pressed", String(isTall));
  }

  #draw() {
    const shown = this.#shown;
    $("dock").hidden = shown.length === 0;
    for (const pane of ["editor", "shell"]) {
      $(pane).hidden = !shown.includes(pane);
      $(`show-${pane}`).setAttribute("aria-pressed", String(shown.includes(pane)));
    }
  }
}
