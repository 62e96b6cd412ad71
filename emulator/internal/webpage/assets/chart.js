// CHART_SECONDS is how far back the chart of the signal goes.
const CHART_SECONDS = 30;
const CHART_WIDTH = 340;
const CHART_HEIGHT = 44;

// SignalChart plots one device's signal, from −30 to −94 dBm.
class SignalChart {
  #samples = [];

  // draw adds a sample. The line breaks where the device changed routers.
  draw({ name, via, signal }) {
    const now = performance.now() / 1000;
    const recent = this.#samples.filter((sample) => sample.name === name && now - sample.time < CHART_SECONDS);
    this.#samples = [...recent, { name, via, signal, time: now }];
    if (!this.#samples.some((sample) => sample.via)) return null;

    const x = (time) => (CHART_WIDTH - 6) * (1 - (now - time) / CHART_SECONDS);
    const y = (level) => Math.max(3, ((-30 - level) / 64) * CHART_HEIGHT);
    const strokes = this.#samples.map((sample, i) => {
      const goesOn = this.#samples[i - 1]?.via === sample.via;
      return sample.via ? `${goesOn ? "L" : "M"}${x(sample.time)} ${y(sample.signal)}` : "";
    });
    const frame = { id: "chart", viewBox: `0 0 ${CHART_WIDTH} ${CHART_HEIGHT}`, role: "img" };
    return el("svg:svg", { ...frame, "aria-label": "The signal over time" },
      el("svg:path", { class: "limit", d: `M0 ${y(-70)}H${CHART_WIDTH}` }),
      el("svg:text", { x: 4, y: y(-70) + 12 }, dBm(-70)),
      el("svg:text", { x: 4, y: 11 }, `signal, last ${CHART_SECONDS} s`),
      el("svg:path", { class: "curve", d: strokes.join("") }),
      via ? el("svg:circle", { cx: x(now), cy: y(signal), r: 3 }) : null);
  }
}
