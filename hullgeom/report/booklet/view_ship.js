// The ship in the 3D view: what is painted, in which colours and in which order.

const TOPSIDES = { dry: "#86a0bf", wet: "#d8452f", waterline: { colour: "#ffffff", width: 2 } };
const GLASS = { dry: "#c3d0df", wet: "#e6b5ad", waterline: { colour: BLUE, width: 2 } };
const HOUSES = { dry: "#fbfaf4", wet: "#c4d6ea" };
const SEA = "#4a94e0";
const LIQUIDS = ["#e8833a", "#3a9d7a", "#8e6bbf", "#d6b01e", "#c8556f", "#5a9bd4", "#8a8a3c", "#9a6b4f"];
// As shares of the ship's radius: the sea reaches so far beyond the ship, a line is lifted so far towards the eye, and a
// face that is narrower than the last is a sliver.
const [SEA_AROUND, LIFT, SLIVER] = [1.5, 0.01, 1e-3];

class ShipPicture {
  constructor(scene, hull) {
    const [houses, spaces] = [scene.houses.map(meshOf), scene.spaces.map(meshOf)];
    const windage = scene.cases.map((each) => each.windage.map(meshOf));
    this.extent = extentOf([hull, ...houses, ...windage.flat()]);
    const ready = (mesh) => ({ mesh, corners: shadedCorners(mesh), knuckles: knucklesOf(mesh, SLIVER * this.extent.radius) });
    const groups = [...new Set(scene.spaces.map((space) => space.group))];
    this.hull = ready(hull);
    this.houses = houses.map(ready);
    this.windage = windage.map((meshes) => meshes.map(ready));
    this.spaces = scene.spaces.map(({ name, group }, k) => ({ name, dry: LIQUIDS[groups.indexOf(group) % LIQUIDS.length], ...ready(spaces[k]) }));
  }

  // Put the ship in a floating position, with the sea round it.
  float(position) {
    const [{ axes, water }, { middle, halfLength, radius }] = [position, this.extent];
    const centre = plus(middle, axes.up, water - dot(axes.up, middle));
    const corner = (x, y) => plus(plus(centre, axes.forward, x * (halfLength + SEA_AROUND * radius)), axes.port, y * (1 + SEA_AROUND) * radius);
    const [a, b, c, d] = [corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)];
    this.sea = { corners: [a, b, c, a, c, d].flatMap((point) => [point, [0, 0, 0]]), rim: [a, b, b, c, c, d, d, a] };
    this.position = position;
    this.waterline = cutOf(this.hull.mesh, axes.up, water).flat();
    this.surfaces = new Map();
  }

  // The free surface of a liquid, which is found when it is first seen.
  surfaceOf({ space, level }) {
    if (!this.surfaces.has(space)) {
      const { axes } = this.position;
      const segments = cutOf(this.spaces[space].mesh, axes.up, level);
      const corners = fillOf(segments, axes.forward, axes.port).flat().flatMap((point) => [point, axes.up]);
      this.surfaces.set(space, { corners, rim: segments.flat() });
    }
    return this.surfaces.get(space);
  }

  paint(painter, frame, style) {
    const { axes, water, number } = this.position;
    const [houses, nearer] = [[...this.houses, ...this.windage[number]], LIFT * this.extent.radius];
    painter.begin(frame, axes.up, water);
    if (style === "solid") {
      painter.triangles(this.hull.corners, TOPSIDES);
      for (const house of houses) painter.triangles(house.corners, HOUSES);
    } else {
      // The far side is only a backdrop, since the tanks share its plating.
      if (style === "see-through") {
        painter.triangles(this.hull.corners, { ...GLASS, side: "far", opacity: 0.6 });
        for (const house of houses) painter.triangles(house.corners, { ...HOUSES, side: "near", opacity: 0.35 });
      }
      this.paintSpaces(painter, nearer);
      painter.lines(this.waterline, { dry: BLUE, nearer });
    }
    if (style === "see-through") painter.triangles(this.hull.corners, { ...GLASS, side: "near", opacity: 0.2, nearer });
    if (style !== "hidden") {
      for (const body of [this.hull, ...houses]) painter.lines(body.knuckles, { dry: INK, opacity: 0.85, nearer });
    }
    painter.triangles(this.sea.corners, { dry: SEA, opacity: style === "solid" ? 0.16 : 0.1 });
    painter.lines(this.sea.rim, { dry: SEA });
  }

  paintSpaces(painter, nearer) {
    for (const liquid of this.position.liquids) {
      const [{ corners, dry }, { level }] = [this.spaces[liquid.space], liquid];
      painter.triangles(corners, { dry, level, side: "near" });
      if (level === undefined) continue;
      painter.triangles(this.surfaceOf(liquid).corners, { dry });
      painter.lines(this.surfaceOf(liquid).rim, { dry: INK, nearer });
    }
    for (const { corners, knuckles, dry } of this.spaces) {
      painter.triangles(corners, { dry, side: "near", opacity: 0.07 });
      painter.lines(knuckles, { dry: GREY, opacity: 0.7, nearer });
    }
  }

  // The names of the nearest space at a pixel, and of the nearest liquid if that is in another space.
  namesAt(frame, pixel) {
    const { axes, liquids } = this.position;
    const met = this.spaces.flatMap(({ name, mesh }, number) => {
      const hits = hitsOf(mesh, frame.pointAt(pixel), frame.near);
      const liquid = liquids.find(({ space }) => space === number);
      const isWet = liquid && hits.some((hit) => dot(hit, axes.up) < (liquid.level ?? Infinity));
      const text = liquid ? `${name}: ${Number((100 * liquid.share).toFixed(1))} % full` : name;
      return hits.length ? [{ text, isWet, nearness: Math.max(...hits.map((hit) => dot(hit, frame.near))) }] : [];
    });
    met.sort((a, b) => b.nearness - a.nearness);
    const behind = met.find(({ isWet }) => isWet);
    return met.length ? [met[0].text, ...(behind && behind !== met[0] ? [`Behind it, ${behind.text}`] : [])] : [];
  }
}

// The cylinder along x, about the middle of some meshes, that just holds them.
function extentOf(meshes) {
  const points = meshes.flatMap((mesh) => mesh.points);
  const spans = [0, 1, 2].map((axis) => spanOf(points.map((point) => point[axis])));
  const middle = spans.map(([low, high]) => (low + high) / 2);
  const radius = spanOf(points.map(([, y, z]) => Math.hypot(y - middle[1], z - middle[2])))[1];
  return { middle, halfLength: spans[0][1] - middle[0], radius };
}
