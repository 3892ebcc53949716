// Draws the occurrences in a long recording as they are found. Names are only ever set as text.

import { lines } from "./api.js";
import { clock, element, make, nameOf, tagsOf } from "./text.js";

// The server does not say how long a recording is, so the browser is asked. If it cannot tell, the last play sets the scale.
function durationOf(file) {
  const audio = new Audio(URL.createObjectURL(file));
  audio.preload = "metadata";
  return new Promise(resolve => {
    audio.onloadedmetadata = audio.onerror = () => resolve(Number.isFinite(audio.duration) ? audio.duration : 0);
    setTimeout(() => resolve(0), 2000);
  }).finally(() => URL.revokeObjectURL(audio.src));
}

const colourOf = play => `hsl(${parseInt(play.id.slice(0, 6), 16) % 360} 60% 62%)`;

// Plays that overlap, as in a cross-fade, go on the first row that is free.
function bars(plays, seconds) {
  const rowEnds = [];
  return plays.map(play => {
    const free = rowEnds.findIndex(end => end <= play.start + 1);
    const row = free < 0 ? rowEnds.length : free;
    rowEnds[row] = play.end;
    const bar = make("div", { title: `${nameOf(play)}, ${clock(play.start)}–${clock(play.end)}` });
    Object.assign(bar.style, { gridRow: row + 1, marginLeft: `${100 * play.start / seconds}%`, width: `${100 * (play.end - play.start) / seconds}%`, background: colourOf(play) });
    return bar;
  });
}

function row(play) {
  const dot = make("i");
  dot.style.background = colourOf(play);
  const text = make("div");
  text.append(make("b", { textContent: nameOf(play) }), tagsOf(play));
  const item = make("li");
  item.append(dot, text, make("small", { textContent: `${clock(play.start)}–${clock(play.end)}` }));
  return item;
}

function draw(plays, duration) {
  const seconds = Math.max(duration, ...plays.map(play => play.end));
  element("timeline").hidden = plays.length === 0;
  element("bars").replaceChildren(...bars(plays, seconds));
  element("axis").replaceChildren(...[0, 1, 2, 3, 4].map(quarter => make("span", { textContent: clock(seconds * quarter / 4) })));
  element("plays").replaceChildren(...plays.map(row));
}

let running = null;

export async function monitor([file]) {
  running?.abort();
  const { signal } = running = new AbortController();
  const say = text => signal.aborted || (element("monitor-status").textContent = text);
  const plays = [];
  draw(plays, 0);
  say(`Searching ${file.name}…`);
  try {
    const duration = await durationOf(file);
    for await (const play of lines("monitor", { name: file.name }, file, signal)) {
      plays.push(play);
      draw(plays.sort((one, other) => one.start - other.start), duration);
    }
    say(`${plays.length} ${plays.length === 1 ? "play" : "plays"} in ${file.name}.`);
  } catch (error) {
    say(error.message);
  }
}
