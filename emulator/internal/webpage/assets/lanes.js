// Where each layer runs. A daemon's process has its layer's name unless one is given.
const HOMES = {
  manager: ["app", "app"], binder: ["binder", "IPC"],
  service: ["system", "system_server"], statemachine: ["system", "system_server"],
  native: ["system", "system_server"], hal: ["system", "system_server"],
  supplicant: ["daemon", "wpa_supplicant"], server: ["daemon", "server"], inet: ["kernel", "Linux kernel"],
  nl80211: ["kernel", "Linux kernel"], cfg80211: ["kernel", "Linux kernel"], driver: ["kernel", "Linux kernel"],
  air: ["air", "radio"],
};

const TIME_WIDTH = 72;
const MIN_LANE = 48;
const MAX_LANE = 170;

// LEAST_SCALE is how far the lanes and their names shrink, if that makes them all fit.
const LEAST_SCALE = 0.8;

// A diagram narrower than COMPACT_WIDTH has thin lanes with their names on end, and each step's text above its arrow.
const COMPACT_WIDTH = 640;
const ROOMY = { compact: false, rowHeight: 22, headerHeight: 58, margin: TIME_WIDTH };
const COMPACT = { compact: true, rowHeight: 36, headerHeight: 70, margin: 50 };
const MIN_COMPACT_LANE = 18;

// MAX_DEVICES is how many other devices get a lane each. The rest share one.
const MAX_DEVICES = 12;

// With hasHALs, the HAL is no library of system_server's, but a daemon.
function homeOf(layer, hasHALs) {
  const [kind, process] = hasHALs && layer === "hal" ? ["daemon", "wifi_hal"] : HOMES[layer] ?? ["daemon", layer];
  return { kind, process };
}

// layerOf names a step's column. netd calls into the HAL from its own process, so those steps stand with it.
// Android 15 has no netd here: its hotspot's DHCP server runs beside IpServer.
function layerOf({ point: { layer }, thread: { process } }) {
  if (layer === "netd" && process === "system_server") return "statemachine";
  return layer === "hal" && process === "netd" ? "netd" : layer;
}

// Lanes lays out the columns: the chosen device from the app down, the air, and
// then the other devices from the air up, each as one lane until it is opened.
class Lanes {
  list = [];
  byKey = new Map();

  constructor(trace, width) {
    this.trace = trace;
    Object.assign(this, width < COMPACT_WIDTH ? COMPACT : ROOMY);
    // TCP/IP stands beside the driver, which takes its packets, and not at the netlink socket.
    const order = trace.data.layers.filter((layer) => layer !== "inet");
    order.splice(order.indexOf("driver"), 0, "inet");
    [...this.usedLayers()].forEach(([device, layers], n) => {
      this.addDevice(device, order.filter((layer) => layers.has(layer)), n);
    });
    this.spread(width);
  }

  // usedLayers returns, for each device, the layers that have a row or the start of an arrow.
  usedLayers() {
    const used = new Map([[this.trace.device, new Set()]]);
    const use = (step) => {
      const device = this.deviceOf(step);
      if (!used.has(device)) used.set(device, new Set());
      used.get(device).add(layerOf(step));
    };
    for (const { step, from, folded } of this.trace.rows) {
      if (from && !folded) use(from);
      use(step);
    }
    return used;
  }

  // deviceOf puts the air with the chosen device, whoever sent the frame.
  deviceOf(step) {
    return step.point.layer === "air" ? this.trace.device : step.thread.device;
  }

  // spread gives each lane the room for its names, and shares out the rest.
  spread(width) {
    for (const lane of this.list) lane.width = this.leastWidth(lane);
    const needed = this.list.reduce((sum, lane) => sum + lane.width, 0);
    const fitting = Math.min(1, (width - this.margin) / needed);
    this.scale = fitting >= LEAST_SCALE ? fitting : 1;
    const spare = Math.max(0, width - this.margin - needed);
    let left = this.margin;
    for (const lane of this.list) {
      lane.width = Math.min(MAX_LANE, lane.width * this.scale + spare / this.list.length);
      lane.left = left;
      lane.x = Math.round(left + lane.width / 2);
      left += lane.width;
    }
    this.width = Math.max(width, Math.floor(left));
  }

  leastWidth(lane) {
    if (this.compact) return MIN_COMPACT_LANE;
    const alone = this.group(lane).length === 1;
    const heading = lane.device ? `▸ ${lane.process}` : lane.process;
    const forHeading = alone ? textWidth(heading, "12px") + 10 : 0;
    return Math.min(MAX_LANE, Math.max(MIN_LANE, textWidth(lane.label, "600 12px") + 8, forHeading));
  }

