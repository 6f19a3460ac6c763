// The objects of the 3D view, and the one material that shades them.

import { THREE } from "nicegui-scene";

export const STEEL = [0.64, 0.71, 0.79];
const MARKED = [1, 0.55, 0.1];
// Edges of a space that turn by more degrees than this are drawn.
const CREASE = 35;
export const NO_LEVEL = 1e30;

const VERTEX = `
  varying vec3 facing, paint, seen;
  varying float height;
  attribute vec3 colour;
  void main() {
    facing = normalMatrix * normal;
    paint = colour;
    height = (modelMatrix * vec4(position, 1.0)).z;
    seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(seen, 1.0);
  }`;
// The light moves with the eye, so that no side of the hull is dark.
const LIGHT = `
  varying vec3 facing, paint, seen;
  varying float height;
  vec3 lit(vec3 base, vec3 n) {
    float key = max(dot(n, normalize(vec3(-0.35, 0.65, 0.68))), 0.0);
    return base * (0.46 + 0.5 * key + 0.2 * abs(n.z)) + 0.1 * pow(key, 40.0);
  }`;
const SHELL = `${LIGHT}
  uniform float sea, opacity;
  void main() {
    vec3 base = height < sea ? vec3(0.74, 0.3, 0.26) : paint;
    if (abs(height - sea) < 1.2 * fwidth(height)) base = vec3(0.05, 0.2, 0.4);
    gl_FragColor = vec4(lit(base, normalize(facing)), opacity);
  }`;
// A tank is cut off at its level. Through the cut one sees its inside, which is painted flat as the liquid's surface.
const LIQUID = `${LIGHT}
  uniform float level, opacity;
  uniform vec3 tint;
  void main() {
    vec3 n = normalize(cross(dFdx(seen), dFdy(seen)));
    if (height > level) discard;
    gl_FragColor = vec4(gl_FrontFacing ? lit(tint, n) : mix(tint, vec3(1.0), 0.25), opacity);
  }`;

export function rgb(hex) {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
}

function geometryOf(points, indices) {
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(points, 3));
  return indices ? geometry.setIndex(new THREE.BufferAttribute(indices, 1)) : geometry;
}

// Triangles with a normal at each corner. They stand back a little, so that lines on them show.
export function shell(corners, normals) {
  const geometry = geometryOf(corners);
  geometry.setAttribute("normal", new THREE.BufferAttribute(normals, 3, true));
  geometry.setAttribute("colour", new THREE.BufferAttribute(new Uint8Array(corners.length), 3, true));
  const material = new THREE.ShaderMaterial({
    vertexShader: VERTEX,
    fragmentShader: SHELL,
    uniforms: { sea: { value: -NO_LEVEL }, opacity: { value: 1 } },
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 2,
  });
  return new THREE.Mesh(geometry, material);
}

export function cornersOf({ vertices, faces }) {
  const corners = new Float32Array(3 * faces.length);
  for (let k = 0; k < corners.length; k++) corners[k] = vertices[3 * faces[Math.floor(k / 3)] + (k % 3)];
  return corners;
}

// `colourOf` gives the red, green and blue of a triangle, from 0 to 1.
export function paint(mesh, colourOf) {
  const colours = mesh.geometry.getAttribute("colour");
  for (let face = 0; 9 * face < colours.array.length; face++) {
    const colour = colourOf(face);
    for (let k = 0; k < 9; k++) colours.array[9 * face + k] = 255 * colour[k % 3];
  }
  colours.needsUpdate = true;
}

export function paintOrigins(mesh, { origins, colours }, showsRepairs, marked) {
  paint(mesh, (face) => (marked.includes(origins[face]) ? MARKED : showsRepairs ? colours[origins[face]] : STEEL));
}

export function lines(points, color, more = {}) {
  return new THREE.LineSegments(geometryOf(points), new THREE.LineBasicMaterial({ color, ...more }));
}

// Dots show through the hull, since what was left out often lay inside it.
export function dots(points, color) {
  const material = new THREE.PointsMaterial({ color, size: 4, sizeAttenuation: false, depthTest: false });
  return Object.assign(new THREE.Points(geometryOf(points), material), { renderOrder: 3 });
}

export function space({ vertices, faces }) {
  const geometry = geometryOf(vertices, faces);
  const material = new THREE.ShaderMaterial({
    vertexShader: VERTEX,
    fragmentShader: LIQUID,
    uniforms: { level: { value: NO_LEVEL }, opacity: { value: 1 }, tint: { value: new THREE.Vector3() } },
  });
  // Neighbours share their walls. Each is shrunk by a hair, so that one of the two is in front.
  geometry.computeBoundingBox();
  const liquid = new THREE.Mesh(geometry, material);
  liquid.scale.setScalar(0.998);
  geometry.boundingBox.getCenter(liquid.position).multiplyScalar(1 - liquid.scale.x);
  const edges = new THREE.LineSegments(
    new THREE.EdgesGeometry(geometry, CREASE),
    new THREE.LineBasicMaterial({ transparent: true }),
  );
  return { liquid, edges, box: geometry.boundingBox };
}

// Let a mesh of the shaded material be solid, or be seen through.
export function setOpacity({ material }, opacity) {
  Object.assign(material, { transparent: opacity < 1, depthWrite: opacity === 1 });
  material.uniforms.opacity.value = opacity;
}

export function seaOf(length, breadth) {
  const geometry = new THREE.PlaneGeometry(length, breadth);
  const paints = { color: "#4aa8dd", transparent: true, opacity: 0.25, side: THREE.DoubleSide, depthWrite: false };
  const sea = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ ...paints, forceSinglePass: true }));
  return sea.add(
    new THREE.LineSegments(new THREE.EdgesGeometry(geometry), new THREE.LineBasicMaterial({ color: "#2b8cc4" })),
  );
}

export function empty(group) {
  group.traverse((part) => [part.geometry, part.material].forEach((held) => held?.dispose()));
  group.clear();
}
