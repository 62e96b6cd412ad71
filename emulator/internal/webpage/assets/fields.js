// OPEN_FIELDS is about how many lines of the tree start out open.
const OPEN_FIELDS = 60;

// FieldTree draws the decoded fields of a message. It is one stop for Tab, and the arrow keys move within it.
class FieldTree {
  #nodes = [];
  #current = null;

  // onPoint(node) is called for a field under the pointer, and onPick(node) for one that is chosen.
  constructor({ onPoint, onPick }) {
    this.onPoint = onPoint;
    this.onPick = onPick;
    $("tree").addEventListener("keydown", (event) => this.#press(event));
    $("tree").addEventListener("focus", () => {
      if ($("tree").matches(":focus-visible") && this.#nodes.length) onPick(this.#current ?? this.#nodes[0]);
    });
  }

  show(fields) {
    this.#nodes = [];
    this.#current = null;
    $("tree").removeAttribute("aria-activedescendant");
    $("tree").replaceChildren(...fields.flatMap((field) => this.#add(field, null)));
    $("tree").scrollTop = 0;
  }

  // withLine returns the field that reads as a line of a FieldIndex does.
  withLine(text) {
    return this.#nodes.find((node) => node.text === text);
  }

  // holding returns the smallest field that holds a byte.
  holding(at) {
    return this.#nodes.findLast(({ field }) => at >= field.offset && at < field.offset + field.length);
  }

  // bringForward opens what is around a field, and scrolls to it.
  bringForward(node) {
    this.#current = node;
    for (let outer = node.parent; outer; outer = outer.parent) this.#setOpen(outer, true);
    $("tree").setAttribute("aria-activedescendant", node.line.id);
    reveal($("tree"), node.line);
  }

  #add(field, parent) {
    const index = this.#nodes.length;
    const node = {
      field,
      parent,
      level: (parent?.level ?? 0) + 1,
      text: field.value ? `${field.name}: ${field.value}` : field.name,
      twist: el("span", { class: "twist", "aria-hidden": "true" }),
    };
    this.#nodes.push(node);
    node.line = el("div", {
      class: "field", id: `field-${index}`, role: "treeitem", "aria-level": node.level,
      onpointermove: () => this.onPoint(node),
      onclick: (event) => this.#click(node, event),
    }, node.twist, field.name, field.value ? [": ", el("span", { class: "value" }, field.value)] : null);
    if (!field.children?.length) return [node.line];
    node.box = el("div", { class: "children", role: "none" }, field.children.map((child) => this.#add(child, node)));
    this.#setOpen(node, index < OPEN_FIELDS);
    return [node.line, node.box];
  }

  #setOpen(node, open) {
    node.box.hidden = !open;
    node.line.setAttribute("aria-expanded", String(open));
    node.twist.textContent = open ? "▾" : "▸";
  }

  #click(node, event) {
    if (node.box && (event.target === node.twist || node.box.hidden)) this.#setOpen(node, node.box.hidden);
    this.onPick(node);
  }

  #press(event) {
    const node = this.#current;
    // After a click the arrows still step through the trace. Only Tab hands them to the tree.
    if (!node || focusIsFromClick || event.altKey || event.metaKey || event.ctrlKey) return;
    const visible = this.#nodes.filter(({ line }) => line.checkVisibility());
    const at = visible.indexOf(node);
    const isOpen = node.box && !node.box.hidden;
    const moves = {
      ArrowDown: () => this.onPick(visible[at + 1] ?? node),
      ArrowUp: () => this.onPick(visible[at - 1] ?? node),
      Home: () => this.onPick(visible[0]),
      End: () => this.onPick(visible.at(-1)),
      ArrowRight: () => node.box && this.#setOpen(node, true),
      ArrowLeft: () => (isOpen ? this.#setOpen(node, false) : this.onPick(node.parent ?? node)),
    };
    if (!Object.hasOwn(moves, event.key)) return;
    event.preventDefault();
    moves[event.key]();
  }
}
