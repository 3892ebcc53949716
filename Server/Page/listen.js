// Records, and asks the server again and again until it is sure.

import { identify } from "./api.js";

const ASK_AT_SECONDS = [2, 3.5, 5, 7, 9.5, 12];
const SURE = 0.99;
const LONGEST_STALL_MS = 4000;

function toWav(blocks, sampleRate) {
  const samples = new Int16Array(blocks.reduce((count, block) => count + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    for (const sample of block) {
      samples[at++] = Math.max(-1, Math.min(1, sample)) * 32767;
    }
  }
  const word = (...values) => new Uint32Array(values);
  const half = (...values) => new Uint16Array(values);
  return new Blob([
    "RIFF", word(36 + samples.byteLength), "WAVEfmt ", word(16), half(1, 1), word(sampleRate, 2 * sampleRate), half(2, 16),
    "data", word(samples.byteLength), samples,
  ], { type: "audio/wav" });
}

/** Resolves to the last answer, or to null if it was stopped before there was one. */
export async function listen(signal, onProgress) {
  if (!navigator.mediaDevices) {
    throw new Error("Browsers give the microphone only to HTTPS or localhost. Choose a file, or start afp serve with a certificate.");
  }

  // Made before any waiting, because phones start audio only straight after a tap.
  const context = new AudioContext();
  let microphone = null;
  try {
    // These filters are made for speech, and would take the music out.
    microphone = await navigator.mediaDevices.getUserMedia({ audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false } })
      .catch(() => { throw new Error("The microphone is missing, or was not allowed."); });
    await context.audioWorklet.addModule("capture.js");
    const capture = new AudioWorkletNode(context, "capture", { channelCount: 1, channelCountMode: "explicit", channelInterpretation: "speakers" });
    const blocks = [];
    let lastBlockMs = performance.now();
    capture.port.onmessage = event => {
      blocks.push(event.data);
      lastBlockMs = performance.now();
    };
    context.createMediaStreamSource(microphone).connect(capture).connect(context.destination);
    const heardSeconds = () => blocks.length * (blocks[0]?.length ?? 0) / context.sampleRate;

    let answer = null;
    for (const seconds of ASK_AT_SECONDS) {
      while (heardSeconds() < seconds && !signal.aborted) {
        // A browser may suspend the sound at any time, as for a call, and then need not answer a request to resume.
        if (context.state !== "running") {
          context.resume().catch(() => {});
        }
        await new Promise(resolve => setTimeout(resolve, 80));
        if (performance.now() - lastBlockMs > LONGEST_STALL_MS) {
          throw new Error("The browser gives no sound from the microphone. Press Listen again, or choose a file.");
        }
        onProgress(heardSeconds(), Math.max(0, ...(blocks.at(-1) ?? [])));
      }
      if (heardSeconds() >= 1) {
        const isLast = signal.aborted || seconds === ASK_AT_SECONDS.at(-1);
        answer = await identify(toWav(blocks, context.sampleRate)).catch(error => error.status === 429 && !isLast ? answer : Promise.reject(error));
      }
      if (signal.aborted || answer?.matches[0]?.confidence >= SURE) {
        break;
      }
    }
    return answer;
  } finally {
    microphone?.getTracks().forEach(track => track.stop());
    context.close();
  }
}
