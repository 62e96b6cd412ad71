// STALL_LIMIT is for how many milliseconds the download may bring nothing.
const STALL_LIMIT = 30_000;

const isGzip = (bytes) => bytes[0] === 0x1f && bytes[1] === 0x8b;

// fetchBytes returns a file. onBytes is told of the first chunk, and of how many bytes have come.
async function fetchBytes(name, onBytes) {
  const cancel = new AbortController();
  const stall = () => cancel.abort(new Error(`nothing came for ${STALL_LIMIT / 1000} s`));
  let watchdog = setTimeout(stall, STALL_LIMIT);
  try {
    const response = await fetch(name, { signal: cancel.signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const reader = response.body.getReader();
    const chunks = [];
    let count = 0;
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(stall, STALL_LIMIT);
      chunks.push(next.value);
      count += next.value.length;
      onBytes(chunks[0], count);
    }
    return joinChunks(chunks);
  } catch (error) {
    throw error instanceof TypeError ? new Error("the connection failed") : error; // each browser has other words
  } finally {
    clearTimeout(watchdog);
  }
}

function joinChunks(chunks) {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

// through sends bytes through a stream that compresses or unpacks them. It returns null if more than limit come out.
async function through(transform, bytes, limit = Infinity) {
  const slice = 16 << 10; // so that no one write unpacks to much
  const input = new ReadableStream({
    start(controller) {
      for (let at = 0; at < bytes.length; at += slice) controller.enqueue(bytes.subarray(at, at + slice));
      controller.close();
    },
  });
  const reader = input.pipeThrough(transform).getReader();
  const chunks = [];
  let count = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    count += next.value.length;
    if (count > limit) {
      await reader.cancel().catch(() => {}); // whatever else is wrong with it, it is too large
      return null;
    }
  }
  return joinChunks(chunks);
}

// downloadStack returns the compiled stack. onProgress is given the part that has come, from 0 to 1.
// Some servers have the browser undo a file's gzip and some do not, so the bytes say which, and no header.
async function downloadStack({ file, size, inflated }, onProgress) {
  let bytes = await fetchBytes(file, (first, count) => onProgress(count / (isGzip(first) ? size : inflated)));
  if (isGzip(bytes)) bytes = await through(new DecompressionStream("gzip"), bytes, inflated).catch(() => null);
  const isWhole = bytes?.length === inflated && String.fromCharCode(...bytes.subarray(0, 4)) === PACK_MAGIC;
  if (!isWhole) throw new Error("what came is cut short, or is another file");
  return WebAssembly.compile(unpackModule(bytes));
}
