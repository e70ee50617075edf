// A small map of the whole country in a corner, for when the large one is too close to show any border.

const LOCATOR_SIZE = 84;

class Locator {
  constructor(layer) {
    this.layer = layer;
    layer.append("rect").attr("width", LOCATOR_SIZE).attr("height", LOCATOR_SIZE).attr("rx", 6);
    this.outline = layer.append("path").attr("class", "country");
    this.view = layer.append("path").attr("class", "view");
  }

  show(country, rotation) {
    const corners = [
      [6, 6],
      [LOCATOR_SIZE - 6, LOCATOR_SIZE - 6],
    ];
    this.projection = country && d3.geoMercator().rotate(rotation).fitExtent(corners, country);
    this.outline.attr("d", country && d3.geoPath(this.projection)(country));
  }

  // Frames the large map's view, given by the longitude and latitude of two opposite corners.
  draw(corners, width, height) {
    const [[x0, y0], [x1, y1]] = this.projection
      ? corners.map(this.projection)
      : [
          [0, 0],
          [Infinity, 0],
        ];
    const close = x1 > x0 && x1 - x0 < 0.7 * LOCATOR_SIZE;
    const [left, top, right, bottom] = [x0, y0, x1, y1].map((at) => Math.max(0, Math.min(LOCATOR_SIZE, at)));
    this.layer
      .attr("display", close ? null : "none")
      .attr("transform", `translate(${width - LOCATOR_SIZE - 8}, ${height - LOCATOR_SIZE - 8})`);
    this.view.attr("d", `M${left},${top}H${right}V${bottom}H${left}Z`);
  }
}
