// This puts together the module that Go's package pack has taken apart. That package says how and why.

const PACK_MAGIC = "pack";
const FIRST_MARK = 256;
const RARE_BYTES = 0;
const MEMORY = 1;
const FIRST_DIFFERENCES = 6;
const STREAM_COUNT = 9;

// PackReader reads bytes, and numbers in LEB128.
class PackReader {
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  number() {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * weight;
      if (!(byte & 128)) return value;
    }
  }

  // A signed number has its sign in the lowest bit.
  signed() {
    const value = this.number();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  take(length) {
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  vector() {
    return new PackReader(this.take(this.number()));
  }
}

// readStream undoes findRepeats.
function readStream(packed) {
  const out = new Uint8Array(packed.number());
  const fresh = packed.vector();
  const lengths = packed.vector();
  const distances = packed.vector();
  let at = 0;
  while (lengths.at < lengths.bytes.length) {
    const bytes = fresh.take(lengths.number());
    out.set(bytes, at);
    at += bytes.length;
    const end = at + lengths.number();
    const from = at - distances.number();
    // A repeat may overlap itself. Then each copy doubles what there is to copy.
    while (at < end) {
      const length = Math.min(at - from, end - at);
      out.copyWithin(at, from, from + length);
      at += length;
    }
  }
  out.set(fresh.bytes.subarray(fresh.at), at);
  return new PackReader(out);
}

// restoreTables undoes flattenTables.
function restoreTables(memory, flattened) {
  const blockWords = (64 << 10) / 4;
  const lowBits = 12;
  const lowMask = (1 << lowBits) - 1;
  const words = new Uint32Array(memory.buffer, 0, memory.length >> 2);
  const last = new Uint32Array(1 << (25 - lowBits));
  for (let block = 0; block < flattened.length; block++) {
    if (!flattened[block]) continue;
    last.fill(0);
    const end = Math.min(words.length, (block + 1) * blockWords);
    for (let i = block * blockWords; i < end; i++) {
      const high = words[i] >>> lowBits;
      if (high === 0 || high >= last.length) continue;
      words[i] = (high << lowBits) | ((words[i] + last[high]) & lowMask);
      last[high] = words[i];
    }
  }
}

// readPhrases returns the symbols that each code stands for.
function readPhrases(dictionary) {
  const readPhrase = () => Uint16Array.from({ length: dictionary.number() }, () => dictionary.number());
  return Array.from({ length: 256 }, readPhrase);
}

// writeLEB writes a number, and returns where it ends.
function writeLEB(out, at, value) {
  while (value >= 128) {
    out[at++] = (value & 127) | 128;
    value = Math.floor(value / 128);
  }
  out[at] = value;
  return at + 1;
}

// joinStreams undoes split: it spells out the skeleton, and fills each mark from its stream.
function joinStreams(out, text, phrases, streams) {
  const last = new Float64Array(STREAM_COUNT);
  let at = 0;
  for (let i = 0; i < text.length; i++) {
    const phrase = phrases[text[i]];
    for (let j = 0; j < phrase.length; j++) {
      const kind = phrase[j] - FIRST_MARK;
      if (kind < 0) {
        out[at++] = phrase[j];
        continue;
      }
      const stream = streams[kind];
      if (kind === RARE_BYTES) {
        out[at++] = stream.bytes[stream.at++];
      } else if (kind === MEMORY) {
        out.set(stream.bytes, at);
        at += stream.bytes.length;
      } else if (kind >= FIRST_DIFFERENCES) {
        last[kind] += stream.signed();
        at = writeLEB(out, at, last[kind]);
      } else {
        do out[at++] = stream.bytes[stream.at++];
        while (out[at - 1] & 128);
      }
    }
  }
}

// unpackModule returns the bytes of a WebAssembly module.
function unpackModule(bytes) {
  const packed = new PackReader(bytes.subarray(PACK_MAGIC.length));
  const module = new Uint8Array(packed.number());
  const phrases = readPhrases(readStream(packed));
  const text = readStream(packed).bytes;
  const flattened = readStream(packed).bytes;
  const streams = Array.from({ length: STREAM_COUNT }, () => readStream(packed));
  restoreTables(streams[MEMORY].bytes, flattened);
  joinStreams(module, text, phrases, streams);
  return module;
}
