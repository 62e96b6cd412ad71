// In milliseconds: how often the world is moved on, and the most wall time that one tick makes up for.
const TICK = 100;
const LONGEST_TICK = 1000;

// COMMAND_LIMIT is for how long, in the world, a link's command may run before the next one interrupts it.
const COMMAND_LIMIT = 60_000;

// WANTED_LIMIT is for how long after that the world is hurried on, to the action or step that the link opens.
const WANTED_LIMIT = 5 * 60_000;

// A drag is sent in moves that are MOVE_INTERVAL milliseconds apart, since a link holds each of them.
const MOVE_INTERVAL = 80;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Run is one life of a world, in a worker of its own. The world's clock moves only as this tells it to.
class Run {
  // state is "starting", "replaying", "running" or "stopped".
  state = "starting";
  hasReplayed = false;
  speed = 1;
  // deeds are what has been done to the world, each [time, route, body]. Done again, they give the same steps.
  deeds = [];
  progress = null;
  // lastOnTime is when, on the wall clock, the world last kept up.
  lastOnTime = performance.now();
  #engine;
  // Every run of the plan has the actions up to lastPlanned. isTouched is set by the visitor's first deed.
  #lastPlanned = 0;
  #isTouched = false;

  // listener has onProgress(progress), onReady() and onTrouble(error).
  constructor(stack, plan, listener) {
    this.plan = plan;
    this.listener = listener;
    this.#engine = new Engine(stack, (error) => this.#fail(error));
    this.#live().catch((error) => this.#fail(error));
  }

  get now() {
    return this.#engine.now;
  }

  // repeats reports whether another run of the plan would have a trace under the same name.
  repeats(trace) {
    return !this.#isTouched || Number(trace) <= this.#lastPlanned;
  }

  stop() {
    this.state = "stopped";
    this.#engine.stop();
  }

  #fail(error) {
    if (this.state === "stopped") return;
    this.stop();
    this.listener.onTrouble(error);
  }

  async #live() {
    const { text, android } = this.plan;
    this.#take(await this.#engine.ask("boot", { text, android }));
    this.state = "replaying";
    await this.#replay();
    this.state = "running";
    this.hasReplayed = true;
    this.lastOnTime = performance.now();
    this.listener.onReady();
    let before = performance.now();
    while (this.state === "running") {
      await pause(TICK);
      const elapsed = Math.min(performance.now() - before, LONGEST_TICK);
      before = performance.now();
      await this.#tick(document.hidden ? 0 : elapsed);
    }
  }

  // tick lets a world that cannot keep up fall behind. It owes nothing afterwards.
  async #tick(elapsed) {
    const start = this.now;
    await this.#advance(start + Math.round(elapsed * this.speed));
    const expected = Math.floor(elapsed * Math.min(this.speed, 1));
    if (this.now - start >= expected) this.lastOnTime = performance.now();
  }

  async #replay() {
    const { deeds, time, commands } = this.plan;
    for (const [at, route, body] of deeds) {
      await this.#reach(at - 1); // the deed takes the last millisecond itself
      await this.#do(route, body).catch((error) => this.#skip(error));
    }
    await this.#reach(time);
    for (const text of commands) {
      const limit = this.now + COMMAND_LIMIT;
      while (this.progress.busy && this.now < limit) await this.#reach(this.now + TICK);
      if (this.progress.busy) await this.#do("interrupt", {});
      await this.#do("shell", { text, device: "" });
      await this.#advance(this.now);
    }
    const limit = this.now + WANTED_LIMIT;
    while (this.now < limit && (await this.#lacksWanted())) await this.#reach(this.now + LONGEST_TICK);
  }

  async #lacksWanted() {
    const { action, step } = this.plan.wanted;
    if (action > this.#lastPlanned) return this.progress.script.state === "playing";
    if (step === 0) return false;
    const { lastStep } = await this.#engine.ask("world");
    return lastStep < step;
  }

  #noteAction(action) {
    if (!this.#isTouched && Number.isInteger(action)) this.#lastPlanned = Math.max(this.#lastPlanned, action);
  }

  #skip(error) {
    if (!error.status) throw error;
    const text = `The world refused one of the link's actions: ${error.message}`;
    this.#take({ ...this.progress, output: [{ kind: "error", text }] });
  }

  async #reach(time) {
    while (this.now < time) await this.#advance(time);
  }

  async #advance(time) {
    this.#take(await this.#engine.ask("advance", time));
  }

  #take(progress) {
    this.progress = progress;
    for (const { action } of progress.output) this.#noteAction(action);
    this.listener.onProgress(progress);
  }

  async #do(route, body, query) {
    const answer = await this.#engine.request(route, body, query);
    this.deeds.push([answer.now, route, body]);
    const action = parseAnswer(answer);
    this.#noteAction(action);
    return action;
  }

  async #move(body, query) {
    const round = (metres) => Math.round(metres * 100) / 100;
    const to = Object.fromEntries(Object.entries(body.to).map(([axis, metres]) => [axis, round(metres)]));
    const action = await this.#do("action", { ...body, to }, query);
    await pause(MOVE_INTERVAL);
    return action;
  }

  #checkRunning() {
    if (this.state === "stopped") throw new Error("the world has been stopped; Start runs it again");
    if (this.state !== "running") throw new Error("the world is still starting");
  }

  // ask passes on a request of the visitor's. Until a link has been replayed, its traces are not there to be asked for.
  async ask(route, body, query) {
    this.#checkRunning();
    if (!DEED_ROUTES.includes(route)) return this.#engine.ask(route, body, query);
    this.#isTouched = true;
    return body.verb === "move" ? this.#move(body, query) : this.#do(route, body, query);
  }

  async capture() {
    this.#checkRunning();
    const { body } = await this.#engine.request("capture");
    return body;
  }
}
