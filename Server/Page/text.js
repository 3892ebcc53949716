// What the page's parts share. Names and tags come from users' files, so they are only ever set as text.

export const element = id => document.getElementById(id);

export const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);

export const nameOf = track => track.artist ? `${track.artist} – ${track.title}` : track.title;

export function clock(seconds) {
  const whole = Math.floor(Math.abs(seconds));
  const twoDigits = number => String(number % 60).padStart(2, "0");
  const minutes = whole < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${twoDigits(Math.floor(whole / 60))}`;
  return `${seconds <= -1 ? "−" : ""}${minutes}:${twoDigits(whole)}`;
}

export function tagsOf(track) {
  const list = make("p", { className: "tags" });
  list.append(...Object.entries(track?.tags ?? {}).map(([name, value]) => make("span", { textContent: `${name}: ${value}`, title: value })));
  return list;
}