  // group returns the lanes that share a heading with lane.
  group(lane) {
    return this.list.filter((other) => other.process === lane.process && other.device === lane.device);
  }

  addDevice(device, layers, n) {
    const add = (key, lane) => {
      if (this.byKey.has(key)) return;
      this.byKey.set(key, lane);
      this.list.push(lane);
    };
    const home = (layer) => homeOf(layer, this.trace.hasHALs(device));
    if (device === this.trace.device) {
      for (const layer of layers) add(`${device}/${layer}`, { label: layer, ...home(layer) });
    } else if (this.trace.view.openDevices.has(device)) {
      for (const layer of layers.toReversed()) {
        add(`${device}/${layer}`, { label: layer, kind: home(layer).kind, process: device, device });
      }
    } else if (n <= MAX_DEVICES) {
      add(device, { label: this.compact ? device : "all layers", kind: "other", process: device, device });
    } else {
      add("", { label: "devices", kind: "other", process: "more" });
    }
  }

  // of returns a step's lane, if it has one.
  of(step) {
    const device = this.deviceOf(step);
    const own = this.byKey.get(`${device}/${layerOf(step)}`) ?? this.byKey.get(device);
    return own ?? (device === this.trace.device ? undefined : this.byKey.get(""));
  }

  // header returns the names above the lanes. toggle opens or closes a device.
  header(toggle) {
    const { device } = this.trace;
    const corner = { left: 0, width: this.margin };
    const crossing = ({ name, left }) =>
      el("span", { class: "crossing", style: { left }, title: BOUNDARIES[name] }, name);
    const label = ({ left, width, kind, label }) =>
      el("span", { class: "layer", style: { left, width, "--colour": `var(--${kind})` } }, el("span", {}, label));
    return [
      el("span", { class: "owner", style: corner, title: `The layers of ${device}` }, device),
      el("span", { class: "unit", style: corner }, "ms"),
      ...this.boundaries().map(crossing),
      ...this.list.map(label),
      ...this.list.filter((lane) => this.group(lane)[0] === lane).map((lane) => this.heading(lane, toggle)),
    ];
  }

  // heading returns the name over the group that a lane begins.
  heading(lane, toggle) {
    const { device, process } = lane;
    const style = {
      left: lane.left + 1,
      width: this.group(lane).reduce((sum, other) => sum + other.width, -2),
      "--colour": `var(--${device ? "other" : lane.kind})`,
    };
    if (!device) {
      const fits = !this.compact || textWidth(process, "11px") < style.width;
      return el("span", { class: "process", style, title: `${process} on ${this.trace.device}` }, fits && process);
    }
    const open = this.trace.view.openDevices.has(device);
    return el("button", {
      class: "process",
      style,
      title: `${device}: ${open ? "close" : "open"} its layers`,
      "aria-label": `Layers of ${device}`,
      "aria-expanded": String(open),
      "data-device": device,
      onclick: () => toggle(device),
    }, open ? "▾ " : "▸ ", (open || !this.compact) && device);
  }

  // lines returns a lifeline for each lane, and a dashed line at each boundary.
  lines() {
    const lifeline = ({ x, kind }) =>
      el("div", { class: "lifeline", style: { left: x, "--colour": `var(--${kind})` } });
    const boundary = ({ left }) => el("div", { class: "boundary", style: { left } });
    return [...this.list.map(lifeline), ...this.boundaries().map(boundary)];
  }

  boundaries() {
    return this.list.flatMap((lane, i) => {
      if (lane.kind === "binder") return [{ name: "Binder", left: lane.x }];
      const hasHALs = this.trace.hasHALs(lane.device ?? this.trace.device);
      const name = i > 0 && boundaryBetween(this.list[i - 1], lane, hasHALs);
      return name ? [{ name, left: lane.left }] : [];
    });
  }
}

const BOUNDARIES = {
  Binder: "Between two processes: calls cross as Parcels, through the Binder driver",
  socket: "Between two processes: commands and events cross as text, on a Unix socket",
  netlink: "Between user space and the kernel: messages cross on a netlink socket",
};

function boundaryBetween(left, right, hasHALs) {
  if (left.device !== right.device) return null;
  const one = (kind) => (left.kind === kind) !== (right.kind === kind);
  if (one("app") && !one("binder")) return "Binder";
  if (one("kernel") && !one("air")) return "netlink";
  if (!one("system") || !one("daemon")) return null;
  const speaksBinder = ({ label }) => label === "wificond" || label === "healthd";
  return hasHALs || speaksBinder(left) || speaksBinder(right) ? "Binder" : "socket";
}
