// Calls the server, with the token once the user has given it.

export function setToken(token) {
  sessionStorage.setItem("token", token);
}

export async function call(method, path, query = {}, body = undefined) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(`v1/${path}?${new URLSearchParams(query)}`, { method, headers, body })
    .catch(() => { throw new Error("The server cannot be reached."); });
  document.getElementById("login").hidden = response.status !== 401;
  const answer = await response.json().catch(() => null);
  if (!response.ok) {
    const detail = response.status === 401 ? "enter the token above" : answer?.detail ?? `the server answered ${response.status}`;
    throw Object.assign(new Error(`${detail[0].toUpperCase()}${detail.slice(1)}.`), { status: response.status });
  }
  return answer;
}

export function identify(audio) {
  return call("POST", "identify", { spectrogram: true }, audio);
}
