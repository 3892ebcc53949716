// Shows an answer.

import { clock, element, tagsOf } from "./text.js";

function describe(match) {
  const parts = [`at ${clock(match.offset)}`, `${Math.floor(1000 * match.confidence) / 10}% sure`];
  if (Math.abs(match.tempo - 1) >= 0.005) {
    parts.push(`${Math.abs(100 * (match.tempo - 1)).toFixed(1)}% ${match.tempo > 1 ? "fast" : "slow"}`);
  }
  if (match.pitch !== 0) {
    parts.push(`${Math.abs(match.pitch)} st ${match.pitch > 0 ? "up" : "down"}`);
  }
  return parts.join(" · ");
}

function draw({ frames, bins, levels, heard, masked }) {
  const canvas = element("spectrogram");
  const pen = canvas.getContext("2d");
  const cells = atob(levels);
  const image = new ImageData(Math.max(1, frames), bins);
  for (let i = 0; i < cells.length; i++) {
    const level = (cells.charCodeAt(i) / 255) ** 2;
    image.data.set([12 + 330 * level, 10 + 230 * level ** 2, 36 + 150 * level, 255], 4 * ((bins - 1 - i % bins) * frames + Math.floor(i / bins)));
  }
  const picture = Object.assign(document.createElement("canvas"), { width: image.width, height: bins });
  picture.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(picture, 0, 0, canvas.width, canvas.height);

  Object.assign(pen, { fillStyle: "#5eead4", strokeStyle: "#ffffffb0", lineWidth: 1.5 });
  for (const [peaks, paint] of [[masked, () => pen.stroke()], [heard, () => pen.fill()]]) {
    for (const [frame, bin] of peaks) {
      pen.beginPath();
      pen.arc((frame + 0.5) / frames * canvas.width, (1 - (bin + 0.5) / bins) * canvas.height, 4.5, 0, 2 * Math.PI);
      paint();
    }
  }
}

export function showResult(answer) {
  element("result").hidden = !answer;
  if (!answer) {
    return;
  }
  const [match] = answer.matches;
  element("title").textContent = match?.title ?? "No match";
  element("artist").textContent = match?.artist ?? "";
  element("details").textContent = match ? describe(match) : "This music is not in the catalogue, or is too faint.";
  element("match-tags").replaceChildren(tagsOf(match));
  element("legend").hidden = !match;
  draw(answer.spectrogram);
}
