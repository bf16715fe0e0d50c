// Stands in for `node:process` in a browser.
export const process = { env: {}, versions: {} };
export default process;
