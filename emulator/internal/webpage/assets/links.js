// LINK_INTERVAL is the least time between two changes of the address while stepping. Browsers limit how often it may
// change, and a held key would pass that.
const LINK_INTERVAL = 150;

// Links keeps the selected step in the address. A jump adds an entry to the history, and stepping moves the entry.
// A link is the text of the key "step", or null for none.
class Links {
  #timer = null;
  #waiting = null;
  // spare says that the current entry only repeats the one before it, as it does after a jump that was taken back.
  #spare = false;
  #repeated = null;

  // follow is called when the reader has gone to another entry, or typed a link.
  constructor(follow) {
    address.onPage(() => this.forget());
    address.onStep(() => {
      // Back from a spare entry would seem to do nothing, so it goes one further.
      const again = this.#spare && address.get("step") === this.#repeated;
      this.forget();
      follow();
      if (again) history.back();
    });
  }

  // current returns the link to where the reader is, even if the address has yet to show it.
  current() {
    return this.#waiting ?? address.get("step");
  }

  step(link) {
    this.#spare = false;
    if (this.#timer) {
      this.#waiting = link;
      return;
    }
    address.amend({ step: link });
    this.#timer = setTimeout(() => this.#flush(), LINK_INTERVAL);
  }

  jump(link) {
    this.#flush();
    if (this.#spare) address.amend({ step: link });
    else address.branch({ step: link });
    this.#spare = false;
  }

  // takeBack undoes the last jump, which left from link. No script can remove an entry, so the next jump reuses it.
  takeBack(link) {
    this.forget();
    address.amend({ step: link });
    this.#spare = true;
    this.#repeated = link;
  }

  forget() {
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#waiting = null;
    this.#spare = false;
  }

  #flush() {
    if (this.#waiting !== null) address.amend({ step: this.#waiting });
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#waiting = null;
  }
}
