const PROTOCOLS = {
  parcel: "Binder Parcel", control: "Control socket text", netlink: "Generic netlink", "802.11": "802.11 frame",
  eapol: "EAPOL", dhcp: "DHCP", dns: "DNS", radius: "RADIUS", http: "HTTP", uevent: "Kernel uevent",
};

// Bytes shows what crossed a boundary: a tree of fields and a hex dump, each lighting the other.
class Bytes {
  // shown is the step whose bytes are drawn, and the promise of the drawing.
  #shown = null;
  #turn = 0;
  #found = null;
  #cells = [];
  #lit = [];
  // pinned is the field that stays lit while the pointer is on no other.
  #pinned = null;

  // go(step) selects a step.
  constructor(go) {
    this.go = go;
    this.tree = new FieldTree({ onPoint: (node) => this.#point(node), onPick: (node) => this.#pin(node) });
    $("hex").addEventListener("pointerover", (event) => this.#pointAtByte(event));
    $("hex").addEventListener("click", (event) => {
      this.#pinned = this.#pointAtByte(event) ?? this.#pinned;
    });
    // A finger leaves before its click arrives, and nothing may scroll in between.
    $("bytes-body").addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType === "touch") this.#light(this.#pinned);
      else this.#pin(this.#pinned);
    });
    new ResizeObserver(() => this.#pin(this.#pinned)).observe($("bytes-body"));
  }

  // forget is for another trace, whose steps may have the same numbers.
  forget() {
    this.#shown = null;
  }

  // show takes a step without bytes to be still at work on the last that came. found is the line of a field to light.
  async show(trace, step, found) {
    const carrier = trace.carrier(step);
    this.#turn++;
    const turn = this.#turn;
    const isNew = !this.#shown || this.#shown.id !== carrier?.id;
    if (isNew) this.#shown = { id: carrier?.id, answer: this.#ask(trace, carrier) };
    const shown = this.#shown;
    const { wire, problem } = await shown.answer;
    if (turn !== this.#turn) return;
    if (problem) this.forget();
    this.#showTitle(step, carrier, wire, problem);
    if (!shown.drawn) this.#draw(wire);
    shown.drawn = true;
    if (found && found !== this.#found) this.#pin(this.tree.withLine(found));
    if (!found && this.#found && this.#pinned?.text === this.#found) this.#pin(null);
    this.#found = found;
  }

  async #ask(trace, carrier) {
    try {
      return { wire: carrier && (await trace.source.wire(carrier)) };
    } catch (error) {
      return { problem: `These bytes cannot be shown: ${error.message}` };
    }
  }

  #showTitle(step, carrier, wire, problem) {
    $("guide").hidden = !!carrier;
    $("bytes-body").hidden = !carrier;
    $("bytes").classList.toggle("earlier", !!wire && carrier !== step);
    if (!wire) {
      refill($("bytes-title"), problem ?? (carrier ? "These bytes are no longer kept" : "How to read this"));
      return;
    }
    const size = plural(wire.hex.length / 2, "byte");
    const earlier = carrier !== step && [" · crossed earlier, at ", stepLink(carrier, this.go)];
    refill($("bytes-title"), `${PROTOCOLS[wire.protocol] ?? wire.protocol} · ${size}`, earlier);
  }

  #draw(wire) {
    this.#cells = [];
    this.#lit = [];
    this.#pinned = null;
    this.#found = null;
    this.tree.show(wire?.fields ?? []);
    $("hex").replaceChildren(...this.#dump(wire?.hex.match(/../g) ?? []));
    $("hex").scrollTop = 0;
  }

  #dump(pairs) {
    const perLine = $("bytes").clientWidth > 900 ? 16 : 8;
    this.#cells = pairs.map((pair, at) => {
      const byte = parseInt(pair, 16);
      const letter = byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·";
      return { digits: el("span", { "data-at": at }, `${pair} `), letter: el("span", { "data-at": at }, letter) };
    });
    const lines = [];
    for (let start = 0; start < pairs.length; start += perLine) {
      const cells = this.#cells.slice(start, start + perLine);
      lines.push(el("div", {},
        el("span", { class: "offset" }, start.toString(16).padStart(4, "0")),
        cells.map((cell) => cell.digits),
        "   ".repeat(perLine - cells.length),
        el("span", { class: "letters" }, cells.map((cell) => cell.letter))));
    }
    return lines;
  }

  #cellsOf(node) {
    return node ? this.#cells.slice(node.field.offset, node.field.offset + node.field.length) : [];
  }

  #light(node) {
    for (const lit of this.#lit) lit.classList.remove("lit");
    this.#lit = this.#cellsOf(node).flatMap(({ digits, letter }) => [digits, letter]);
    if (node) this.#lit.push(node.line);
    for (const lit of this.#lit) lit.classList.add("lit");
  }

  // point lights a field, and brings its bytes into sight.
  #point(node) {
    this.#light(node);
    const cells = this.#cellsOf(node);
    if (cells.length) reveal($("hex"), cells[0].digits, cells.at(-1).digits);
  }

  #pin(node) {
    this.#pinned = node;
    this.#point(node);
    if (node) this.tree.bringForward(node);
  }

  // pointAtByte lights the smallest field that holds a byte, and returns it.
  #pointAtByte({ target }) {
    const node = target.dataset.at && this.tree.holding(Number(target.dataset.at));
    if (!node) return null;
    this.#light(node);
    this.tree.bringForward(node);
    return node;
  }
}
