// Meshes cut by a plane, and met by a ray.

const between = (a, b, share) => plus(a, minus(b, a), share);

// The segments in which a mesh meets the plane where dot(normal, point) is `level`.
function cutOf({ points, faces }, normal, level) {
  const heights = points.map((point) => dot(normal, point) - level);
  const segments = [];
  for (const face of faces) {
    const ends = [];
    face.forEach((corner, k) => {
      // Both faces at an edge work from its lower end, so they find exactly the same point.
      const next = face[(k + 1) % 3];
      const [low, high] = heights[corner] < 0 ? [corner, next] : [next, corner];
      if (heights[low] < 0 && heights[high] >= 0) {
        ends.push(between(points[low], points[high], heights[low] / (heights[low] - heights[high])));
      }
    });
    if (ends.length) segments.push(ends);
  }
  return segments;
}

// The triangles that fill a cut, in strips between its corners. `along` and `across` are two directions in its plane.
function fillOf(segments, along, across) {
  const spans = segments.map((ends) => ends.map((end) => dot(end, along)));
  const stops = [...new Set(spans.flat())].sort((a, b) => a - b);
  const triangles = [];
  for (let k = 1; k < stops.length; k++) {
    const strip = [stops[k - 1], stops[k]];
    const sides = [];
    spans.forEach(([from, to], number) => {
      if (Math.min(from, to) > strip[0] || Math.max(from, to) < strip[1]) return;
      sides.push(strip.map((stop) => between(...segments[number], (stop - from) / (to - from))));
    });
    sides.sort((a, b) => dot(plus(...a), across) - dot(plus(...b), across));
    for (let side = 1; side < sides.length; side += 2) {
      const [[a, b], [c, d]] = [sides[side - 1], sides[side]];
      triangles.push([a, b, d], [a, d, c]);
    }
  }
  return triangles;
}

// The points at which the line through `origin` along `direction` meets a mesh.
function hitsOf({ points, faces }, origin, direction) {
  const hits = [];
  for (const face of faces) {
    const corners = face.map((corner) => minus(points[corner], origin));
    const weights = corners.map((_, k) => dot(direction, cross(corners[(k + 1) % 3], corners[(k + 2) % 3])));
    const whole = weights[0] + weights[1] + weights[2];
    if (whole && weights.every((weight) => weight / whole >= 0)) {
      hits.push(corners.reduce((sum, corner, k) => plus(sum, corner, weights[k] / whole), origin));
    }
  }
  return hits;
}
