// In milliseconds: how often the world is asked for its state, and how often while it does not answer.
const POLL_INTERVAL = 250;
const RETRY_INTERVAL = 1000;

// A trace may take SLOW_FACTOR times as long to come as any other answer.
const SLOW_FACTOR = 6;

// With more stations than CHATTY_STATIONS, only the selected one's news is told.
const CHATTY_STATIONS = 8;

const LIVE_DEFAULTS = {
  // timeout is how many milliseconds the world has to answer in.
  timeout: 5000,
  // unreachable is what the page says when it does not. With "", it says nothing.
  unreachable: "The world has ended, or does not answer. This is how it last stood. Trying again…",
  // ownsTrace claims values of the address's trace key, for a host that opens those in the viewer itself.
  ownsTrace: (id) => false,
  // onAct hears of each request that the world has accepted, with the number of its action.
  onAct: (request, id) => {},
  onSelect: (name) => {},
  onWorld: (id) => {},
};

// Live is a page that follows a running world. It asks for the world's state only while it can be seen, so a world that
// nobody watches does no work for it.
class Live {
  viewer = newViewer();
  // scene is the latest state of the world, or null before the first.
  scene = null;
  selected = "";
  #devices = new Map();
  // moves has the places of devices that the visitor has moved, until the world has them too.
  #moves = new Map();
  #isReachable = true;
  #turn = 0;
  #timer;

