// The start of a page that holds its own trace.

const packed = JSON.parse($("data").textContent);
const chunks = [];

// The bytes are unpacked a chunk at a time when first looked at, and the fields when first searched.
const source = {
  async wire(step) {
    const n = Math.floor(step.index / packed.chunkSize);
    chunks[n] ??= unpack(packed.wires[n]);
    const wires = await chunks[n];
    return wires[step.index % packed.chunkSize];
  },
  fields: () => unpack(packed.fields),
};

const viewer = newViewer();
viewer.open(new Trace(await unpack(packed.table), source));
address.onPage(() => viewer.followLink());
