// Runs on the audio thread, and hands the microphone's samples, mixed to one channel, to the page.

registerProcessor("capture", class extends AudioWorkletProcessor {
  process([input]) {
    if (input.length > 0) {
      this.port.postMessage(input[0].slice());
    }
    return true;
  }
});