  // transport(route, {query, body, signal}) promises the answer of one of the routes in livemap.
  // It rejects with an error that has a status if the world refused, and with one that has none if there was no answer.
  constructor(transport, options = {}) {
    this.transport = transport;
    this.options = { ...LIVE_DEFAULTS, ...options };
    this.form = new JoinForm((request) => this.#send(request));
    this.panel = new Panel({ onAct: (request) => this.act(request), onAsk: (what) => this.form.open(what) });
    this.list = new DeviceList((name) => this.find(name));
    this.map = new WorldMap({
      onSelect: (name) => this.select(name),
      onMove: (name, to) => this.#move(name, to),
      onPile: (names) => this.list.openPile(names),
    });
    this.traces = new LiveTraces(this, this.viewer, this.options.ownsTrace);
    document.addEventListener("visibilitychange", () => this.refresh());
    this.traces.route();
    this.refresh();
  }

  // ask is the transport with a time limit.
  async ask(route, { query = {}, body, isSlow = false }) {
    const limit = this.options.timeout * (isSlow ? SLOW_FACTOR : 1);
    const cancel = new AbortController();
    const { promise: timeout, reject } = Promise.withResolvers();
    const timer = setTimeout(() => {
      reject(new Error(`the world gave no answer in ${limit / 1000} s`));
      cancel.abort();
    }, limit);
    try {
      return await Promise.race([this.transport(route, { query, body, signal: cancel.signal }), timeout]);
    } finally {
      clearTimeout(timer);
    }
  }

  // refresh asks for the world's state now, and from then on at intervals.
  async refresh() {
    clearTimeout(this.#timer);
    if (document.hidden && this.scene) return;
    this.#turn += 1;
    const turn = this.#turn;
    const scene = await this.ask("world", { query: { device: this.selected } }).catch(() => null);
    // An answer that a later question has overtaken would undo a move or a selection.
    if (turn !== this.#turn) {
      if (!scene) this.#setReachable(false);
      return;
    }
    this.#timer = setTimeout(() => this.refresh(), scene ? POLL_INTERVAL : RETRY_INTERVAL);
    this.#setReachable(scene !== null);
    if (scene) this.#take(scene);
  }

  #setReachable(isReachable) {
    if (isReachable === this.#isReachable) return;
    this.#isReachable = isReachable;
    setText($("offline"), this.options.unreachable);
    $("offline").hidden = isReachable || !this.options.unreachable;
    $("world").classList.toggle("stale", !isReachable);
  }

  #take(scene) {
    const before = this.scene;
    const isSameWorld = before?.world === scene.world;
    const wasShown = isSameWorld ? this.#devices.get(this.selected) : undefined;
    this.scene = scene;
    this.selected = scene.selected;
    if (isSameWorld) this.#report(before, scene);
    else this.#meet(scene, before !== null);

    const kinds = { router: scene.routers, phone: scene.phones, radio: scene.radios };
    const all = Object.entries(kinds).flatMap(([kind, list]) => (list ?? []).map((device) => ({ ...device, kind })));
    const moved = all.map((device, index) => ({ ...device, index, ...this.#moves.get(device.name) }));
    this.#devices = new Map(moved.map((device) => [device.name, device]));
    if (wasShown && !this.#devices.has(wasShown.name)) this.tell(`${wasShown.name} has been taken out of the world.`);
    this.#draw();
    this.panel.show(scene, this.#devices);
    update($("map-hint"), [el("span", {}, nextStep(this.#devices.get(this.selected), scene))]);
    this.traces.follow(scene);
  }

  #draw() {
    this.list.show(this.#devices, this.selected);
    this.map.show(this.#devices, this.selected);
  }

  // meet forgets all about an earlier world.
  #meet(scene, isRestart) {
    this.#moves.clear();
    this.#devices = new Map();
    this.#draw();
    this.form.close();
    if (isRestart) this.tell("A new world is running. The actions and traces of the last one are gone.");
    this.options.onWorld(scene.world);
  }

  // report tells what has happened between two states. A failure comes last, and so stays.
  #report(before, now) {
    const isChatty = (now.phones?.length ?? 0) + (now.radios?.length ?? 0) <= CHATTY_STATIONS;
    const newest = isChatty ? now.news.at(-1) : now.latest;
    if (newest?.id > (before.news.at(-1)?.id ?? 0)) this.tell(drawNews(newest, now));

    const wasOver = new Set(before.actions?.filter(({ pending }) => !pending).map(({ id }) => id));
    for (const { id, verb, title, outcome, pending, failed } of now.actions ?? []) {
      const isAnswer = verb === "browse" || verb === "sign-in";
      if (pending || wasOver.has(id) || verb === "job" || !(failed || isAnswer)) continue;
      const link = el("a", { href: linkTo({ trace: id, run: now.world }) }, "Open trace");
      this.tell(el("span", { class: failed && "bad" }, `${title}: ${outcome}. `), link);
    }
  }

  tell(...news) {
    setText($("news"), ...news);
  }

  selectedPhone() {
    return this.#devices.get(this.selected)?.kind === "phone" ? this.selected : "";
  }

  select(name) {
    this.selected = name;
    this.#draw();
    this.options.onSelect(name);
    this.refresh();
  }

  // find selects a device, and brings it into sight.
  find(name) {
    this.select(name);
    this.map.find(name);
  }

  openTrace(id) {
    this.traces.open(id);
  }

  // act asks the world to do something, and tells the visitor if it will not.
  async act(request) {
    this.tell();
    await this.#send(request).catch((error) => this.#complain(error));
  }

  #complain(error) {
    this.tell(el("span", { class: "bad" }, `${capitalised(error.message)}.`));
  }

  // send names the world that the visitor is looking at, so that no later one takes the request for its own.
  async #send(request) {
    if (!this.#isReachable) throw new Error("the world cannot be reached, so that was not done");
    let id;
    try {
      id = await this.ask("action", { query: { world: this.scene.world }, body: request });
    } catch (error) {
      throw error.status ? error : new Error("the world did not answer, so that may or may not have been done");
    }
    this.options.onAct(request, id);
    await this.refresh();
  }

  // move shows a device in its new place at once. One request is out at a time, with the newest place.
  async #move(name, to) {
    const device = this.#devices.get(name);
    if (!device || !this.#isReachable) return;
    const isSending = this.#moves.has(name);
    this.#moves.set(name, to);
    Object.assign(device, to);
    this.map.draw();
    if (isSending) return;
    let sent;
    while (this.#moves.has(name) && sent !== this.#moves.get(name)) {
      sent = this.#moves.get(name);
      await this.#send({ verb: "move", device: name, to: sent }).catch((error) => this.#complain(error));
    }
    this.#moves.delete(name);
  }
}
