import { showTime } from "./_measure.ts";

/** Bars that share a scale, as nanoseconds by name. */
export interface Panel {
  title: string;
  times: Record<string, number>;
}

const WIDTH = 720;
const LABELS = 170;
const BARS = 460;
const ROW = 20;

export function drawChart(heading: string, panels: Panel[]): string {
  const parts = [`<text x="12" y="24" fill="#555">${heading}</text>`];
  let y = 30;
  for (const { title, times } of panels) {
    parts.push(`<text x="12" y="${y += ROW + 8}" font-weight="bold">${title}</text>`);
    const longest = Math.max(...Object.values(times));
    for (const [name, time] of Object.entries(times).sort((a, b) => a[1] - b[1])) {
      const isOurs = name === "plain" || name === "compiled";
      const length = Math.max(1, Math.round(time / longest * BARS));
      parts.push(
        `<text x="${LABELS - 8}" y="${y += ROW}" text-anchor="end">${
          isOurs ? "defaulted, " : ""
        }${name}</text>`,
        `<rect x="${LABELS}" y="${y - 12}" width="${length}" height="14" fill="${
          isOurs ? "#1f6feb" : "#adb5bd"
        }"/>`,
        `<text x="${LABELS + length + 6}" y="${y}">${showTime(time)}</text>`,
      );
    }
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${
      y + 16
    }" width="${WIDTH}" font-family="sans-serif" font-size="13" role="img">`,
    `<title>${heading}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...parts,
    "</svg>\n",
  ].join("\n");
}
