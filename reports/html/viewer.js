// Adds the zoom and the read-out to each closeup. All text goes in as text, never as markup.

const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const FEWEST_PIXELS = 4;  // across a pane, at the most zoom
const LEAST_DRAG = 5;     // a shorter one is a click

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const decimal = thousandths => (thousandths / 1000).toFixed(3);

function add(parent, tag, className = '', textContent = '') {
  return parent.appendChild(Object.assign(document.createElement(tag), {className, textContent}));
}

// The rows of the read-out, as a name and a function from a sample's index to [text, class].
function readoutRows(data) {
  const judged = cell => i => data.judged[i] ? cell(i) : ['\u2013'];
  const side = i => ['low', '', 'high'][Math.sign(data.actual[i] - data.expected[i]) + 1];
  const error = i => 1000 * data.actual[i] - data.exact[i];
  return [
    data.src.length && [data.across.length ? 'source there' : 'source', i => [data.src[i]]],
    data.dst.length && ['destination', i => [data.dst[i]]],
    data.mask.length && ['mask', i => [data.mask[i]]],
    ['exact', judged(i => [decimal(data.exact[i])])],
    [data.expectedName, judged(i => [data.expected[i]])],
    ['got', i => [data.actual[i], side(i)]],
    ['error', judged(i => [(error(i) > 0 ? '+' : '') + decimal(error(i)), side(i)])],
  ].filter(Boolean);
}

function worstPixel(data) {
  let worst = 0;
  let largest = -1;
  data.exact.forEach((exact, i) => {
    const wanted = data.expectedName === 'twin' ? 1000 * data.expected[i] : exact;
    const size = Math.abs(1000 * data.actual[i] - wanted);
    if (data.judged[i] && size > largest) [worst, largest] = [i, size];
  });
  return Math.floor(worst / 4);
}

// The read-out follows the pointer, and goes back to the pinned pixel when the pointer leaves, so
// that the way to a zoom button does not lose the place.
class Viewer {
  constructor(root, data) {
    this.data = data;
    [this.left, this.top, this.width, this.height] = root.dataset.window.split(' ').map(Number);
    this.channels = root.dataset.channels.split(' ');
    this.panes = [...root.querySelectorAll('.pane')];
    const worst = worstPixel(data);
    this.worst = {x: worst % this.width, y: Math.floor(worst / this.width)};
    this.zoom = 1;
    this.centre = {x: 0, y: 0};
    this.addControls(root);
    for (const pane of this.panes) this.listenTo(pane);
    root.classList.add('live');
    this.pin(this.worst);
    new ResizeObserver(() => this.place()).observe(this.panes[0]);
  }

  addControls(root) {
    const key = root.querySelector('.key');
    this.readout = root.insertBefore(add(root, 'div', 'readout'), key);
    const controls = root.insertBefore(add(root, 'div', 'controls'), root.firstChild);
    const button = (name, text, onclick) =>
      Object.assign(add(controls, 'button', name, text), {onclick});
    button('zoom-in', 'Zoom in', () => this.zoomBy(2));
    button('zoom-out', 'Zoom out', () => this.zoomBy(1 / 2));
    button('worst', 'Worst pixel', () => {
      this.pin(this.worst);
      this.zoomBy(1);
    });
    this.zoomLabel = add(controls, 'output');
    add(key, 'p', 'aside',
        'Point at a pixel to read it; click or tap to keep it. Drag to pan. Keys: arrows (with ' +
        'Shift, by 10), + and \u2212. Values are rounded to three places; \u2013 is not judged.');
  }

  listenTo(pane) {
    add(pane, 'div', 'cursor');
    pane.tabIndex = 0;
    pane.querySelector('img').draggable = false;
    let grip = null;
    pane.onpointerdown = event => {
      if (event.button !== 0) return;
      grip = {x: event.clientX, y: event.clientY, centre: this.centre, dragged: false};
      pane.setPointerCapture(event.pointerId);
    };
    pane.onpointermove = event => {
      if (grip && this.zoom > 1) this.drag(grip, event);
      this.show(this.pixelUnder(pane, event));
    };
    pane.onpointerup = event => {
      if (grip && !grip.dragged) this.pin(this.pixelUnder(pane, event));
      grip = null;
    };
    pane.onpointercancel = () => grip = null;
    pane.onpointerleave = () => this.show(this.pinned);
    pane.ondblclick = () => this.zoomBy(2);
    pane.onkeydown = event => this.press(event);
  }

