import { showFromAfar } from './far-names.js';

/** Below this scale the smallest text is under 8 pixels. */
const READABLE = 0.75;
/** Below this scale only the names of states are shown, enlarged. */
const FAR = 0.65;
const [LEAST_SCALE, FIT_SCALE, MOST_SCALE] = [0.03, 1.3, 4];
const MARGIN = 16;
/** A pointer that moves less than this has clicked. */
const SLIP = 4;

interface Area {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

/** A window on a drawing, which can be dragged, pinched and zoomed with the wheel. */
export class Viewport {
  private x = 0;
  private y = 0;
  private scale = 1;
  private readonly pointers = new Map<number, PointerEvent>();
  private travelled = 0;

  constructor(private readonly frame: HTMLElement) {
    frame.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
    frame.addEventListener('pointerdown', (event) => {
      if (event.button === 0) this.pointers.set(event.pointerId, event);
      this.travelled = 0;
    });
    addEventListener('pointermove', (event) => this.onMove(event));
    for (const type of ['pointerup', 'pointercancel'] as const)
      addEventListener(type, ({ pointerId }) => this.pointers.delete(pointerId));
  }

  get wasDragged(): boolean {
    return this.travelled > SLIP;
  }

  /** Shows a new drawing: all of it, unless it could then not be read and there are elements to look at. */
  open(focus: readonly Element[]): void {
    this.fit(false);
    this.closeIn(focus, false);
  }

  /** Brings elements into view at a size that can be read. */
  closeIn(focus: readonly Element[], isSmooth = true): void {
    this.follow(focus, this.scale < READABLE ? 1 : this.scale, isSmooth);
  }

  fit(isSmooth = true): void {
    const { width = 1, height = 1 } = this.svg?.viewBox.baseVal ?? {};
    const whole = { left: 0, top: 0, right: width, bottom: height };
    const scale = Math.min(FIT_SCALE, this.scaleFor(whole));
    // Enlarged names stick out at the sides.
    this.centre(whole, scale < FAR ? scale * 0.94 : scale, isSmooth);
  }

  /** Brings elements into view, if they are not. If they do not all fit, the earlier ones count. */
  follow(focus: readonly Element[], scale = this.scale, isSmooth = true): void {
    const [first, ...others] = focus.map((element) => this.areaOf(element));
    if (!first) return;
    const area = others.reduce((sofar, next) => {
      const both = {
        left: Math.min(sofar.left, next.left),
        top: Math.min(sofar.top, next.top),
        right: Math.max(sofar.right, next.right),
        bottom: Math.max(sofar.bottom, next.bottom),
      };
      return this.scaleFor(both) >= scale ? both : sofar;
    }, first);
    if (scale !== this.scale || !this.shows(area)) this.centre(area, scale, isSmooth);
  }

  panBy(dx: number, dy: number): void {
    this.moveTo(this.x + dx, this.y + dy, this.scale, false);
  }

  /** The point of the frame, by default its middle, stays where it is. */
  zoomBy(factor: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
    const by = clamp(this.scale * factor, LEAST_SCALE, MOST_SCALE) / this.scale;
    this.moveTo(x - (x - this.x) * by, y - (y - this.y) * by, this.scale * by, false);
  }

  private get svg(): SVGSVGElement | null {
    return this.frame.querySelector('svg');
  }

  private scaleFor({ left, top, right, bottom }: Area): number {
    const { clientWidth, clientHeight } = this.frame;
    return Math.min((clientWidth - 2 * MARGIN) / (right - left), (clientHeight - 2 * MARGIN) / (bottom - top));
  }

  private shows({ left, top, right, bottom }: Area): boolean {
    const { x, y, scale, frame } = this;
    const gaps = [
      x + left * scale,
      y + top * scale,
      frame.clientWidth - x - right * scale,
      frame.clientHeight - y - bottom * scale,
    ];
    return gaps.every((gap) => gap >= MARGIN - 1);
  }

  /** In the drawing's own units, which stay the same while it moves. */
  private areaOf(element: Element): Area {
    const [own, whole] = [element.getBoundingClientRect(), this.svg!.getBoundingClientRect()];
    const scale = whole.width / this.svg!.viewBox.baseVal.width;
    const [left, top] = [(own.left - whole.left) / scale, (own.top - whole.top) / scale];
    return { left, top, right: left + own.width / scale, bottom: top + own.height / scale };
  }

  /** As near the middle as it can be without wasting room beside the drawing. */
  private centre({ left, top, right, bottom }: Area, scale: number, isSmooth: boolean): void {
    const { width = 0, height = 0 } = this.svg?.viewBox.baseVal ?? {};
    const along = (middle: number, length: number, room: number) =>
      length * scale <= room - MARGIN
        ? (room - length * scale) / 2
        : clamp(room / 2 - middle * scale, room - MARGIN - length * scale, MARGIN);
    const { clientWidth, clientHeight } = this.frame;
    this.moveTo(
      along((left + right) / 2, width, clientWidth),
      along((top + bottom) / 2, height, clientHeight),
      scale,
      isSmooth,
    );
  }

  private moveTo(x: number, y: number, scale: number, isSmooth: boolean): void {
    const { svg, frame } = this;
    if (!svg) return;
    const { width, height } = svg.viewBox.baseVal;
    // Some of the drawing always stays in sight.
    this.x = clamp(x, 2 * MARGIN - width * scale, frame.clientWidth - 2 * MARGIN);
    this.y = clamp(y, 2 * MARGIN - height * scale, frame.clientHeight - 2 * MARGIN);
    svg.classList.toggle('smooth', isSmooth);
    showFromAfar(svg, scale, scale < FAR);
    this.scale = scale;
    svg.style.setProperty('--scale', String(scale));
    const transform = `translate(${this.x}px, ${this.y}px) scale(${scale})`;
    Object.assign(svg.style, { width: `${width}px`, height: `${height}px`, transform });
  }

  private zoomAt(factor: number, { clientX, clientY }: MouseEvent): void {
    const { left, top } = this.frame.getBoundingClientRect();
    this.zoomBy(factor, clientX - left, clientY - top);
  }

  private onWheel(event: WheelEvent): void {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad comes as small turns of the wheel, with Ctrl.
    this.zoomAt(Math.exp(clamp(-pixels * (event.ctrlKey ? 0.01 : 0.002), -0.4, 0.4)), event);
  }

  private onMove(event: PointerEvent): void {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    this.pointers.set(event.pointerId, event);
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    this.travelled += Math.hypot(dx, dy);
    const other = [...this.pointers.values()].find((each) => each !== event);
    const spread = ({ clientX, clientY }: PointerEvent) =>
      Math.hypot(clientX - other!.clientX, clientY - other!.clientY) || 1;
    if (other) this.zoomAt(spread(event) / spread(before), other);
    else this.panBy(dx, dy);
  }
}
