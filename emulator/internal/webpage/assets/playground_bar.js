// A world is called slow once it has not kept up for SLOW_AFTER milliseconds.
const SLOW_AFTER = 2000;

// These stand in the list of examples, and no example has such a name.
const OTHER_WORLD = " other";
const MY_EDITS = " mine";

// clockOf writes a time as 0:07, or as 1:00:07.
function clockOf(milliseconds) {
  const seconds = Math.floor(milliseconds / 1000);
  const minutes = Math.floor(seconds / 60);
  const twoDigits = (n) => String(n % 60).padStart(2, "0");
  if (minutes < 60) return `${minutes}:${twoDigits(seconds)}`;
  return `${Math.floor(minutes / 60)}:${twoDigits(minutes)}:${twoDigits(seconds)}`;
}

// veilMap hides the map of an earlier world, while the one in the address has none.
function veilMap(isVeiled) {
  const isStopped = $("pg-status").dataset.state === "stopped";
  $("world").classList.toggle("pg-veiled", isVeiled);
  $("world").dataset.note = isStopped ? "The world is not running." : "The world is starting…";
}

// Bar shows which world runs and how it is doing.
class Bar {
  constructor(examples) {
    this.examples = examples;
    const groups = Map.groupBy(examples, ({ group }) => group);
    const option = ({ name, about }) => el("option", { value: name, title: about }, name);
    setText($("example"),
      el("option", { value: OTHER_WORLD, hidden: true }, "Your own world"),
      el("option", { id: "my-edits", value: MY_EDITS, hidden: tabMemory.get("edits") === null }, "Your last edits"),
      [...groups].map(([label, members]) => el("optgroup", { label }, members.map(option))));
    $("pg-dismiss").addEventListener("click", () => this.alert());
  }

  // alert shows a message until the next world starts. With none, it hides the last.
  alert(text = "") {
    setText($("pg-alert-text"), text);
    $("pg-alert").hidden = !text;
  }

  showPlan({ text, android }) {
    $("example").value = this.examples.find((example) => example.text === text)?.name ?? OTHER_WORLD;
    $("android").value = android;
  }

  // showReleases names what the file itself asks for.
  showReleases(releases) {
    const name = releases?.length ? `Android ${releases.join(", ")} (file)` : "As in the file";
    setText($("android").options[0], name);
  }

  // showState takes what a run says of itself, or {state} alone where there is none.
  showState({ state, now, plan, progress, speed }, isSlow) {
    const script = progress?.script;
    const steps = {
      playing: `Step ${script?.step} of ${script?.steps}`,
      passed: "Steps passed",
      failed: "A step failed",
    };
    const words = {
      starting: isSlow ? "Still starting…" : "Starting…",
      replaying: `Replaying${plan?.time > now ? ` to ${clockOf(plan.time)}` : ""}`,
      running: speed === 0 ? "Paused" : isSlow ? "Too busy to keep up" : steps[script?.state] ?? "Running",
      stopped: "Stopped",
    };
    const hasClock = now > 0 && state !== "starting";
    $("pg-status").classList.toggle("paused", speed === 0);
    $("pg-status").dataset.state = state === "running" && isSlow ? "slow" : state;
    this.#write("pg-state", words[state]);
    this.#write("pg-clock", hasClock ? `· ${clockOf(now)}` : "");
  }

  showStop(canStop) {
    this.#write("stop", canStop ? "Stop" : "Start");
    $("stop").classList.toggle("pg-main", !canStop);
  }

  #write(id, text) {
    if ($(id).textContent !== text) setText($(id), text);
  }
}
