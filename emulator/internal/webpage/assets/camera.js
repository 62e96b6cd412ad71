// MIN_SPAN is how many metres a fitted map shows, at least: enough to walk out of good range.
const MIN_SPAN = 90;

// A metre is this many pixels, at least and at most.
const MIN_SCALE = 0.001;
const MAX_SCALE = 400;

// EDGE is how many pixels from the map's edge a device is kept, when it is moved or looked for.
const EDGE = 28;

const within = (low, value, high) => Math.max(low, Math.min(value, high));

// Camera is the part of the world that the map shows. A place is in metres with y up, and a spot in pixels with y down.
class Camera {
  centre = { x: 0, y: 0 };
  scale = 1;
  width = 0;
  height = 0;
  // isFitted is true until the visitor chooses another view.
  isFitted = true;

  toSpot({ x, y }) {
    return {
      x: this.width / 2 + (x - this.centre.x) * this.scale,
      y: this.height / 2 - (y - this.centre.y) * this.scale,
    };
  }

  toPlace({ x, y }) {
    return {
      x: this.centre.x + (x - this.width / 2) / this.scale,
      y: this.centre.y - (y - this.height / 2) / this.scale,
    };
  }

  sees({ x, y }, margin = 0) {
    return x >= margin && y >= margin && x <= this.width - margin && y <= this.height - margin;
  }

  // inside returns the nearest spot that is clear of the edges.
  inside({ x, y }) {
    return { x: within(EDGE, x, this.width - EDGE), y: within(EDGE, y, this.height - EDGE) };
  }

  // fit shows all the places, with room for their labels.
  fit(places) {
    const xs = places.length ? places.map((place) => place.x) : [0];
    const ys = places.length ? places.map((place) => place.y) : [0];
    const [left, right] = [Math.min(...xs), Math.max(...xs)];
    const [bottom, top] = [Math.min(...ys), Math.max(...ys)];
    const across = Math.max(this.width - 130, this.width / 2) / (right - left);
    const down = Math.max(this.height - 130, this.height / 2) / (top - bottom);
    this.centre = { x: left / 2 + right / 2, y: bottom / 2 + top / 2 };
    this.scale = Math.min(across, down, this.width / MIN_SPAN, this.height / (MIN_SPAN / 2));
    this.isFitted = true;
  }

  // pan moves the ground by some pixels.
  pan(dx, dy) {
    this.centre = { x: this.centre.x - dx / this.scale, y: this.centre.y + dy / this.scale };
    this.isFitted = false;
  }

  // zoom keeps what is at a spot where it is.
  zoom(factor, spot) {
    const place = this.toPlace(spot);
    this.scale = within(Math.min(MIN_SCALE, this.scale), this.scale * factor, MAX_SCALE);
    const now = this.toSpot(place);
    this.pan(spot.x - now.x, spot.y - now.y);
  }

  // follow pans no more than it must to keep a place in sight.
  follow(place) {
    const spot = this.toSpot(place);
    const wanted = this.inside(spot);
    if (!this.sees(spot, EDGE)) this.pan(wanted.x - spot.x, wanted.y - spot.y);
  }

  // find puts a place in the middle, unless it is in sight.
  find({ x, y }) {
    if (this.sees(this.toSpot({ x, y }), EDGE)) return;
    this.centre = { x, y };
    this.isFitted = false;
  }
}
