// Where each layer runs. A daemon's process has its layer's name unless one is given.
const HOMES = {
  manager: ["app", "app"], binder: ["binder", "IPC"],
  service: ["system", "system_server"], statemachine: ["system", "system_server"],
  native: ["system", "system_server"], hal: ["system", "system_server"],
  supplicant: ["daemon", "wpa_supplicant"], server: ["daemon", "server"], inet: ["kernel", "Linux kernel"],
  nl80211: ["kernel", "Linux kernel"], cfg80211: ["kernel", "Linux kernel"], driver: ["kernel", "Linux kernel"],
  air: ["air", "radio"],
};

const TIME_WIDTH = 72, MIN_LANE = 48, MAX_LANE = 170;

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
  constructor(trace, width) {
    this.trace = trace;
    const used = new Map([[trace.device, new Set()]]);
    const use = (step) => {
      const device = step.point.layer === "air" ? trace.device : step.thread.device;
      if (!used.has(device)) used.set(device, new Set());
      used.get(device).add(layerOf(step));
    };
    for (const { step, from, folded } of trace.rows) {
      if (from && !folded) use(from);
      use(step);
    }
    this.list = [];
    this.byKey = new Map();
    // TCP/IP stands beside the driver, which takes its packets, and not at the netlink socket.
    const order = trace.data.layers.filter((layer) => layer !== "inet").flatMap((layer) => (layer === "driver" ? ["inet", layer] : layer));
    [...used].forEach(([device, layers], n) => this.addDevice(device, order.filter((layer) => layers.has(layer)), n));
    this.spread(width);
  }

  // spread gives each lane the room for its names, and shares out the rest.
  spread(width) {
    for (const lane of this.list) {
      const heading = this.group(lane).length > 1 ? "" : lane.device ? `▸ ${lane.process}` : lane.process;
      lane.width = Math.min(MAX_LANE, Math.max(MIN_LANE, textWidth(lane.label, "600 12px") + 8, textWidth(heading, "12px") + 10));
    }
    const spare = Math.max(0, width - TIME_WIDTH - this.list.reduce((sum, lane) => sum + lane.width, 0));
    let left = TIME_WIDTH;
    for (const lane of this.list) {
      lane.width = Math.min(MAX_LANE, lane.width + spare / this.list.length);
      Object.assign(lane, { left, x: Math.round(left + lane.width / 2) });
      left += lane.width;
    }
    this.width = Math.max(width, Math.floor(left));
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
    const hasHALs = this.trace.hasHALs(device);
    if (device === this.trace.device) {
      for (const layer of layers) add(`${device}/${layer}`, { label: layer, ...homeOf(layer, hasHALs) });
    } else if (this.trace.view.openDevices.has(device)) {
      for (const layer of layers.reverse()) add(`${device}/${layer}`, { label: layer, kind: homeOf(layer, hasHALs).kind, process: device, device });
    } else if (n <= MAX_DEVICES) {
      add(device, { label: "all layers", kind: "other", process: device, device });
    } else {
      add("", { label: "devices", kind: "other", process: "more" });
    }
  }

  // of returns a step's lane, if it has one.
  of(step) {
    const layer = layerOf(step), device = layer === "air" ? this.trace.device : step.thread.device;
    return this.byKey.get(`${device}/${layer}`) ?? this.byKey.get(device) ?? (device === this.trace.device ? undefined : this.byKey.get(""));
  }

  // header returns the names above the lanes. toggle opens or closes a device.
  header(toggle) {
    const { device } = this.trace, corner = { left: 0, width: TIME_WIDTH };
    const nodes = [el("span", { class: "owner", style: corner, title: `The layers of ${device}` }, device), el("span", { class: "unit", style: corner }, "ms")];
    for (const { name, left } of this.boundaries()) nodes.push(el("span", { class: "crossing", style: { left }, title: BOUNDARIES[name] }, name));
    this.list.forEach((lane) => {
      nodes.push(el("span", { class: "layer", style: { left: lane.left, width: lane.width, "--colour": `var(--${lane.kind})` } }, lane.label));
      const group = this.group(lane);
      if (group[0] !== lane) return;
      const style = {
        left: lane.left + 1, width: group.reduce((sum, other) => sum + other.width, -2),
        "--colour": `var(--${lane.device ? "other" : lane.kind})`,
      };
      if (!lane.device) {
        nodes.push(el("span", { class: "process", style, title: `${lane.process} on ${this.trace.device}` }, lane.process));
        return;
      }
      const open = this.trace.view.openDevices.has(lane.device);
      const title = `${lane.device}: ${open ? "close" : "open"} its layers`;
      nodes.push(el("button", { class: "process", style, title, onclick: () => toggle(lane.device) }, open ? "▾ " : "▸ ", lane.device));
    });
    return nodes;
  }

  // lines returns a lifeline for each lane, and a dashed line at each boundary.
  lines() {
    return [
      ...this.list.map((lane) => el("div", { class: "lifeline", style: { left: lane.x, "--colour": `var(--${lane.kind})` } })),
      ...this.boundaries().map(({ left }) => el("div", { class: "boundary", style: { left } })),
    ];
  }

  boundaries() {
    return this.list.flatMap((lane, i) => {
      if (lane.kind === "binder") return [{ name: "Binder", left: lane.x }];
      const name = i > 0 && boundaryBetween(this.list[i - 1], lane, this.trace.hasHALs(lane.device ?? this.trace.device));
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
  const kinds = [left.kind, right.kind], one = (kind) => kinds.includes(kind) && left.kind !== right.kind;
  if (one("app") && !one("binder")) return "Binder";
  if (one("kernel") && !one("air")) return "netlink";
  if (one("system") && one("daemon")) return hasHALs || [left, right].some((lane) => ["wificond", "healthd"].includes(lane.label)) ? "Binder" : "socket";
  return null;
}
