// The meshes of the 3D view: unpacked, with normals for smooth shading and with their sharp edges.

// Faces that meet at more than this angle form a knuckle. A simplified bilge turns by less from face to face.
const KNUCKLE = Math.cos((32 * Math.PI) / 180);

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const minus = (a, b) => plus(a, b, -1);
const unit = (a) => plus([0, 0, 0], a, 1 / (Math.hypot(...a) || 1));
const spanOf = (values) => values.reduce(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);

// The rows of a table that scene.py has packed.
function unpacked({ low, step, bytes, data }) {
  const view = new DataView(Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0)).buffer);
  const count = (k) => (bytes === 2 ? view.getUint16(2 * k, true) : view.getUint32(4 * k, true));
  const rows = view.byteLength / bytes / low.length;
  return Array.from({ length: rows }, (_, row) => low.map((first, k) => first + step[k] * count(row * low.length + k)));
}

const meshOf = (packed) => ({ points: unpacked(packed.points), faces: unpacked(packed.faces) });

// Each face's normal, as long as twice its area.
const areaVectors = ({ points, faces }) => faces.map(([a, b, c]) => cross(minus(points[b], points[a]), minus(points[c], points[a])));

// The point and the normal of each corner in turn. A corner's normal is the mean of the faces round it on its own
// side of any knuckle.
function shadedCorners(mesh) {
  const vectors = areaVectors(mesh);
  const normals = vectors.map(unit);
  const around = mesh.points.map(() => []);
  mesh.faces.forEach((face, k) => face.forEach((corner) => around[corner].push(k)));
  return mesh.faces.flatMap((face, k) => face.flatMap((corner) => {
    const alike = around[corner].filter((other) => dot(normals[k], normals[other]) > KNUCKLE);
    return [mesh.points[corner], unit(alike.reduce((sum, other) => plus(sum, vectors[other]), [0, 0, 0]))];
  }));
}

// The two ends of each knuckle in turn. A sliver narrower than `narrowest` faces any way, and makes no knuckle.
function knucklesOf(mesh, narrowest) {
  const [vectors, waiting, ends] = [areaVectors(mesh), new Map(), []];
  mesh.faces.forEach((face, k) => face.forEach((a, side) => {
    const b = face[(side + 1) % 3];
    const other = waiting.get(b * mesh.points.length + a);
    waiting.set(a * mesh.points.length + b, k);
    if (other === undefined || dot(unit(vectors[k]), unit(vectors[other])) > KNUCKLE) return;
    const width = Math.min(Math.hypot(...vectors[k]), Math.hypot(...vectors[other])) / Math.hypot(...minus(mesh.points[a], mesh.points[b]));
    if (width > narrowest) ends.push(mesh.points[a], mesh.points[b]);
  }));
  return ends;
}
