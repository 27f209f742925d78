// Talking to the server.

/** Resolves to {status, body}; the status is 0 if no answer came. */
async function send(address, method, type, body, seconds) {
  try {
    const signal = AbortSignal.timeout?.(seconds * 1000);
    const response = await fetch(address, { method, headers: { "Content-Type": type }, body, signal });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: {} };
  }
}

export function ask(address, method = "GET", body = undefined) {
  return send(address, method, "application/json", body && JSON.stringify(body), 20);
}

export function upload(address, file) {
  return send(`${address}?${new URLSearchParams({ name: file.name ?? "" })}`, "POST", "application/octet-stream", file, 300);
}

/** crypto.randomUUID is not offered over plain HTTP. */
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
