const PROTOCOLS = {
  parcel: "Binder Parcel", control: "Control socket text", netlink: "Generic netlink", "802.11": "802.11 frame",
  eapol: "EAPOL", dhcp: "DHCP", uevent: "Kernel uevent",
};

// OPEN_FIELDS is about how many lines of the tree start out open.
const OPEN_FIELDS = 60;

// Bytes shows what crossed a boundary: a tree of fields and a hex dump, each lighting the other.
class Bytes {
  constructor() {
    const at = (event) => event.target.dataset.at;
    $("hex").addEventListener("pointerover", (event) => at(event) && this.pickByte(Number(at(event)), false));
    $("hex").addEventListener("click", (event) => at(event) && this.pickByte(Number(at(event)), true));
    $("bytes-body").addEventListener("pointerleave", () => this.light(this.pinned));
  }

  // show takes a step without bytes to be still at work on the last that came.
  async show(trace, step, go) {
    const carrier = trace.carrier(step), turn = (this.turn = {});
    const wire = carrier && (await trace.wire(carrier));
    if (this.turn !== turn) return;
    Object.assign(this, { nodes: [], cells: [], litNodes: [], pinned: null });
    $("bytes").classList.toggle("earlier", !!wire && carrier !== step);
    $("guide").hidden = !!carrier;
    $("bytes-body").hidden = !carrier;
    $("bytes-title").replaceChildren(el("span", {},
      wire ? `${PROTOCOLS[wire.protocol] ?? wire.protocol} · ${plural(wire.hex.length / 2, "byte")}` : carrier ? "These bytes are no longer kept" : "How to read this",
      wire && carrier !== step && [" · crossed earlier, at ", el("button", { class: "link", onclick: () => go(carrier) }, carrier.point.name)]));
    $("tree").replaceChildren(...this.fields(wire?.fields ?? [], null));
    $("hex").replaceChildren(...(wire ? this.dump(wire.hex) : []));
    $("tree").scrollTop = $("hex").scrollTop = 0;
  }

  fields(fields, parent) {
    return fields.flatMap((field) => {
      const node = { field, parent, twist: el("span", { class: "twist" }) };
      const open = this.nodes.push(node) < OPEN_FIELDS;
      node.line = el("div", { class: "field", title: field.value, onpointerover: () => this.light(node), onclick: (event) => this.pickField(node, event) },
        node.twist, field.name, field.value ? [": ", el("span", { class: "value" }, field.value)] : null);
      if (!field.children?.length) return [node.line];
      node.box = el("div", { class: "children" }, this.fields(field.children, node));
      this.setOpen(node, open);
      return [node.line, node.box];
    });
  }

  setOpen(node, open) {
    node.box.hidden = !open;
    node.twist.textContent = open ? "▾" : "▸";
  }

  dump(hex) {
    const perLine = $("bytes").clientWidth > 900 ? 16 : 8, lines = [];
    for (let start = 0; start < hex.length / 2; start += perLine) {
      const digits = [], letters = [];
      for (let at = start; at < Math.min(start + perLine, hex.length / 2); at++) {
        const pair = hex.slice(2 * at, 2 * at + 2), byte = parseInt(pair, 16);
        const cell = [`${pair} `, byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·"].map((text) => el("span", { "data-at": at }, text));
        this.cells.push(cell);
        digits.push(cell[0]);
        letters.push(cell[1]);
      }
      const offset = el("span", { class: "offset" }, start.toString(16).padStart(4, "0"));
      lines.push(el("div", {}, offset, digits, "   ".repeat(perLine - digits.length), letters));
    }
    return lines;
  }

  light(node) {
    for (const lit of this.litNodes ?? []) lit.classList.remove("lit");
    const { offset = 0, length = 0 } = node?.field ?? {};
    this.litNodes = node ? [node.line, ...this.cells.slice(offset, offset + length).flat()] : [];
    for (const lit of this.litNodes) lit.classList.add("lit");
  }

  pickField(node, event) {
    if (node.box && (event.target === node.twist || node.box.hidden)) this.setOpen(node, node.box.hidden);
    this.light((this.pinned = node));
    if (this.litNodes[1]) reveal($("hex"), this.litNodes[1]);
  }

  // pickByte lights the smallest field that holds a byte.
  pickByte(at, pin) {
    const holders = this.nodes.filter(({ field }) => at >= field.offset && at < field.offset + field.length);
    const node = holders.reduce((best, other) => (other.field.length <= best.field.length ? other : best), holders[0]);
    this.light(node);
    if (!node) return;
    if (pin) this.pinned = node;
    for (let outer = node.parent; outer; outer = outer.parent) this.setOpen(outer, true);
    reveal($("tree"), node.line);
  }
}
