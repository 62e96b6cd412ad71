// The start of a page that holds its own trace.

const packed = JSON.parse($("data").textContent);
const chunks = [];

// The bytes are unpacked a chunk at a time, when first looked at.
async function wireOf(step) {
  const n = Math.floor(step.index / packed.chunkSize);
  return (await (chunks[n] ??= unpack(packed.wires[n])))[step.index % packed.chunkSize];
}

const viewer = newViewer();
const followLink = () => viewer.go(viewer.trace.byID.get(Number(address.read().get("step"))));
viewer.load(new Trace(await unpack(packed.table), wireOf));
followLink();
viewer.onVisit = (step) => address.write({ step: step.id });
addEventListener("hashchange", followLink);
$("diagram").focus();
