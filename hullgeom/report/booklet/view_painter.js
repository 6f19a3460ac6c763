// Triangles and lines painted with WebGL 2. All points are in the ship's coordinates.

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in vec3 normal;
uniform mat3 axes;
uniform vec3 centre, halfSize, up;
uniform float water, level, nearer;
out vec3 facing;
out float overWater, overLevel;
void main() {
  vec3 seen = (point - centre) * axes + vec3(0, 0, nearer);
  gl_Position = vec4(seen / halfSize * vec3(1, 1, -1), 1);
  facing = normal * axes;
  overWater = dot(up, point) - water;
  overLevel = dot(up, point) - level;
}`;
// The light comes over the viewer's left shoulder. Lines have no normal, and are not lit.
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform vec3 dry, wet, waterline;
uniform float opacity, lineWidth;
in vec3 facing;
in float overWater, overLevel;
out vec4 colour;
const vec3 LIGHT = normalize(vec3(-0.2, 0.58, 0.79));
void main() {
  float pixels = overWater / max(length(vec2(dFdx(overWater), dFdy(overWater))), 1e-12);
  if (overLevel > 0.0) discard;
  vec3 paint = overWater < 0.0 ? wet : dry;
  if (length(facing) > 0.0) {
    vec3 normal = normalize(gl_FrontFacing ? facing : -facing);
    float lit = 0.5 + 0.5 * dot(normal, LIGHT);
    float gloss = pow(max(dot(normal, normalize(LIGHT + vec3(0, 0, 1))), 0.0), 30.0);
    paint = paint * (0.46 + 0.68 * lit * lit) + 0.08 * gloss;
  }
  if (lineWidth > 0.0) paint = mix(paint, waterline, clamp(lineWidth / 2.0 + 0.5 - abs(pixels), 0.0, 1.0));
  colour = vec4(paint, opacity);
}`;
const SKY = [0.975, 0.985, 1];
const NO_LEVEL = 1e30;
// The picture is painted at least so many times as fine as the screen, which smooths its lines.
const FINENESS = 2;

const rgb = (hex) => [1, 3, 5].map((k) => parseInt(hex.slice(k, k + 2), 16) / 255);

class Painter {
  constructor(gl) {
    this.gl = gl;
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    this.works = gl.getProgramParameter(this.program, gl.LINK_STATUS);
    this.places = new Map();
    this.buffers = new WeakMap();
  }

  // Clear the picture, and set the eye and the water for what follows.
  begin({ right, top, near, centre, halfSize }, up, water) {
    const { gl } = this;
    this.fineness = Math.max(FINENESS, devicePixelRatio);
    const [width, height] = [gl.canvas.clientWidth, gl.canvas.clientHeight].map((size) => Math.round(size * this.fineness));
    if (gl.canvas.width !== width || gl.canvas.height !== height) Object.assign(gl.canvas, { width, height });
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthMask(true);
    gl.clearColor(...SKY, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    this.set({ axes: [...right, ...top, ...near], centre, halfSize, up, water });
  }

  // `corners` has a point and a normal for each corner. With `side`, only the "near" or the "far" faces are painted.
  triangles(corners, { side, ...style }) {
    const { gl } = this;
    if (side) gl.enable(gl.CULL_FACE);
    gl.cullFace(side === "far" ? gl.FRONT : gl.BACK);
    this.paint(gl.TRIANGLES, corners, 2, style);
    gl.disable(gl.CULL_FACE);
  }

  lines(ends, style) {
    this.paint(this.gl.LINES, ends, 1, style);
  }

  // Nothing is painted above `level`. What is not opaque hides nothing, and `nearer` lifts a line off its surface.
  paint(mode, rows, rowsACorner, { dry, wet = dry, waterline, opacity = 1, level = NO_LEVEL, nearer = 0 }) {
    const { gl } = this;
    const isNew = !this.buffers.has(rows);
    if (isNew) this.buffers.set(rows, gl.createBuffer());
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffers.get(rows));
    if (isNew) gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(rows.flat()), gl.STATIC_DRAW);
    const rowBytes = 3 * Float32Array.BYTES_PER_ELEMENT;
    gl.disableVertexAttribArray(1);
    for (let k = 0; k < rowsACorner; k++) {
      gl.enableVertexAttribArray(k);
      gl.vertexAttribPointer(k, 3, gl.FLOAT, false, rowsACorner * rowBytes, k * rowBytes);
    }
    const lineWidth = waterline ? waterline.width * this.fineness : 0;
    this.set({ dry: rgb(dry), wet: rgb(wet), waterline: rgb(waterline?.colour ?? dry), lineWidth, opacity, level, nearer });
    gl.depthMask(opacity === 1);
    gl.drawArrays(mode, 0, rows.length / rowsACorner);
  }

  set(uniforms) {
    const { gl, places } = this;
    for (const [name, value] of Object.entries(uniforms)) {
      if (!places.has(name)) places.set(name, gl.getUniformLocation(this.program, name));
      if (typeof value === "number") gl.uniform1f(places.get(name), value);
      else if (value.length === 3) gl.uniform3fv(places.get(name), value);
      else gl.uniformMatrix3fv(places.get(name), false, value);
    }
  }
}
