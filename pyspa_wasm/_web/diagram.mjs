// The sky as a disc: the zenith in the middle, the horizon at the rim, and north up. And a shadow.

function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function point(azimuth, altitude) {
  const radius = (90 - altitude) / 0.9, angle = azimuth * Math.PI / 180;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

function label(azimuth, altitude, text, kind = "") {
  const [x, y] = point(azimuth, altitude);
  return shape("text", { x, y: y + 2.5, class: kind }, text);
}

function arc({ azimuth, altitude }, kind) {
  const steps = Array.from(altitude, (height, row) =>
    (height < 0 ? "" : `${altitude[row - 1] >= 0 ? "L" : "M"}${point(azimuth[row], height)}`));
  return shape("path", { d: steps.join(""), class: kind });
}

/** The band between the rim and a skyline, whose points run clockwise from north. */
function hills(points) {
  const around = [...points, [points[0][0] + 360, points[0][1]]];
  const outline = points.flatMap(([azimuth, altitude], index) => {
    const [nextAzimuth, nextAltitude] = around[index + 1], steps = Math.ceil(nextAzimuth - azimuth) || 1;
    return Array.from({ length: steps }, (_, step) =>
      point(azimuth + (nextAzimuth - azimuth) * step / steps, Math.max(altitude + (nextAltitude - altitude) * step / steps, 0)));
  });
  return shape("path", { d: `M${outline.join("L")}ZM0,-100A100,100 0 1 1 0,100A100,100 0 1 1 0,-100Z`, class: "skyline" });
}

/** A sun that is down is drawn hollow, on the rim. */
function disc({ azimuth, altitude }) {
  const [cx, cy] = point(azimuth, Math.max(altitude, 0));
  return shape("circle", { cx, cy, r: 5, class: altitude < 0 ? "sun down" : "sun" });
}

const bearings = () => [
  shape("path", { d: "M-100,0H100M0,-100V100", class: "ring" }),
  ...[..."NESW"].map((name, quarter) => label(90 * quarter, -9, name)),
];

export function drawSky(svg, { day, solstices, now, shade }) {
  svg.replaceChildren(
    ...[0, 30, 60].map((height) => shape("circle", { r: (90 - height) / 0.9, class: "ring" })),
    ...(shade ? [hills(shade.points)] : []),
    ...bearings(),
    ...[30, 60].map((height) => label(20, height - 4, `${height}°`, "small")),
    shape("text", { x: -92, y: 112, class: "small" }, "Dashed: solstices"),
    ...solstices.map((path) => arc(path, "solstice")),
    ...(shade ? shade.paths.map((path) => arc(path, path.isSun ? "path" : "path shaded")) : [arc(day, "path")]),
    ...(now ? [disc(now)] : []),
  );
}

const RINGS = [1, 2, 3, 4], RING_GAP = 25;

/** From above. The rings are the object's height apart, and a longer shadow runs on in dashes. */
export function drawShadow(svg, shadow) {
  if (!shadow) return svg.replaceChildren();
  const at = (heights) => point(shadow.azimuth, 90 - 0.9 * RING_GAP * heights);
  const line = (from, to, kind) => shape("path", { d: `M${at(from)}L${at(to)}`, class: kind });
  const reach = shadow.length / shadow.height, rim = RINGS.length;
  return svg.replaceChildren(
    ...RINGS.map((ring) => shape("circle", { r: ring * RING_GAP, class: "ring" })),
    ...bearings(),
    ...(reach ? [line(0, Math.min(reach, rim), "shadow")] : []),
    ...(reach > rim ? [line(rim, rim + 0.5, "shadow beyond")] : []),
    ...[2, 4].map((ring) => label(135, 84 - 0.9 * RING_GAP * ring, `${+(ring * shadow.height).toPrecision(4)} m`, "small")),
    shape("circle", { r: 4, class: "object" }),
  );
}
