// The counterpart of `packed` in handouts.py.

const TYPES = { float32: Float32Array, uint32: Uint32Array, int8: Int8Array, uint8: Uint8Array };
const WORD = 4;

// The content at an address, or null if something newer has taken its place.
export async function unpacked(address) {
  const response = await fetch(address);
  if (!response.ok) return null;
  const buffer = await response.arrayBuffer();
  const size = new DataView(buffer).getUint32(0, true);
  const head = new TextDecoder().decode(new Uint8Array(buffer, WORD, size));
  return JSON.parse(head, (_, value) =>
    value?.$array ? new TYPES[value.$array](buffer, WORD + size + value.start, value.length) : value,
  );
}
