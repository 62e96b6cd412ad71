// Engine is a worker that runs the stack. Go's package engine lists what it can be asked.
class Engine {
  // now is the time in its live world, in milliseconds, at its latest answer.
  now = 0;
  #worker;
  #ready = Promise.withResolvers();
  #waiting = new Map();
  #lastID = 0;
  #end = null;

  // onDeath is given an error if the worker ends by itself.
  constructor({ module, script }, onDeath) {
    this.onDeath = onDeath;
    this.#worker = new Worker(script);
    this.#worker.addEventListener("message", ({ data }) => this.#receive(data));
    this.#worker.addEventListener("error", (event) => this.#die(event.message ?? "its worker could not start"));
    this.#worker.postMessage(module);
  }

  get isBusy() {
    return this.#waiting.size > 0;
  }

  get hasEnded() {
    return this.#end !== null;
  }

  // request promises an answer's bytes and its time. As the map expects, only a refusal's error has a status.
  request(route, body = {}, query = {}) {
    if (this.#end) return Promise.reject(this.#end);
    const answer = Promise.withResolvers();
    this.#lastID += 1;
    const message = { id: this.#lastID, route, body: JSON.stringify(body), query: String(new URLSearchParams(query)) };
    this.#waiting.set(message.id, answer);
    this.#ready.promise.then(() => this.#worker.postMessage(message));
    return answer.promise;
  }

  // ask is request, for an answer in JSON.
  async ask(route, body, query) {
    return parseAnswer(await this.request(route, body, query));
  }

  // stop ends the worker at once, whatever it is doing.
  stop(why = Object.assign(new Error("the world has been stopped"), { isStop: true })) {
    this.#end ??= why;
    this.#worker.terminate();
    for (const { reject } of this.#waiting.values()) reject(this.#end);
    this.#waiting.clear();
  }

  #receive({ ready, died, id, refusal, now, body }) {
    if (this.#end) return;
    if (ready) {
      this.#ready.resolve();
    } else if (died !== undefined) {
      this.#die(died);
    } else {
      const { resolve, reject } = this.#waiting.get(id);
      this.#waiting.delete(id);
      this.now = now;
      if (refusal) reject(Object.assign(new Error(new TextDecoder().decode(body)), { status: refusal }));
      else resolve({ body, now });
    }
  }

  #die(lastWords) {
    if (this.#end) return;
    const isMemory = /out of memory|cannot allocate/i.test(lastWords);
    const why = isMemory
      ? "the stack has run out of memory; try a world with fewer devices"
      : `the stack has crashed, which is a bug in wifistack:\n${lastWords.trim()}`;
    this.stop(new Error(why));
    this.onDeath(this.#end);
  }
}

const parseAnswer = ({ body }) => JSON.parse(new TextDecoder().decode(body));

// Desk is the engine for all but the live world: it checks files and follows jobs. One that has ended is replaced.
class Desk {
  #engine = null;

  constructor(stack) {
    this.stack = stack;
  }

  get engine() {
    if (!this.#engine || this.#engine.hasEnded) this.#engine = new Engine(this.stack, () => {}); // its askers are told
    return this.#engine;
  }

  get isBusy() {
    return Boolean(this.#engine?.isBusy);
  }

  // stop spares an idle one, which has the bytes of the job that is open.
  stop() {
    if (this.isBusy) this.#engine.stop();
  }
}
