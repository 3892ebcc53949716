// Calls the server, with the token once the user has given it.

export function setToken(token) {
  sessionStorage.setItem("token", token);
}

const sentence = detail => `${detail[0].toUpperCase()}${detail.slice(1)}.`;

async function send(method, path, query, body, signal) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(`v1/${path}?${new URLSearchParams(query)}`, { method, headers, body, signal })
    .catch(() => { throw new Error("The server cannot be reached."); });
  document.getElementById("login").hidden = response.status !== 401;
  if (!response.ok) {
    const problem = await response.json().catch(() => null);
    const detail = response.status === 401 ? "enter the token above" : problem?.detail ?? `the server answered ${response.status}`;
    throw Object.assign(new Error(sentence(detail)), { status: response.status });
  }
  return response;
}

export async function call(method, path, query = {}, body = undefined) {
  const response = await send(method, path, query, body);
  return response.json().catch(() => null);
}

/** Yields each line of an answer as it comes. */
export async function* lines(path, query, body, signal) {
  const response = await send("POST", path, query, body, signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const texts = (unfinished + piece.value).split("\n");
    unfinished = texts.pop();
    for (const line of texts.map(text => JSON.parse(text))) {
      if (line.error) {
        throw new Error(sentence(line.error));
      }
      yield line;
    }
  }
}

export function identify(audio) {
  return call("POST", "identify", { spectrogram: true }, audio);
}
