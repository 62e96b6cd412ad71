// The start of a page that follows a running world. It asks for the world's
// state while it can be seen, so a world that nobody watches does no work for it.

const POLL_INTERVAL = 250, RETRY_INTERVAL = 2000, TRACE_INTERVAL = 1000;

// These keys of the address's fragment are the map's. Any other is its host's, and is left as it is.
const MAP_KEYS = ["trace", "step", "run"];

// linkTo returns the fragment that has these values for the map's keys.
function linkTo(values) {
  const keys = new URLSearchParams(location.hash.slice(1));
  for (const key of MAP_KEYS) keys.delete(key);
  for (const [key, value] of Object.entries(values)) keys.set(key, value);
  return `#${keys}`;
}

class Live {
  constructor(transport, { onAct = () => {} } = {}) {
    Object.assign(this, { transport, onAct });
    Object.assign(this, { selected: "", devices: new Map(), moves: new Map(), routerOf: new Map(), viewer: newViewer() });
    this.panel = new Panel((request) => this.act(request));
    this.map = new WorldMap({ onSelect: (name) => this.select(name), onMove: (name, to) => this.move(name, to) });
    $("tabs").hidden = false;
    $("tab-map").addEventListener("click", () => (location.hash = linkTo({})));
    $("tab-trace").addEventListener("click", () => (location.hash = linkTo({ trace: this.scene?.actions?.at(-1).id ?? "all" })));
    address.onPage(() => this.route());
    this.route();
    this.poll();
  }

  // route shows what the address names: the map, or a trace.
  async route() {
    const id = address.get("trace");
    $("world").hidden = !!id;
    $("trace").hidden = $("tools").hidden = !id;
    $("tab-map").setAttribute("aria-pressed", String(!id));
    $("tab-trace").setAttribute("aria-pressed", String(!!id));
    $("title").textContent = "Live world";
    this.viewer.close();
    this.shown = id && { id, lastStep: this.scene?.lastStep, time: performance.now() };
    if (id) await this.loadTrace(false);
  }

  async loadTrace(keep) {
    const { shown } = this, phone = this.devices.get(this.selected)?.kind === "phone" ? this.selected : "";
    const data = await this.transport("trace", { query: { action: shown.id === "all" ? "" : shown.id, phone } }).catch((error) => this.tell(error.message));
    if (shown !== this.shown) return false;
    if (!data) {
      location.hash = linkTo({});
      return false;
    }
    $("title").textContent = data.title;
    if (keep && shown.loaded && data.steps.length === this.viewer.trace.steps.length) return true;
    const trace = new Trace(data, {
      wire: (step) => this.transport("wire", { query: { step: step.id } }),
      fields: () => Promise.reject(new Error("the world does not list them.")),
    });
    if (keep && shown.loaded) this.viewer.grow(trace);
    else this.viewer.open(trace);
    return (shown.loaded = true);
  }

  async poll() {
    if (!document.hidden) await this.refresh();
    setTimeout(() => this.poll(), $("offline").hidden ? POLL_INTERVAL : RETRY_INTERVAL);
  }

  async refresh() {
    const turn = (this.turn = {});
    const scene = await this.transport("world", { query: { device: this.selected } }).catch(() => null);
    // An answer that a later question or a move has overtaken would undo it.
    if (turn !== this.turn) return;
    $("offline").hidden = !!scene;
    if (!scene) return;
    const kinds = [["router", scene.routers], ["phone", scene.phones], ["radio", scene.radios]];
    this.devices = new Map(kinds.flatMap(([kind, list]) => (list ?? []).map((device) => [device.name, { ...device, kind, ...this.moves.get(device.name) }])));
    Object.assign(this, { scene, selected: scene.selected });
    this.notice([...(scene.phones ?? []), ...(scene.radios ?? [])]);
    $("or-radio").hidden = !scene.radios;
    this.map.show(this.devices, this.selected);
    this.panel.show(scene, this.devices);
    const { shown } = this, growing = shown && scene.actions?.find(({ id }) => String(id) === shown.id)?.growing;
    if (growing && shown.lastStep !== scene.lastStep && performance.now() - shown.time > TRACE_INTERVAL) {
      Object.assign(shown, { lastStep: scene.lastStep, time: performance.now() });
      await this.loadTrace(true);
    }
  }

  // notice tells of a phone or a radio that has changed routers.
  notice(phones) {
    for (const { name, via, ssid, state } of phones) {
      const before = this.routerOf.get(name);
      // In a roam the phone is on neither router for a moment.
      if (!via && state === "RoamingState") continue;
      this.routerOf.set(name, { via, ssid });
      if (!before || before.via === via || (name !== this.selected && phones.length > MOST_LABELS)) continue;
      const what = !via ? `left ${before.ssid}` : before.ssid === ssid ? `roamed from ${before.via} to ${via}` : `joined ${ssid}`;
      const last = this.scene.actions?.at(-1);
      this.tell(`${name} ${what}. `, el("a", { href: linkTo({ trace: last?.growing ? last.id : "all" }) }, "See how"));
    }
  }

  tell(...news) {
    $("news").replaceChildren(...news);
    $("news").hidden = false;
  }

  select(name) {
    this.selected = name;
    this.refresh();
  }

  async send(request) {
    const id = await this.transport("action", { query: {}, body: request });
    this.onAct(request, id);
  }

  async act(request) {
    $("news").hidden = true;
    await this.send(request).catch((error) => this.tell(error.message));
    await this.refresh();
  }

  // move shows a device in its new place at once. One request is out at a time, with the newest place.
  async move(name, to) {
    const sending = this.moves.has(name);
    this.moves.set(name, to);
    Object.assign(this.devices.get(name) ?? {}, to);
    this.map.draw();
    if (sending) return;
    for (let sent; sent !== this.moves.get(name); ) {
      sent = this.moves.get(name);
      await this.send({ verb: "move", device: name, to: sent }).catch((error) => this.tell(error.message));
      await this.refresh();
    }
    this.moves.delete(name);
  }
}
