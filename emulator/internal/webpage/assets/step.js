const DIRECTIONS = { down: "towards the air", up: "towards the app" };
const LISTED_EFFECTS = 2;
const LISTED_REASONS = 4;

function stepLink(step, go, name = step.point.name) {
  return el("button", { class: "link", title: step.detail || null, "data-to": step.id, onclick: () => go(step) }, name);
}

// refill is setText for a part that has links. It leaves what has not changed, so that a trace can grow under a reader
// who has reached a link or marked some text. The focus of a link that goes passes to the diagram.
function refill(node, ...children) {
  const wanted = el("div", {}, ...children);
  if (wanted.innerHTML === node.innerHTML) return false;
  if (node.contains(document.activeElement) && node !== document.activeElement) {
    $("diagram").focus({ preventScroll: true });
  }
  node.replaceChildren(...wanted.childNodes);
  return true;
}

// marked lights the terms of a search in a text. A right-to-left name must stay in one piece, so its text goes unlit.
function marked(text, terms) {
  if (!terms.length || HAS_RIGHT_TO_LEFT.test(text)) return text;
  const any = new RegExp(`(${terms.map((term) => term.pattern.source).join("|")})`, "i");
  return text.split(any).map((part, i) => (i % 2 === 1 ? el("mark", {}, part) : part));
}

// showStep explains a step. terms are what a search has found in it, and go(step) selects another.
function showStep(trace, step, terms, go) {
  if (!step) {
    setText($("step"));
    return;
  }
  const { point, thread } = step;
  const direction = point.layer !== "air" && DIRECTIONS[point.dir];
  const time = `${millis(step.time)}\u00a0ms`;
  const heading = [`${thread.device}: ${point.layer}`, direction, time].filter(Boolean);
  const hiddenBy = trace.hiddenBy(step);
  const badge = hiddenBy && el("span", { class: "badge", title: "It is shown because you went to it" },
    hiddenBy === "Filter" ? "filtered out" : "housekeeping");
  if ($("step").dataset.step !== String(step.id)) $("step").scrollTop = 0;
  $("step").dataset.step = step.id;
  $("step").style.setProperty("--colour", `var(--${homeOf(point.layer).kind})`);
  const changed = refill($("step"),
    el("h2", {}, heading.join(" · "), badge),
    el("h3", {}, marked(point.name, terms)),
    el("p", { class: "detail" }, marked(step.detail, terms)),
    el("p", { class: "doc" }, marked(point.doc, terms)),
    el("dl", {}, kinFacts(trace, step, go), reasonFact(trace, step, go), sourceFacts(step, terms)));
  const firstMark = $("step").querySelector("mark");
  if (changed && firstMark) reveal($("step"), firstMark);
}

function stepFact(name, ...value) {
  return [el("dt", {}, name), el("dd", {}, ...value)];
}

function kinFacts(trace, step, go) {
  const key = (kind, name) => [el("span", { class: `key ${kind}` }), name];
  const cause = trace.cause(step);
  const effects = trace.effects(step);
  const sequel = effects.length === 0 && trace.sequel(step);
  const unlisted = effects.length - LISTED_EFFECTS;
  return [
    stepFact(key("cause", "Caused by"), cause ? stepLink(cause, go) : aboutStart(step)),
    stepFact(key("effect", "Leads to"),
      effects.length === 0 && "nothing",
      sequel && ["; the story goes on at ", stepLink(sequel, go)],
      effects.slice(0, LISTED_EFFECTS).map((effect) => stepLink(effect, go)),
      unlisted > 0 && `and ${unlisted} more`),
  ];
}

function aboutStart(step) {
  return step.hasCause ? "a step that is not in this trace" : "nothing: this is where it starts";
}

// reasonFact lists the findings and decisions among a step's causes, which may lie a hundred steps back.
function reasonFact(trace, step, go) {
  const reasons = trace.reasons(step);
  const item = (reason) => el("li", {}, stepLink(reason, go, reason.point.name.split(".").at(-1)), reason.detail);
  const list = (some) => el("ol", { class: "reasons" }, some.slice(-LISTED_REASONS).map(item));
  const earlier = trace.earlierReasons(reasons);
  return [
    earlier.length > 0 && stepFact("Earlier", list(earlier)),
    reasons.length > 0 && stepFact("Why", list(reasons)),
  ];
}

function sourceFacts({ point, thread, location }, terms) {
  const runsIn = [thread.process, thread.pid > 0 && `pid ${thread.pid}`, thread.task && `thread ${thread.task}`];
  return [
    stepFact("Real source", breakable(marked(point.source, terms))),
    stepFact("Our source", breakable(marked(location, terms))),
    point.layer !== "air" && stepFact("Runs in", marked(runsIn.filter(Boolean).join(", "), terms)),
  ];
}

// breakable lets a path break after each slash.
function breakable(parts) {
  const pieces = (text) => text.split(/(?<=\/)/).map((piece) => [piece, piece.endsWith("/") && el("wbr")]);
  return [parts].flat().map((part) => (typeof part === "string" ? pieces(part) : part));
}
