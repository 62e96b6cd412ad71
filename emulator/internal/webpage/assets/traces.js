// TRACE_INTERVAL is how often a trace that is still growing is fetched again, in milliseconds.
const TRACE_INTERVAL = 1000;

// These keys of the address are the map's. Any other is its host's, and is left as it is.
// trace is an action's number, "event-" and a number, or "all". run names the world in which those numbers count.
const MAP_KEYS = ["trace", "run", "step"];

// keysWith returns the address's keys, with these values for the map's.
function keysWith(values) {
  const keys = address.read();
  for (const key of MAP_KEYS) keys.delete(key);
  for (const [key, value] of Object.entries(values)) keys.set(key, value);
  return keys;
}

const linkTo = (values) => `#${keysWith(values)}`;

const WORLD_ENDED = "This trace is from a world that has ended.";

// LiveTraces shows what the address names: the map, or a trace of the running world.
class LiveTraces {
  // wanted is the trace that the address names, or null. It is another object after each change of address.
  #wanted = null;

  constructor(live, viewer, ownsTrace) {
    Object.assign(this, { live, viewer, ownsTrace });
    $("tabs").hidden = false;
    $("tab-map").addEventListener("click", () => this.openMap());
    $("to-map").addEventListener("click", () => this.openMap());
    $("tab-trace").addEventListener("click", () => this.open(live.scene?.actions?.at(-1).id ?? "all"));
    address.onPage(() => this.route());
  }

  openMap() {
    address.go(keysWith({}));
    if (document.activeElement === $("to-map")) $("tab-map").focus();
  }

  open(id) {
    const run = this.live.scene?.world;
    address.go(keysWith(run ? { trace: id, run } : { trace: id }));
  }

  route() {
    const id = address.get("trace");
    this.viewer.close();
    this.#wanted = null;
    $("tab-map").setAttribute("aria-pressed", String(!id));
    $("tab-trace").setAttribute("aria-pressed", String(Boolean(id)));
    if (!id) {
      this.#showView("world");
      setTitle("Live world");
    } else if (this.ownsTrace(id)) {
      this.#showView("trace");
    } else {
      this.#wanted = { id, run: address.get("run"), table: null, isBusy: false, isOver: false };
      setTitle("Trace");
      this.#showNote("Fetching the trace…");
      if (this.live.scene) this.follow(this.live.scene);
    }
  }

  // follow fetches the wanted trace if it has yet to come, or has grown.
  async follow(scene) {
    const wanted = this.#wanted;
    if (!wanted || wanted.isBusy || wanted.isOver) return;
    if (!wanted.run) {
      wanted.run = scene.world;
      address.amend({ run: scene.world });
    }
    if (wanted.table && wanted.run !== scene.world) {
      this.#end(wanted, `${WORLD_ENDED} Its steps are still here, but its bytes are gone.`);
      return;
    }
    const mayHaveGrown = wanted.table?.growing && performance.now() - wanted.time > TRACE_INTERVAL;
    if (wanted.table && !(mayHaveGrown && wanted.lastStep !== scene.lastStep)) return;
    Object.assign(wanted, { isBusy: true, lastStep: scene.lastStep });
    await this.#fetch(wanted);
    Object.assign(wanted, { isBusy: false, time: performance.now() });
  }

  async #fetch(wanted) {
    const ask = (route, query) => this.live.ask(route, { query: { ...query, world: wanted.run }, isSlow: true });
    let table;
    try {
      table = await ask("trace", { ...traceQuery(wanted.id), phone: this.live.selectedPhone() });
    } catch (error) {
      if (wanted === this.#wanted) this.#fail(wanted, error);
      return;
    }
    if (wanted !== this.#wanted) return;
    this.#show(wanted, table, {
      wire: (step) => ask("wire", { step: step.id }),
      fields: (first, last) => ask("fields", { first, last }),
    });
  }

  #show(wanted, table, source) {
    const before = wanted.table?.steps ?? [];
    wanted.table = table;
    if (table.steps.length === 0) {
      setTitle(table.title);
      this.#showNote(table.note);
    } else if (before.length === 0) {
      this.#showView("trace");
      this.viewer.open(new Trace(table, source));
    } else if (before.at(-1)[0] !== table.steps.at(-1)[0]) {
      this.viewer.grow(new Trace(table, source));
    }
  }

  // fail gives up after a refusal. If there was no answer, follow tries again once the world is back.
  #fail(wanted, error) {
    const isOtherWorld = error.status === 410;
    if (isOtherWorld) this.#end(wanted, `${WORLD_ENDED} The one that is running now has traces of its own.`);
    else if (error.status === 400) this.#end(wanted, `${capitalised(error.message)}.`);
    else if (!wanted.table) this.#showNote("The trace will open when the world answers again.");
  }

  #end(wanted, why) {
    wanted.isOver = true;
    if (wanted.table?.steps.length) this.viewer.tell(why);
    else this.#showNote(why);
  }

  #showNote(text) {
    const wasHidden = $("no-trace").hidden;
    this.viewer.close();
    this.#showView("no-trace");
    setText($("trace-note"), text);
    if (wasHidden) $("no-trace").focus();
  }

  #showView(view) {
    for (const id of ["world", "trace", "no-trace"]) $(id).hidden = id !== view;
    $("tools").hidden = view !== "trace";
    const help = document.querySelector('#bar [popovertarget$="help"]');
    help.setAttribute("popovertarget", view === "world" ? "map-help" : "help");
  }
}

function traceQuery(id) {
  if (id === "all") return {};
  return /^event-./.test(id) ? { news: id.slice("event-".length) } : { action: id };
}
