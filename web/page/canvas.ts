// What the scopes and the piano roll share.

const CHANNEL_COLOURS = [
  "#ff7a85",
  "#ffb85c",
  "#6fe3a1",
  "#6cc4ff",
  "#c49bff",
  "#ff8fd4",
  "#e6e26e",
  "#5fe0dc",
];

export const channelColour = (index: number) =>
  CHANNEL_COLOURS[index % CHANNEL_COLOURS.length] ?? "";

/** A cleared canvas with one pixel for each of the screen's, to draw on in CSS pixels. */
export function beginDrawing(canvas: HTMLCanvasElement) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  const context = canvas.getContext("2d");
  if (!context || !columns || !rows) return undefined;
  if (canvas.width !== columns || canvas.height !== rows) {
    [canvas.width, canvas.height] = [columns, rows];
  }
  context.setTransform(columns / width, 0, 0, rows / height, 0, 0);
  context.clearRect(0, 0, width, height);
  return { context, width, height };
}
