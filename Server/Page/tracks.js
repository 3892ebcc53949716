// Browses, searches, adds and removes tracks.

import { call } from "./api.js";
import { clock, element, make, tagsOf } from "./text.js";

const PAGE = 25;
let latestRequest = 0;

function say(text) {
  element("catalog-status").textContent = text;
}

async function remove(track) {
  if (confirm(`Remove “${track.title}” from the catalogue?`)) {
    await call("DELETE", `tracks/${track.id}`).then(() => showTracks(), error => say(error.message));
  }
}

function row(track) {
  const text = make("div", { title: track.path });
  text.append(make("b", { textContent: track.title }), make("small", { textContent: [track.artist, clock(track.duration)].filter(Boolean).join(" · ") }));
  text.append(tagsOf(track));
  const item = make("li");
  item.append(text, make("button", { type: "button", textContent: "Remove", ariaLabel: `Remove ${track.title}`, onclick: () => remove(track) }));
  return item;
}

export async function showTracks(offset = 0) {
  const request = ++latestRequest;
  const q = element("search").value;
  try {
    const page = await call("GET", "tracks", { offset, limit: PAGE, q });
    if (request === latestRequest) {
      element("tracks")[offset > 0 ? "append" : "replaceChildren"](...page.tracks.map(row));
      element("total").textContent = page.total;
      element("more").hidden = offset + PAGE >= page.total;
      say(page.total > 0 ? "" : q ? "Nothing found." : "No tracks yet. Add some music to recognise.");
    }
  } catch (error) {
    say(error.message);
  }
}

export async function addTracks(files) {
  const failures = [];
  for (const file of files) {
    say(`Adding ${file.name}…`);
    await call("POST", "tracks", { name: file.name }, file).catch(error => failures.push(`${file.name}: ${error.message}`));
  }
  await showTracks();
  say([`Added ${files.length - failures.length} of ${files.length}.`, ...failures].join("\n"));
}