  drag(grip, event) {
    const [right, down] = [event.clientX - grip.x, event.clientY - grip.y];
    grip.dragged ||= Math.hypot(right, down) >= LEAST_DRAG;
    if (!grip.dragged) return;
    this.centre = {x: grip.centre.x - right / this.scale, y: grip.centre.y - down / this.scale};
    this.place();
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const [right, down] = ARROWS[event.key].map(step => step * (event.shiftKey ? 10 : 1));
      this.pin(this.inside(this.shown.x + right, this.shown.y + down));
      this.zoomBy(1);
    } else if (['+', '=', '-'].includes(event.key)) {
      this.pin(this.shown);
      this.zoomBy(event.key === '-' ? 1 / 2 : 2);
    } else {
      return;
    }
    event.preventDefault();
  }

  inside(x, y) {
    return {x: clamp(x, 0, this.width - 1), y: clamp(y, 0, this.height - 1)};
  }

  pixelUnder(pane, event) {
    const box = pane.querySelector('img').getBoundingClientRect();
    return this.inside(Math.floor((event.clientX - box.left) / box.width * this.width),
                       Math.floor((event.clientY - box.top) / box.height * this.height));
  }

  // Also brings the pinned pixel to the middle.
  zoomBy(factor) {
    const across = Math.max(this.width, this.height) / (this.zoom * factor);
    if (factor < 1 || across >= FEWEST_PIXELS) this.zoom = Math.max(1, this.zoom * factor);
    this.centre = {x: this.pinned.x + 0.5, y: this.pinned.y + 0.5};
    this.place();
  }

  pin(pixel) {
    this.pinned = pixel;
    this.show(pixel);
  }

  show(pixel) {
    this.shown = pixel;
    this.place();
    const {x, y} = pixel;
    const {opacity, across, down} = this.data;
    const table = document.createElement('table');
    let title = `x=${this.left + x} y=${this.top + y}`;
    if (opacity.length) title += `, opacity ${opacity[y]}`;
    if (across.length) title += `, sampled at ${decimal(across[x])}, ${decimal(down[y])}`;
    add(table, 'caption', '', title);
    const head = add(table, 'tr');
    for (const name of ['', ...this.channels]) add(head, 'th', '', name);
    for (const [name, cell] of readoutRows(this.data)) {
      const row = add(table, 'tr');
      add(row, 'th', '', name);
      this.channels.forEach((_, channel) => {
        const [text, side] = cell(4 * (y * this.width + x) + channel);
        add(row, 'td', side, text);
      });
    }
    this.readout.replaceChildren(table);
  }

  // The panes are alike, so they share one set of variables for page.css.
  place() {
    const {width, height} = this.panes[0].getBoundingClientRect();
    if (width === 0) return;
    this.scale = this.zoom * Math.min(width / this.width, height / this.height);
    const within = (centre, room, pixels) => {
      const half = Math.min(room / this.scale, pixels) / 2;
      return clamp(centre, half, pixels - half);
    };
    this.centre = {
      x: within(this.centre.x, width, this.width),
      y: within(this.centre.y, height, this.height),
    };
    const group = this.panes[0].closest('.panes');
    const variables = {
      pixel: `${this.scale}px`,
      left: `${width / 2 - this.centre.x * this.scale}px`,
      top: `${height / 2 - this.centre.y * this.scale}px`,
      columns: this.width,
      rows: this.height,
      ...this.shown,
    };
    for (const name in variables) group.style.setProperty(`--${name}`, variables[name]);
    group.classList.toggle('zoomed', this.zoom > 1);
    this.zoomLabel.textContent = `\u00d7${this.zoom}`;
  }
}

// A report may hold many closeups, so each is unpacked only when it comes near.
const nearby = new IntersectionObserver(changes => {
  for (const {target, isIntersecting} of changes) {
    if (!isIntersecting) continue;
    nearby.unobserve(target);
    readPixelData(target.dataset.pixels)
        .then(data => new Viewer(target, {...data, expectedName: target.dataset.expected}));
  }
}, {rootMargin: '600px'});
if ('DecompressionStream' in window) {
  for (const root of document.querySelectorAll('.viewer')) nearby.observe(root);
}
