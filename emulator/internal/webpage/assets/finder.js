// Finder is the search box. Typing goes to the best match, as one jump however many letters it takes. A query that
// turns out to match nothing takes that jump back.
class Finder {
  // origin is the viewer's place before the typing began, and jumped says whether it has left that.
  #origin = null;
  #jumped = false;
  #query = "";
  #turn = 0;
  #running = Promise.resolve();
  #problem = "";

  constructor(viewer) {
    this.viewer = viewer;
    this.fields = new FieldIndex();
    // search is null while the box is empty.
    this.search = null;
  }

  // reset is for another trace.
  reset() {
    this.fields = new FieldIndex();
    this.#query = "";
    $("search").value = "";
    this.#turn++;
    this.search = null;
    $("results").removeAttribute("aria-busy");
    this.settle();
  }

  // settle ends the typing: the reader has chosen to be where the selection is.
  settle() {
    this.#origin = null;
    this.#jumped = false;
  }

  // regrow follows a trace that has grown, and moves nothing. The fields of the new steps come a moment later.
  regrow() {
    const { trace } = this.viewer;
    if (this.#origin) this.#origin.step = trace.byID.get(this.#origin.step?.id) ?? trace.steps[0];
    if (!this.search) return;
    this.search = new Search(trace, this.fields, this.#query);
    this.#running = this.#running.then(() => this.#run(this.#turn));
  }

  typed() {
    const before = this.#query;
    this.#query = $("search").value.trim();
    if (this.#query === before) return;
    const continues = before && (this.#query.startsWith(before) || before.startsWith(this.#query));
    if (!continues) this.settle();
    this.#origin ??= this.viewer.place();
    this.#turn++;
    const turn = this.#turn;
    const shortened = before.startsWith(this.#query);
    this.#running = this.#runAndLand(turn, shortened);
  }

  async #runAndLand(turn, shortened) {
    $("results").setAttribute("aria-busy", "true");
    await this.#run(turn);
    if (turn !== this.#turn) return;
    if (this.#origin) this.#land(shortened);
    $("results").removeAttribute("aria-busy");
  }

  // next goes to the next match (1) or the previous (-1).
  next(direction) {
    this.#running = this.#running.then(() => {
      const { search, viewer } = this;
      if (!search?.steps.length || !viewer.step) return;
      const at = search.steps.indexOf(viewer.step);
      viewer.jump(at < 0 ? search.best(viewer.step) : search.steps.at((at + direction) % search.steps.length));
    });
  }

  async #run(turn) {
    const query = this.#query;
    if (query) {
      this.describe(this.viewer.step);
      await this.#fetchFields();
      // Letters that were typed meanwhile come first, so that a long trace is searched once for all of them.
      await new Promise((resolve) => setTimeout(resolve));
    }
    if (turn !== this.#turn) return;
    this.search = query ? new Search(this.viewer.trace, this.fields, query) : null;
    this.viewer.showSelection();
  }

  async #fetchFields() {
    try {
      await this.fields.cover(this.viewer.trace);
      this.#problem = "";
    } catch (error) {
      this.#problem = ` The decoded fields were not searched: ${error.message}`;
    }
  }

  #land(shortened) {
    const { search, viewer } = this;
    if (!search || !viewer.step) return;
    if (!search.steps.length) {
      if (this.#jumped) viewer.returnTo(this.#origin);
      this.#jumped = false;
      return;
    }
    // Whoever deletes letters is not looking for another step.
    const best = shortened && search.has(viewer.step) ? viewer.step : search.best(this.#origin.step);
    if (best === viewer.step) {
      viewer.show(best);
      return;
    }
    viewer.preview(best, this.#origin, this.#jumped);
    this.#jumped = true;
  }

  // describe says how the selected step stands to the search.
  describe(step) {
    const { search } = this;
    if (!search) {
      this.#say(this.#query && "Searching…");
    } else if (!search.steps.length) {
      this.#say(`No step matches.${this.#problem}`);
    } else if (step && search.has(step)) {
      const count = `${(search.steps.indexOf(step) + 1).toLocaleString("en")} of ` +
        search.steps.length.toLocaleString("en");
      this.#say(`${count}, in ${search.where(step)}.${this.#problem}`);
    } else {
      this.#say(`${plural(search.steps.length, "step")} found.${this.#problem}`);
    }
  }

  #say(text) {
    const none = !this.search?.steps.length;
    $("results").hidden = !text;
    $("previous-match").disabled = none;
    $("next-match").disabled = none;
    $("search").setAttribute("aria-invalid", String(none && this.search !== null));
    setText($("found"), text);
  }
}
