const DIRECTIONS = { down: "towards the air", up: "towards the app" };
const LISTED_EFFECTS = 2;

// A path may break after each slash.
const breakable = (path) => path.split(/(?<=\/)/).map((part) => [part, el("wbr")]);

// showStep explains a step. go(step) selects another.
function showStep(trace, step, go) {
  if (!step) {
    $("step").replaceChildren();
    return;
  }
  const { point, thread } = step;
  const link = (other) => el("button", { class: "link", onclick: () => go(other) }, other.point.name);
  const fact = (name, ...value) => [el("dt", {}, name), el("dd", {}, ...value)];
  const key = (kind, name) => [el("span", { class: `key ${kind}` }), name];
  const cause = trace.cause(step), effects = trace.effects(step);
  $("step").style.setProperty("--colour", `var(--${homeOf(point.layer).kind})`);
  $("step").replaceChildren(
    el("h2", {}, [`${thread.device}: ${point.layer}`, point.layer !== "air" && DIRECTIONS[point.dir], `${millis(step.time)} ms`].filter(Boolean).join(" · ")),
    el("h3", {}, point.name),
    el("p", { class: "detail" }, step.detail),
    el("p", { class: "doc" }, point.doc),
    el("dl", {},
      fact(key("cause", "Caused by"), cause ? link(cause) : step.parent ? "steps that are hidden" : "nothing: this is where it starts"),
      effects.length > 0 && fact(key("effect", "Leads to"), effects.slice(0, LISTED_EFFECTS).map(link),
        effects.length > LISTED_EFFECTS && `and ${effects.length - LISTED_EFFECTS} more`),
      fact("Real source", breakable(point.source)),
      fact("Our source", breakable(step.location)),
      point.layer !== "air" && fact("Runs in", thread.process, thread.pid > 0 && `, pid ${thread.pid}`, thread.task ? `, thread ${thread.task}` : null)));
}
