// The places where a word can be found, the most telling first. A word that a step both explains and carries in a
// field is taught there.
const PLACES = ["name", "taught", "detail", "field", "explanation", "value", "source"];
const PLACE = Object.fromEntries(PLACES.map((name, rank) => [name, rank]));

// How well a text holds a word. Any place that holds "MIC" as a word is better than a name with "dynamic" in it.
// A rank is one of these plus a place, and lower is better.
const WHOLE_WORD = 0;
const WORD_START = PLACES.length;
const INSIDE_WORD = 2 * PLACES.length;
const NOT_FOUND = 100;

// isWordEdge reports whether a word ends before an index, as one does inside "startScan" and "SNonce".
function isWordEdge(text, index) {
  const pair = text.slice(Math.max(0, index - 1), index + 1);
  if (!/^[\p{L}\p{N}]{2}$/u.test(pair)) return true;
  return /^(\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}{2})/u.test(text.slice(index - 1, index + 3));
}

// unquoted drops the quotes that a reader may type around a word or a phrase, or copy from a handout.
function unquoted(word) {
  return word.replace(/^["“'‘`]+|["”'’`]+$/g, "") || word;
}

// Term is a word or a phrase to look for, in any case.
class Term {
  constructor(text) {
    this.text = text;
    this.pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
    this.known = new Map();
  }

  fit(text) {
    let best = NOT_FOUND;
    this.pattern.lastIndex = 0;
    while (best !== WHOLE_WORD && this.pattern.test(text)) {
      const end = this.pattern.lastIndex;
      if (!isWordEdge(text, end - this.text.length)) best = Math.min(best, INSIDE_WORD);
      else best = Math.min(best, isWordEdge(text, end) ? WHOLE_WORD : WORD_START);
    }
    return best;
  }

  // sharedFit is fit for a text that many steps have.
  sharedFit(text) {
    let fit = this.known.get(text);
    if (fit === undefined) {
      fit = this.fit(text);
      this.known.set(text, fit);
    }
    return fit;
  }

  // rankOfField takes a field as it is shown: "Name: value".
  rankOfField(line) {
    const fit = this.fit(line);
    if (fit === NOT_FOUND) return fit;
    const [name] = line.split(": ", 1);
    return Math.min(this.fit(name) + PLACE.field, fit + PLACE.value);
  }
}

// FieldIndex holds the decoded fields of a trace's steps, without their bytes. It is filled when first needed.
class FieldIndex {
  // lines are the fields as they are shown. A message is a list of indexes into them.
  lines = [];
  messages = [];
  messageOf = new Map();
  #lastID = 0;
  #asked = Promise.resolve();

  // cover promises that the index has all of a trace, which may have grown since the last time.
  cover(trace) {
    const next = () => this.#fetch(trace);
    this.#asked = this.#asked.then(next, next);
    return this.#asked;
  }

  async #fetch({ steps, source }) {
    const first = steps.find((step) => step.hasWire && step.id > this.#lastID);
    if (!first) return;
    const lastID = steps.at(-1).id;
    const { lines, messages, steps: carriers } = await source.fields(first.id, lastID);
    for (const [id, message] of carriers) this.messageOf.set(id, this.messages.length + message);
    for (const message of messages) this.messages.push(message.map((line) => this.lines.length + line));
    this.lines = this.lines.concat(lines);
    this.#lastID = lastID;
  }

  // ranks returns the rank of a term in each message.
  ranks(term) {
    const ofLine = Uint8Array.from(this.lines, (line) => term.rankOfField(line));
    return Uint8Array.from(this.messages, (message) => {
      let best = NOT_FOUND;
      for (const line of message) best = Math.min(best, ofLine[line]);
      return best;
    });
  }
}

// Search is the steps that hold every word of a query, hidden ones included: the best first, and then by time.
class Search {
  constructor(trace, fields, query) {
    this.fields = fields;
    const words = query.split(/\s+/).filter(Boolean).map(unquoted);
    this.words = [...new Set(words)].map((word) => new Term(word));
    this.phrase = words.length > 1 ? new Term(words.join(" ")) : null;
    this.terms = this.phrase ? [this.phrase, ...this.words] : this.words;
    this.inMessages = new Map(this.terms.map((term) => [term, fields.ranks(term)]));
    this.scores = new Float64Array(trace.steps.length).fill(Infinity);
    this.steps = [];
    if (!words.length) return;
    for (const step of trace.steps) {
      this.scores[step.index] = this.score(step) + (trace.hiddenBy(step) ? 0.5 : 0);
      if (this.has(step)) this.steps.push(step);
    }
    this.steps.sort((a, b) => this.scores[a.index] - this.scores[b.index]);
  }

  has(step) {
    return this.scores[step.index] < Infinity;
  }

  score(step) {
    let sum = 0;
    for (const word of this.words) {
      const rank = this.rank(step, word);
      if (rank >= NOT_FOUND) return Infinity;
      sum += rank;
    }
    const together = this.phrase ? this.rank(step, this.phrase) : NOT_FOUND;
    return together < NOT_FOUND ? together : NOT_FOUND + sum;
  }

  rank(step, term) {
    const { point, thread } = step;
    const inFields = this.rankInFields(step, term);
    const inDoc = term.sharedFit(point.doc);
    const taught = inDoc === WHOLE_WORD && inFields === WHOLE_WORD + PLACE.field;
    return Math.min(
      Math.min(term.sharedFit(point.name), term.sharedFit(point.layer), term.sharedFit(thread.device)) + PLACE.name,
      taught ? PLACE.taught : NOT_FOUND,
      term.fit(step.detail) + PLACE.detail,
      inFields,
      inDoc + PLACE.explanation,
      Math.min(term.sharedFit(point.source), term.sharedFit(step.location), term.sharedFit(thread.process)) +
        PLACE.source,
    );
  }

  rankInFields(step, term) {
    const message = step.hasWire ? this.fields.messageOf.get(step.id) : undefined;
    return this.inMessages.get(term)[message] ?? NOT_FOUND;
  }

  // best returns the first of the best matches from a step on, or else the very first.
  best(from) {
    const [first] = this.steps;
    const isAsGood = (step) => this.scores[step.index] === this.scores[first.index];
    return this.steps.find((step) => isAsGood(step) && step.index >= from.index) ?? first;
  }

  // termsIn returns what matched in a step: the phrase, or else the words.
  termsIn(step) {
    if (!this.has(step)) return [];
    return this.phrase && this.rank(step, this.phrase) < NOT_FOUND ? [this.phrase] : this.words;
  }

  placeOf(step, term) {
    return PLACES[this.rank(step, term) % PLACES.length];
  }

  // fieldIn returns the line of the field to light in a step, if one matched.
  fieldIn(step) {
    const counts = (term) => this.rankInFields(step, term) < WORD_START ||
      this.rankInFields(step, term) === this.rank(step, term);
    const terms = this.termsIn(step).filter(counts);
    if (!terms.length) return null;
    const score = (line) => terms.reduce((sum, term) => sum + term.rankOfField(line), 0);
    const lines = this.fields.messages[this.fields.messageOf.get(step.id)].map((line) => this.fields.lines[line]);
    return lines.reduce((best, line) => (score(line) < score(best) ? line : best));
  }

  // where says where a step matched, such as "the field SNonce".
  where(step) {
    const places = new Set();
    for (const term of this.termsIn(step)) {
      const place = this.placeOf(step, term);
      if (place === "taught" || place === "field" || place === "value") {
        places.add(`the field ${this.fieldIn(step).split(": ", 1)[0]}`);
      }
      if (place === "taught" || place === "explanation") places.add("the explanation");
      if (place === "detail") places.add("the detail");
      if (place === "name" || place === "source") places.add(this.labelWith(step, term, place));
    }
    return [...places].join(" and ");
  }

  labelWith({ point, thread, location }, term, place) {
    const labels = place === "name"
      ? [["the name", point.name], ["the layer", point.layer], ["the device", thread.device]]
      : [["the real source", point.source], ["our source", location], ["the process", thread.process]];
    return labels.reduce((best, label) => (term.fit(label[1]) < term.fit(best[1]) ? label : best))[0];
  }
}
