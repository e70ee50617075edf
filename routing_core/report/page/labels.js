// Where the names go on the map: each beside its place, or nowhere if it would cover something.

const LABEL_HEIGHT = 13;
const MAX_LABEL_LENGTH = 28;
const ruler = document.createElement("canvas").getContext("2d");

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const boxAround = ([x, y], width, height) => ({
  left: x - width / 2,
  right: x + width / 2,
  top: y - height / 2,
  bottom: y + height / 2,
});

// `places` come most important first, each with its `xy`, `name` and the `radius` of its marker.
function placeLabels(places, width, height) {
  ruler.font = `600 11px ${getComputedStyle(document.body).fontFamily}`;
  const taken = places.map(({ xy, radius }) => boxAround(xy, 2 * radius, 2 * radius));
  const inside = (box) => box.left > 0 && box.top > 0 && box.right < width && box.bottom < height;
  return places.flatMap((place) => {
    const letters = [...place.name];
    const text =
      letters.length > MAX_LABEL_LENGTH ? `${letters.slice(0, MAX_LABEL_LENGTH).join("")}…` : place.name;
    const length = ruler.measureText(text).width;
    const [x, y] = place.xy;
    const [across, up] = [place.radius + 3 + length / 2, place.radius + 2 + LABEL_HEIGHT / 2];
    for (const xy of [
      [x + across, y],
      [x - across, y],
      [x, y - up],
      [x, y + up],
    ]) {
      const box = boxAround(xy, length, LABEL_HEIGHT);
      if (inside(box) && !taken.some((other) => overlap(box, other))) {
        taken.push(box);
        return [{ text, xy, kind: place.kind }];
      }
    }
    return [];
  });
}
