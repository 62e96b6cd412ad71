// MIN_SPAN is how many metres the map shows at first, at least: enough to walk out of good range.
const MIN_SPAN = 90;

// MOST_LABELS is how many devices may be in view before only the selected one keeps its name.
const MOST_LABELS = 60;

// Radios that stand on another device, as all do at first, are drawn in rows of FAN_ROW below it, FAN_STEP pixels apart.
const FAN_ROW = 6, FAN_STEP = 110;

// The icons are outlines around the origin.
const ICONS = {
  phone: "M-5-10h10a2 2 0 0 1 2 2v16a2 2 0 0 1-2 2h-10a2 2 0 0 1-2-2v-16a2 2 0 0 1 2-2zM-2 6.5h4",
  radio: "M-9 2h18v8h-18zM-5 6h.1M4 2v-8M1-10a4.5 4.5 0 0 0 0 7M7-10a4.5 4.5 0 0 1 0 7",
  router: "M-10-3a14 14 0 0 1 20 0M-6 1.5a8.5 8.5 0 0 1 12 0M-1 6a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
};

const quality = (signal) => (signal >= -70 ? "good" : signal >= -82 ? "weak" : "bad");
const dBm = (signal) => `${signal} dBm`.replace("-", "−");

// WorldMap draws the devices where they stand. Places are in metres with y up, and everything drawn is in pixels.
class WorldMap {
  constructor({ onSelect, onMove }) {
    Object.assign(this, { onSelect, onMove, svg: $("map"), devices: new Map(), nodes: new Map(), shifts: new Map() });
    this.svg.append((this.ground = el("svg:g")), (this.top = el("svg:g")));
    new ResizeObserver(() => this.draw()).observe(this.svg);
    this.svg.addEventListener("pointerdown", (event) => this.grab(event));
    this.svg.addEventListener("pointermove", (event) => this.drag(event));
    this.svg.addEventListener("lostpointercapture", () => (this.held = null));
    this.svg.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    this.svg.addEventListener("keydown", (event) => this.nudge(event));
  }

  show(devices, selected) {
    const grown = devices.size > this.devices.size;
    Object.assign(this, { devices, selected });
    if (grown) this.view = null;
    this.draw();
  }

  fit() {
    const { width, height } = this.box, places = [...this.devices.values()];
    const range = (axis) => places.reduce(([low, high], place) => [Math.min(low, place[axis]), Math.max(high, place[axis])], [Infinity, -Infinity]);
    const [[left, right], [bottom, top]] = places.length ? [range("x"), range("y")] : [[0, 0], [0, 0]];
    const scale = Math.min(width / Math.max(1.3 * (right - left), MIN_SPAN), height / Math.max(1.4 * (top - bottom), MIN_SPAN / 2));
    return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
  }

  toScreen({ x, y }) {
    const { view, box } = this;
    return { x: box.width / 2 + (x - view.x) * view.scale, y: box.height / 2 - (y - view.y) * view.scale };
  }

  // spot returns where a device is drawn.
  spot(device) {
    const { x, y } = this.toScreen(device), [dx, dy] = this.shifts.get(device.name) ?? [0, 0];
    return { x: x + dx, y: y + dy };
  }

  fanOut(devices) {
    this.shifts.clear();
    for (const pile of Map.groupBy(devices, ({ x, y }) => `${x} ${y}`).values()) {
      const radios = pile.length > 1 ? pile.filter(({ kind }) => kind === "radio") : [], across = Math.min(radios.length, FAN_ROW);
      radios.forEach(({ name }, i) => this.shifts.set(name, [((i % across) - (across - 1) / 2) * FAN_STEP, (1 + Math.floor(i / across)) * FAN_STEP]));
    }
  }

  // tether leads from a radio that is drawn aside to where it stands.
  tether(device) {
    const a = this.toScreen(device), b = this.spot(device);
    return this.shifts.has(device.name) ? [el("svg:line", { class: "tether", x1: a.x, y1: a.y, x2: b.x, y2: b.y })] : [];
  }

  toWorld({ clientX, clientY }) {
    const { view, box } = this;
    return { x: view.x + (clientX - box.x - box.width / 2) / view.scale, y: view.y - (clientY - box.y - box.height / 2) / view.scale };
  }

  grab(event) {
    if (event.button !== 0 || !this.view) return;
    const name = event.target.closest(".node")?.dataset.name, at = this.toWorld(event), from = this.devices.get(name) ?? { x: 0, y: 0 };
    const [sx, sy] = (this.shifts.get(name) ?? [0, 0]).map((pixels) => pixels / this.view.scale);
    this.held = { name, dx: at.x - from.x - sx, dy: at.y - from.y + sy, clientX: event.clientX, clientY: event.clientY };
    this.svg.setPointerCapture(event.pointerId);
    if (name) this.onSelect(name);
  }

  drag(event) {
    const { held, view } = this;
    // A click is seldom quite still.
    if (!held || !(held.moved ||= Math.hypot(event.clientX - held.clientX, event.clientY - held.clientY) > 4)) return;
    const at = this.toWorld(event);
    if (held.name) {
      this.onMove(held.name, { x: at.x - held.dx, y: at.y - held.dy });
      return;
    }
    Object.assign(view, { x: view.x - at.x + held.dx, y: view.y - at.y + held.dy });
    this.draw();
  }

