// Finds out whether this browser has WebGPU, and says why not in plain words.

/**
 * @typedef {object} Adapter
 * @property {string} name What the browser tells of it.
 * @property {string} absence Why there is none, or empty if there is one.
 */

const ADVICE = "A current Chrome, Edge, Firefox or Safari has it on most systems.";

/** @returns {Promise<Adapter>} */
export async function findAdapter() {
  if (!isSecureContext) {
    return absent("Browsers offer WebGPU only to pages from https or localhost, and this is neither.");
  }
  if (!navigator.gpu) {
    return absent(`This browser has no WebGPU. ${ADVICE}`);
  }
  const request = navigator.gpu.requestAdapter({ powerPreference: "high-performance" });
  const adapter = await request.catch(() => null);
  if (!adapter) {
    const cause = "it is switched off, or does not support this graphics driver";
    return absent(`This browser gives no GPU through WebGPU: ${cause}. ${ADVICE}`);
  }
  const { vendor, architecture, device, description } = adapter.info;
  return { name: [vendor, architecture, device, description].filter(Boolean).join(" "), absence: "" };
}

/**
 * @param {string} absence
 * @returns {Adapter}
 */
function absent(absence) {
  return { name: "", absence };
}