  zoom(event) {
    event.preventDefault();
    const { view } = this, before = this.toWorld(event);
    view.scale = Math.min(200, Math.max(0.01, view.scale * 1.002 ** -event.deltaY));
    const after = this.toWorld(event);
    Object.assign(view, { x: view.x + before.x - after.x, y: view.y + before.y - after.y });
    this.draw();
  }

  nudge(event) {
    const device = this.devices.get(event.target.dataset.name), stride = 20 / this.view.scale;
    const [dx, dy] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key] ?? [];
    if (device && dx !== undefined) this.onMove(device.name, { x: device.x + dx * stride, y: device.y + dy * stride });
  }

  draw() {
    this.box = this.svg.getBoundingClientRect();
    if (!this.box.width) return;
    this.view ??= this.fit();
    const devices = [...this.devices.values()], chosen = this.devices.get(this.selected);
    const inView = ({ x, y }) => x > 0 && y > 0 && x < this.box.width && y < this.box.height;
    const crowded = devices.filter((device) => inView(this.toScreen(device))).length > MOST_LABELS;
    this.svg.classList.toggle("crowded", crowded);
    this.fanOut(devices);
    this.ground.replaceChildren(...this.grid(), ...this.contours(this.devices.get(chosen?.via) ?? chosen),
      ...devices.flatMap((device) => [...this.tether(device), ...this.link(device, !crowded || device === chosen)]));
    for (const [name, node] of this.nodes) {
      if (!this.devices.has(name) && this.nodes.delete(name)) node.remove();
    }
    for (const device of devices) this.place(device);
  }

  // grid draws squares of a round size, and says what that is.
  grid() {
    const { width, height } = this.box, power = 10 ** Math.floor(Math.log10(60 / this.view.scale));
    const metres = [1, 2, 5, 10].map((n) => n * power).find((n) => n * this.view.scale >= 60), size = metres * this.view.scale;
    const origin = this.toScreen({ x: 0, y: 0 });
    let d = "";
    for (let x = origin.x % size; x < width; x += size) d += `M${x} 0V${height}`;
    for (let y = origin.y % size; y < height; y += size) d += `M0 ${y}H${width}`;
    return [
      el("svg:path", { class: "grid", d }),
      el("svg:path", { class: "ruler", d: `M${width - 16} ${height - 22}v6h${-size}v-6` }),
      el("svg:text", { class: "note", x: width - 16 - size / 2, y: height - 22 }, `${Number(metres.toPrecision(1))} m`),
    ];
  }

  contours(router) {
    if (!router?.on || !router.contours) return [];
    const { x, y } = this.toScreen(router);
    return router.contours.flatMap(({ signal, metres }) => {
      const r = metres * this.view.scale;
      return [el("svg:circle", { class: "contour", cx: x, cy: y, r }), el("svg:text", { class: "note", x: x - r * Math.cos(0.4), y: y - r * Math.sin(0.4) }, dBm(signal))];
    });
  }

  link(phone, labelled) {
    const router = this.devices.get(phone.via);
    if (!router) return [];
    const a = this.spot(phone), b = this.spot(router), kind = quality(phone.signal);
    return [
      el("svg:line", { class: `link ${kind}`, x1: a.x, y1: a.y, x2: b.x, y2: b.y }),
      ...(labelled && Math.hypot(a.x - b.x, a.y - b.y) > 110 ? [el("svg:text", { class: `level ${kind}`, x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 + 4 }, dBm(phone.signal))] : []),
    ];
  }

  // place keeps a device's node from one drawing to the next, and with it the focus.
  // A phone's name is below it and a router's above, as the two often stand together.
  place(device) {
    const { name, kind } = device, rows = kind === "router" ? [-39, -25] : [34, 48];
    if (!this.nodes.has(name)) {
      const node = el("svg:g", { "data-name": name, tabindex: 0, role: "button", "aria-label": `${kind} ${name}` },
        el("svg:circle", { r: 18 }), el("svg:path", { d: ICONS[kind] }),
        el("svg:text", { class: "name", y: rows[0] }, name), el("svg:text", { class: "note", y: rows[1] }));
      node.addEventListener("keydown", ({ key }) => key === "Enter" && this.onSelect(name));
      this.nodes.set(name, node);
      this.top[kind === "router" ? "prepend" : "append"](node);
    }
    const node = this.nodes.get(name), { x, y } = this.spot(device);
    node.setAttribute("class", classes("node", kind, !device.on && !device.hotspot && "off", name === this.selected && "selected"));
    node.setAttribute("transform", `translate(${x} ${y})`);
    node.lastChild.textContent = caption(device);
  }
}

function caption({ kind, on, ssid, hotspot, hidden, mode }) {
  if (kind === "radio" && !ssid && !hotspot) return !mode ? "no interface" : !on ? "down" : mode === "managed" ? "not connected" : mode;
  if (kind === "router") return `${ssid}${!on ? " (off)" : hidden ? " (hidden)" : ""}`;
  return hotspot ? `${ssid ? `on ${ssid}, ` : ""}hotspot ${hotspot}` : !on ? "Wi-Fi off" : ssid ? `on ${ssid}` : "not connected";
}
